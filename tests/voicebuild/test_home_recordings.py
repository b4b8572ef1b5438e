"""Whole builds from corpora with the faults of recording at home."""

import io
import shutil

import numpy as np
import pytest
import soundfile

import voicebuild
from tests import synthetic
from unitsel import InputError, UnitselWarning, Voice
from unitsel.store.held_out import read_held_out
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from voicebuild.commands import main
from voicebuild.corpus.reading import read_corpus
from voicebuild.labelling import write_alignments

QUICK = {"training": {"generation_error_iterations": 0, "network_epochs": 0}}


@pytest.fixture
def corpus(spoken_corpus, tmp_path):
    return shutil.copytree(spoken_corpus[0], tmp_path / "corpus")


def built(corpus, config=QUICK, **options):
    return voicebuild.build(corpus, corpus.with_suffix(".voice"), config=config, jobs=1, **options)


def kinds_of(report):
    return {warning.kind: warning for warning in report.warnings}


def change_audio(corpus, change):
    for path in corpus.glob("*.wav"):
        soundfile.write(path, change(soundfile.read(path)[0]), 16000)


def move_audio(corpus, order):
    paths = sorted(corpus.glob("*.wav"))
    for path, content in zip(paths, [paths[n].read_bytes() for n in order], strict=True):
        path.write_bytes(content)


def test_a_clean_corpus_has_nothing_repaired(voice_path):
    with VoiceFile(voice_path) as file:
        assert [finding["kind"] for finding in file.findings()] == ["prior"]  # It is not speech.


def test_hum_is_reported_and_is_in_neither_the_pitch_nor_the_units(corpus):
    def humming(samples):
        padded = np.pad(samples, 8000, mode="wrap") * np.pad(np.ones(len(samples)), 8000)
        return padded + 0.004 * np.sin(2 * np.pi * 60 * np.arange(len(padded)) / 16000)

    change_audio(corpus, humming)
    report = built(corpus)

    assert "60 Hz" in kinds_of(report)["hum"].message and "pitch" not in kinds_of(report)
    assert kinds_of(built(corpus)).keys() == kinds_of(report).keys()  # From the cache.
    with VoiceFile(report.voice) as file:
        f0 = file.models().streams["f0"]
        hertz = np.exp(f0.mean[f0.voiced > 0.5, 0])
        assert hertz.min() > 75 and np.median(hertz) == pytest.approx(130, abs=5)
    with Voice(report.voice) as voice:
        samples = voice.synthesize("Red moon, cold river.", backend="units").samples
    amplitudes = 2 * np.abs(np.fft.rfft(samples, 160_000)) / len(samples)
    assert amplitudes[550:650].max() < 1e-4


def test_a_tracker_that_is_lost_is_reported(corpus):
    report = built(corpus, QUICK | {"analysis": {"f0_floor": 400, "f0_ceiling": 950}})
    assert "vowels" in kinds_of(report)["pitch"].message


def test_no_sentence_ends_in_the_click_of_the_stop_button(corpus):
    click = 0.3 * np.random.default_rng(0).normal(size=640) * np.exp(-np.arange(640) / 50)
    change_audio(corpus, lambda samples: np.concatenate([samples, click]).clip(-1, 1))
    report = built(corpus, hold_out=1)
    with VoiceFile(report.voice) as file:
        stored, _ = soundfile.read(io.BytesIO(read_held_out(file, report.held_out[0])))
        assert np.abs(stored[-640:]).max() < 0.01
    with Voice(report.voice) as voice:
        for word in ("moon", "ship", "paper", "king"):
            speech = voice.synthesize(f"Red {word}.")
            last = speech.phones[-2]
            assert last.end - last.start < 0.2
            assert np.abs(speech.samples[round(16000 * (last.end + 0.05)) :]).max() < 0.01


@pytest.mark.parametrize("is_helped", [False, True])
@pytest.mark.parametrize(("shift", "words"), [(1, "one prompt"), (2, "two prompts")])
def test_files_that_are_out_of_step_get_the_texts_that_they_say(
    corpus, shift, words, is_helped, prior
):
    order = [*range(15), *range(15 + shift, 40), *range(15, 15 + shift)]
    move_audio(corpus, order)

    report = built(corpus, prior=prior if is_helped else None)

    assert ("prior" not in kinds_of(report)) == is_helped
    assert f"from s015 the files are {words} ahead" in kinds_of(report)["order"].message
    with VoiceFile(report.voice) as file:
        used = {row.name: row.text for row in file.recordings() if row.rejection is None}
    said = [(corpus / f"s{n:03}.txt").read_text() for n in order[:-shift]]
    assert used == {f"s{n:03}": text for n, text in enumerate(said)}


def test_check_align_and_subset_tell_of_a_slip(corpus, tmp_path):
    move_audio(corpus, [*range(10), *range(11, 40), 10])
    assert "one prompt ahead" in kinds_of(voicebuild.check(corpus))["order"].message
    with pytest.warns(UnitselWarning, match="from s010 the files are one prompt ahead"):
        write_alignments(corpus, tmp_path / "out", jobs=1)
    assert main(["subset", str(corpus), "--minutes", "1", "-o", str(tmp_path / "less")]) == 0
    chosen = read_corpus(tmp_path / "less").recordings
    said = {f"s{n:03}": (corpus / f"s{n + (n >= 10):03}.txt").read_text() for n in range(39)}
    assert len(chosen) > 20 and all(said[own.name] == own.text for own in chosen)


def test_a_voice_can_keep_its_recorded_pauses(voice_path, monkeypatch):
    monkeypatch.setattr("unitsel.waveform.pauses._LONGEST_DECAY_SECONDS", 0.02)
    spoken = []
    for is_clean in True, False:
        with Voice(voice_path, config={"joining": {"clean_pauses": is_clean}}) as voice:
            spoken.append(voice.synthesize("Red moon, cold river.").samples)
    assert len(spoken[0]) == len(spoken[1]) and not np.array_equal(*spoken)


def test_prompts_that_are_all_alike_are_no_decoys_for_each_other(tmp_path):
    frontend, rng = create_frontend(), np.random.default_rng(0)
    (corpus := tmp_path / "corpus").mkdir()
    for n, word in enumerate(synthetic.WORDS[:25]):
        text = f"Red moon finds warm bread {word}."
        samples, _ = synthetic.speak(frontend.transcript(text), rng)
        soundfile.write(corpus / f"{n}.wav", samples, 16000)
        (corpus / f"{n}.txt").write_text(text)
    assert len(built(corpus, {"training": QUICK["training"] | {"prior": False}}).used) == 25


def test_a_corpus_that_is_mostly_wrong_stops_the_build_unless_that_is_turned_off(corpus):
    move_audio(corpus, np.roll(np.arange(40), 12))
    with pytest.raises(InputError, match=r"does not match the transcript.*decoy_test"):
        built(corpus)
    assert not corpus.with_suffix(".voice").exists()
    assert len(built(corpus, QUICK | {"alignment": {"decoy_test": False}}).used) > 20
