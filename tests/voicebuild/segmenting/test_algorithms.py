import shutil
import subprocess
from itertools import combinations, product

import numpy as np
import pytest

from unitsel.formats.cues import Cue
from unitsel.text.frontend import create_frontend
from voicebuild.segmenting.cepstra import normalised_cepstra
from voicebuild.segmenting.cutting import Segment, cut, worst_run
from voicebuild.segmenting.locating import locate
from voicebuild.segmenting.script import Script
from voicebuild.segmenting.sketch import PHONES, sketches_of
from voicebuild.segmenting.spotting import FILLER, SILENCE, Track
from voicebuild.segmenting.verdicts import judge


def script_of(text, language="en"):
    return Script.of_text(text, [(0, len(text))], create_frontend(language))


def best_local_score(odds, written):
    """Smith and Waterman's recurrence, a cell at a time. A sound may be passed over, or a phone."""
    gap, table = 21 / 16, np.zeros((len(written) + 1, len(odds) + 2))
    for j, phone in enumerate(written, 1):
        for t, row in enumerate(odds, 2):
            matched = max(table[j - 1, t - 1], table[j - 1, t - 2] - gap) + row[phone]
            table[j, t] = max(matched, table[j - 1, t] - gap, 0)
    return table.max()


def test_each_excerpt_is_placed_where_its_local_alignment_is_best():
    rng = np.random.default_rng(0)
    written = rng.integers(5, size=120).astype(np.int8)
    excerpts = [rng.integers(-40, 24, (length, 5)) / 16 for length in (30, 1, 17, 25)]
    for odds, (heard, read) in zip(excerpts, locate(excerpts, written), strict=True):
        best = best_local_score(odds, written)
        assert best_local_score(odds[heard], written[read]) == best > 0
        assert best_local_score(odds[heard][1:], written[read][1:]) < best


def test_a_decoding_that_is_mostly_wrong_is_found_in_a_long_text():
    rng = np.random.default_rng(0)
    written = rng.integers(40, size=500_000).astype(np.int8)
    heard = np.delete(written[321_000:321_220], np.arange(5, 220, 10))
    heard = np.where(rng.random(len(heard)) < 0.6, rng.integers(40, size=len(heard)), heard)
    odds = np.where(heard[:, None] == np.arange(40), np.log(0.6 + 0.4 * 40), np.log(0.6))
    [(_, read)] = locate([odds], written)
    assert (read.start, read.stop) == pytest.approx((321_000, 321_220), abs=20)


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("en", "Knight, 2", "n ay t pau t uw"),
        ("ru", "Шапка жука.", "sh aa p k aa zh uw k aa pau"),
        ("el", "Καλό", "k aa l ao"),
        ("hi", "कमल", "k ax m ax l"),
    ],
)
def test_a_sketch_borrows_english_phones_for_any_script(language, text, expected):
    [sketch] = sketches_of([text], create_frontend(language))
    assert " ".join(PHONES[phone] for phone in sketch.phones) == expected


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")
def test_a_sketch_does_not_start_espeak_for_every_word(monkeypatch):
    frontend, runs, run = create_frontend("es-x-espeak"), [], subprocess.run
    monkeypatch.setattr(subprocess, "run", lambda *a, **k: runs.append(a) or run(*a, **k))
    [sketch] = sketches_of([". ".join(map("".join, product("PT", "aeo", "lmn", "ao")))], frontend)
    assert [PHONES[phone] for phone in sketch.phones[:4]] == ["p", "aa", "l", "aa"]
    assert len(runs) < 5


def test_only_what_may_have_been_read_is_pronounced_and_the_rest_is_accounted_for():
    unread = "Never read. " * 3000
    text = f"{unread}It  cost\n$5. Go home. {unread}"
    script = Script.of_text(text, [(len(unread), len(text) - len(unread))], create_frontend())
    words = script.words_between(text.index("cost"), text.index("Go"))
    assert [script.words[n].text for n in words] == ["cost", "five", "dollars"]
    assert len(script.words) == 8
    verdicts = judge(script, [[Segment(0, 99, range(1, 5))]], 30)
    assert (
        " ".join(verdict.text for verdict in sorted(verdicts, key=lambda v: v[:3])).count("Never")
        == 6000
    )
    assert max(len(verdict.text) for verdict in verdicts) < 32_767  # A spreadsheet's cell.


def test_the_worst_run_is_the_greatest_of_all_sums():
    values = np.random.default_rng(0).standard_normal(40)
    total, start, stop = max((values[a:b].sum(), a, b) for a, b in combinations(range(41), 2))
    assert worst_run(values) == (pytest.approx(total), (start + stop) // 2)


def test_cepstra_depend_on_neither_the_blocks_nor_the_level():
    samples = np.random.default_rng(0).standard_normal(16000).astype(np.float32)
    blocks = np.split(0.01 * samples, [7, 100, 5003])
    np.testing.assert_allclose(normalised_cepstra(blocks), normalised_cepstra([samples]), atol=1e-4)


def segments_of(script, *runs, vocalic=True, misread=None):
    words = np.repeat(*np.transpose(runs))
    cepstra = np.zeros((len(words), 13), np.float32)
    cepstra[:, 0] = 0 if vocalic else -5
    return cut(Track(words, np.where(words == misread, 9.0, -4.0)), cepstra, script.breaks, 100)


def spoken(words, pauses):
    return [run for word in words for run in [(word, 30), *[(SILENCE, 20)] * (word in pauses)]]


def kept_of(script, segments):
    return [verdict.text for verdict in judge(script, [segments], 30) if not verdict.fault]


LONG = (
    "We rowed out past the old mill, and there we saw the boat go down, with all its men on deck."
)


def test_a_misread_phrase_does_not_cost_the_rest_of_its_sentence():
    script = script_of(LONG)
    segments = segments_of(script, *spoken(range(21), {6, 9, 14}), misread=11)
    assert kept_of(script, segments) == [
        "We rowed out past the old mill,",
        "with all its men on deck.",
    ]


def test_a_reading_that_breaks_off_is_kept_up_to_its_last_punctuation():
    script = script_of(LONG)
    segments = segments_of(script, *spoken(range(14), {6, 13}), (FILLER, 90))
    assert kept_of(script, segments) == ["We rowed out past the old mill,"]


def test_words_that_fit_other_speech_by_chance_are_part_of_it():
    runs = (FILLER, 90), (SILENCE, 9), *spoken([8, 9], {9}), (FILLER, 90)
    assert segments_of(script_of(LONG), *runs) == [Segment(0, 269, range(0))]


def test_sentences_with_no_pause_between_stay_together():
    found = segments_of(script_of("Go. Stop. Wait."), (0, 30), (1, 30), (SILENCE, 20), (2, 30))
    assert [(each.words, each.start) for each in found] == [(range(2), 0), (range(2, 3), 70)]


def test_a_word_that_is_added_spoils_a_sentence_but_a_breath_does_not():
    runs = (SILENCE, 20), (FILLER, 20), (0, 30), (SILENCE, 20)
    assert not segments_of(script_of("Go."), *runs)[1].is_clear
    [only] = segments_of(script_of("Go."), *runs, vocalic=False)
    assert only.is_clear


def test_a_long_sentence_is_divided_at_punctuation_and_never_inside_a_token():
    script = script_of("Pay $5 now, or go.")
    runs = [run for word in range(6) for run in ((word, 300), (SILENCE, 90 if word == 1 else 20))]
    texts = [
        script.written(each.words.start, each.words.stop) for each in segments_of(script, *runs)
    ]
    assert texts == ["Pay $5 now,", "or go."]


def test_of_two_good_takes_the_later_is_kept():
    takes = [
        Segment(0, 50, range(1)),
        Segment(90, 140, range(1)),
        Segment(200, 250, range(1), misfit=999),
    ]
    faults = [verdict.fault for verdict in judge(script_of("Go."), [takes], 30)]
    assert faults == ["read again later", "", "not read as written, near 'go'"]


def test_the_text_stays_as_written_however_narrow_its_column():
    script = script_of("* * *\n\n“Dr. Lee’s here,” she\nsaid. It cost $5.\n")
    assert script.lines == ("“Dr. Lee’s here,” she said.", "It cost $5.")


def test_lines_of_a_script_without_spaces_are_joined_without_one():
    first, second = (
        "今天下午两点十分左右我们在北京东南四环看",
        "到一位女子站在离车不远处一直在打电话。",
    )
    script = script_of(f"{first}\n{second * 3}\n打开。", language="zh")
    assert script.lines == (first + second, second, second, "打开。")


def test_a_sentence_runs_on_through_subtitles():
    cues = Cue("We went", 0, 1), Cue("home.", 1, 2), Cue("[Music]", 2, 3), Cue("Yes.", 3, 4)
    runs = [run for word in range(4) for run in ((word, 30), (SILENCE, 20))]
    assert [each.words for each in segments_of(Script.of_cues(cues, create_frontend()), *runs)] == [
        range(3),
        range(3, 4),
    ]


def test_cues_with_no_words_leave_only_other_speech():
    script = Script.of_cues([Cue("[Music]", 0, 2)], create_frontend())
    runs = (FILLER, 90), (SILENCE, 20), (FILLER, 90)
    assert segments_of(script, *runs) == [Segment(0, 200, range(0))]
