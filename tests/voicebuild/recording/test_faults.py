"""The checks on a take and on a room."""

from itertools import pairwise

import numpy as np
import pytest
import soxr
from scipy.signal import fftconvolve

from tests import synthetic
from tests.recorder import spoken
from unitsel.errors import InputError
from unitsel.text.frontend import create_frontend
from voicebuild.corpus.audio import load_audio
from voicebuild.corpus.reading import read_corpus
from voicebuild.prior.file import read_prior, shipped_prior
from voicebuild.recording.faults import Checker
from voicebuild.recording.room import judge_room
from voicebuild.recording.sound import find_take

RATE = synthetic.RATE
TEXT = "The small fish finds a warm river."
words_of = create_frontend().transcript


def noise(length, level=2e-4):
    return level * np.random.default_rng(0).standard_normal(length)


def in_room(samples, before=RATE // 2, after=RATE):
    samples = np.pad(samples, (before, after))
    return samples + noise(len(samples))


def kinds(checker, samples, text=TEXT):
    return [fault.kind for fault in checker.check(find_take(samples, RATE), words_of(text)).faults]


@pytest.fixture(scope="module")
def deaf():
    """A checker with no prior, which has kept a few takes."""
    checker = Checker(None)
    for text in synthetic.sentences(6):
        checker.keep(checker.check(find_take(in_room(spoken(text)[0]), RATE), words_of(text)))
    return checker


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (in_room, []),
        (lambda x: in_room(10 * x).clip(-1, 1), ["clipped"]),
        (lambda x: in_room(x[RATE // 2 :], before=0), ["cut off"]),
        (lambda x: in_room(x[: -RATE // 2], after=0), ["cut off"]),
        (lambda x: in_room(x[: -RATE // 2]), ["cut off"]),
        (lambda x: in_room(x / 3), ["level"]),
        (lambda _: in_room(spoken(TEXT, f0=190)[0]), ["pitch"]),
        (lambda _: in_room(spoken("Small fish.")[0]), ["pace"]),
    ],
)
def test_faults_that_need_no_prior(deaf, spoil, expected):
    assert kinds(deaf, spoil(spoken(TEXT)[0])) == expected


def test_clicks_are_left_out_and_are_no_take():
    speech, click = spoken(TEXT)[0], np.pad(np.hanning(60) * np.cos(np.arange(60)), RATE // 5)

    take = find_take(in_room(np.concatenate([click, speech, click])), RATE)

    assert np.abs(take.samples).max() == pytest.approx(np.abs(speech).max(), abs=0.01)
    assert np.sum(take.samples**2) == pytest.approx(np.sum(speech**2), rel=0.01)
    for nothing in in_room(click), noise(RATE, 0.1), np.zeros(RATE), np.zeros(0):
        assert find_take(nothing, RATE) is None


def test_a_real_speakers_wrong_takes_are_caught(shared):
    """No limit was set on these recordings. benchmarks/recording.py has the larger measurement."""
    recordings = read_corpus(shared / "corpora/vctk-p239-test").recordings[:21]
    checker, found = Checker(read_prior(shipped_prior("en"))), []
    for recording, other in pairwise(recordings):
        samples, text = in_room(load_audio(recording.audio, RATE)), recording.text
        texts = text, other.text, f"{text.rstrip('.?! ')} tomorrow."
        found.append([kinds(checker, samples, each) for each in texts])
        checker.keep(checker.check(find_take(samples, RATE), words_of(text)))

    good, wrong, unfinished = zip(*found, strict=True)
    assert good.count([]) >= 19
    assert sum("misread" in each for each in wrong) >= 19
    assert sum("cut off" in each for each in unfinished) >= 19


def test_a_name_that_was_guessed_is_not_held_against_the_speaker(shared):
    [recording, *_] = read_corpus(shared / "corpora/arctic-slt-test").recordings
    samples, checker = load_audio(recording.audio, RATE), Checker(read_prior(shipped_prior("en")))
    first, _, rest = recording.text.split(" ", 2)

    assert kinds(checker, in_room(samples), f"{first} shoes {rest}") == ["misread"]
    assert kinds(checker, in_room(samples), f"{first} Shooz {rest}") == []


def echoed(samples):
    tail = noise(RATE, 0.05) * 10 ** (-3 * np.arange(RATE) / RATE / 0.8)
    return fftconvolve(samples, tail)[: len(samples)] / 3


@pytest.mark.parametrize(
    ("room", "troubles"),
    [
        (lambda x: x, []),
        (lambda x: x + noise(len(x), 0.004), ["Noise"]),
        (lambda x: x + 0.01 * np.sin(2 * np.pi * 50 * np.arange(len(x)) / RATE), ["Hum"]),
        (lambda x: echoed(x) + noise(len(x), 5e-5), ["Echo"]),
        (lambda x: x / 50, ["Level"]),
        (lambda x: (5 * x).clip(-1, 1), ["Level"]),
        (lambda x: soxr.resample(soxr.resample(x, RATE, 8000), 8000, RATE), ["Microphone"]),
    ],
)
def test_the_trouble_with_a_room_is_named(shared, room, troubles):
    recordings = read_corpus(shared / "corpora/arctic-bdl-test").recordings[:3]
    sentences = [room(in_room(0.7 * load_audio(each.audio, RATE))) for each in recordings]

    findings = judge_room(room(noise(3 * RATE)), sentences, RATE)

    found = [finding.subject for finding in findings if not finding.is_good]
    assert found[:1] == troubles


def test_a_room_cannot_be_judged_without_speech():
    with pytest.raises(InputError, match="no speech was heard"):
        judge_room(noise(3 * RATE), [noise(RATE)], RATE)
