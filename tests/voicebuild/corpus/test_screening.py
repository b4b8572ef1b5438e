import json
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest

from unitsel.errors import InputError, UnitselWarning
from unitsel.text.frontend import create_frontend
from voicebuild.commands import main
from voicebuild.corpus.activity import measure_activity
from voicebuild.corpus.reading import read_corpus
from voicebuild.corpus.screening import screen

SENTENCE = "Big black dogs jump past green gates."  # 27 phones.
SECONDS = 2.2


@pytest.fixture
def good(speech_like):
    return {f"good{n}": (SENTENCE, speech_like(SECONDS)) for n in range(6)}


def reasons(corpus):
    return {r.name: r.reason.partition(" (")[0].partition(":")[0] for r in corpus.rejected}


@pytest.mark.parametrize(("gain", "offset"), [(1, 0), (0.02, 0), (1, 0.4)])
def test_speech_is_timed_without_its_pauses(record, speech_like, gain, offset):
    samples = gain * np.concatenate([speech_like(1), np.zeros(8000), speech_like(2)]) + offset
    activity = measure_activity(record({"a": ("", samples)}) / "a.wav")
    assert activity.speech_seconds == pytest.approx(3, abs=0.05)
    assert not activity.ends_abruptly


def test_each_fault_is_rejected_with_its_reason(record, speech_like, good, english):
    faulty = {
        "zeros": (SENTENCE, np.zeros(16000)),
        "offset": (SENTENCE, np.full(16000, 0.2)),
        "hiss": (SENTENCE, np.random.default_rng(1).normal(0, 0.003, 16000)),
        "blip": (SENTENCE, speech_like(0.02, pause=0)),
        "cut": (SENTENCE, speech_like(SECONDS)[:12500]),
        "forty": ("word " * 40, speech_like(1, pause=0)),
        "book": ("word " * 100_000, speech_like(1)),
        "swapped1": ("Yes.", speech_like(SECONDS)),
        "swapped2": (SENTENCE, speech_like(0.4)),
        "dots": ("...", speech_like(1)),
    }
    fine = {"trimmed": (SENTENCE, speech_like(SECONDS, 0)), "word": ("Oh.", speech_like(0.6, 3))}
    corpus = screen(read_corpus(record(good | fine | faulty)), english)
    assert [recording.name for recording in corpus.recordings] == [*good, *fine]
    assert reasons(corpus) == {
        **dict.fromkeys(["zeros", "offset", "hiss"], "the audio is silent"),
        **dict.fromkeys(["forty", "book", "swapped2"], "too many words for the audio"),
        "blip": "the audio is too short",
        "cut": "the audio is truncated",
        "swapped1": "too few words for the audio",
        "dots": "the transcript has nothing that can be spoken in this language",
    }


def test_another_script_gives_one_warning(record, speech_like, good, english):
    foreign = {f"ru{n}": ("Привет.", speech_like(0.5)) for n in range(3)}
    with pytest.warns(UnitselWarning, match="ru0 and 2 more: ") as caught:
        corpus = screen(read_corpus(record(good | foreign)), english)
    assert len(caught) == 1 and list(reasons(corpus)) == list(foreign)


def test_a_slow_speaker_is_judged_by_her_own_pace(record, speech_like, english):
    slow = {f"a{n}": (SENTENCE, speech_like(2.5 * SECONDS)) for n in range(6)}
    assert screen(read_corpus(record(slow)), english).rejected == ()


def test_a_five_minute_recording_is_used_in_bounded_memory(record, speech_like, good, english):
    folder = record(good | {"long": (f"{SENTENCE} " * 110, np.tile(speech_like(2.25), 110))})
    corpus = screen(read_corpus(folder), english)
    assert corpus.rejected == () and corpus.recordings[-1].seconds > 300
    tracemalloc.start()
    measure_activity(folder / "long.wav")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16 * 300 * 8000  # Bytes for each sample.


def test_an_all_silent_corpus_is_an_error(record, english):
    corpus = read_corpus(record({name: (SENTENCE, np.zeros(80000)) for name in "abc"}))
    with pytest.raises(InputError, match=r"no recording can be used; 3 of 3 .* silent"):
        screen(corpus, english)


def test_far_too_small_a_corpus_is_an_error(record, good, english):
    corpus = read_corpus(record({"a": good["good0"]}))
    with pytest.raises(InputError, match=r"too little speech \(2.2 s\); record at least 10 s"):
        screen(corpus, english)
    assert screen(corpus, english, least_seconds=2) == corpus


def test_a_process_pool_gives_the_same_result(record, good, english):
    corpus = read_corpus(record(good | {"zeros": (SENTENCE, np.zeros(8000))}))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert screen(corpus, english, map=pool.map) == screen(corpus, english)


def test_ten_arctic_utterances_are_enough(shared, english):
    corpus = read_corpus(shared / "corpora" / "arctic-bdl")
    corpus = replace(corpus, recordings=corpus.recordings[:10])
    assert screen(corpus, english) == corpus


def test_check_reports_everything(record, speech_like, good, capsys):
    loud = (5 * speech_like(0.5)).clip(-1, 1)
    folder = record(good | {"loud": ("Blorptang.", loud), "zeros": ("Hi.", np.zeros(8000))})
    (folder / "lost.txt").write_text("Hello.")
    assert main(["check", str(folder), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["total"], report["used"], report["sample_rate"]) == (9, 7, 16000)
    assert [rejection["name"] for rejection in report["rejected"]] == ["lost", "zeros"]
    assert {"size", "bandwidth"} <= {warning["kind"] for warning in report["warnings"]}
    assert report["transcripts"][0]["file"] == "good0.txt"
    assert list(report["clipped"]) == ["loud"]
    assert report["unknown_words"] == {"blorptang": ["loud"]}

    assert main(["check", str(folder)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "rejected zeros: the audio is silent" in lines
    assert "recordings: 7 used + 2 rejected = 9" in lines


def test_check_counts_diphones_and_fails_on_too_little(record, speech_like, tmp_path, capsys):
    folder = record({"a": ("Zork, zork.", speech_like(0.5)), "b": ("Cat.", speech_like(0.3))})
    (tmp_path / "words.dict").write_text("zork K AE1 P\n")
    assert main(["check", str(folder), "--json", "--lexicon", str(tmp_path / "words.dict")]) == 1
    output = capsys.readouterr()
    report = json.loads(output.out)
    coverage = report["coverage"]  # pau k ae p pau k ae p pau, and pau k ae t pau.
    assert (coverage["diphones"], coverage["single_diphones"]) == (6, 2)
    assert coverage["rare_phones"] == {"ae": 3, "k": 3, "p": 2, "t": 1}
    assert "zh" in coverage["missing_phones"] and report["unknown_words"] == {}
    assert "too little speech" in output.err and output.err.count("\n") == 1


@pytest.mark.filterwarnings("ignore:.*cannot say")
def test_a_recording_with_a_word_that_nothing_can_say_is_left_out(record, speech_like, good):
    ends = {"number": " 15", "money": " €", "music": " ♪"}
    more = {name: (SENTENCE + end, speech_like(SECONDS)) for name, end in ends.items()}
    corpus = read_corpus(record(good | more))
    screened = screen(corpus, create_frontend("xx"))
    assert reasons(screened) == dict.fromkeys(("money", "number"), "nothing can say a word")
    assert "'€'" in screened.rejected[0].reason
    assert not screen(corpus, create_frontend("it")).rejected


@pytest.mark.filterwarnings("ignore:.*cannot say")
def test_such_recordings_are_kept_if_no_voice_could_be_built_without(record, speech_like):
    items = {f"r{n}": (f"{SENTENCE} {n}", speech_like(SECONDS)) for n in range(6)}
    with pytest.warns(UnitselWarning, match="6 recordings are used without them"):
        assert len(screen(read_corpus(record(items)), create_frontend("xx")).recordings) == 6


@pytest.mark.filterwarnings("ignore:.*cannot say")
def test_they_are_also_kept_if_they_are_most_of_a_small_corpus(record, speech_like, good):
    more = {f"r{n}": (f"{SENTENCE} 5", speech_like(SECONDS)) for n in range(2 * len(good))}
    with pytest.warns(UnitselWarning, match="are used without them"):
        assert not screen(read_corpus(record(good | more)), create_frontend("xx")).rejected


def test_check_suggests_espeak_in_place_of_letters(record, good, monkeypatch, capsys):
    folder = str(record(good))
    monkeypatch.setenv("PATH", "")
    for language, is_suggested in (("it", True), ("en", False)):
        main(["check", folder, "--language", language])
        assert ("add --espeak" in capsys.readouterr().out) == is_suggested
