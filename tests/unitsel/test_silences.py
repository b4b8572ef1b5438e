import tracemalloc
from itertools import pairwise

import numpy as np
import pytest

from unitsel import Voice

BACKENDS = ["hybrid", "units", "parametric"]


def breaks(seconds):
    return '<break time="1s"/>' * seconds


@pytest.fixture(scope="module")
def voice(voice_path):
    with Voice(voice_path) as voice:
        yield voice


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_long_break_is_quiet_and_timed_as_asked(voice, backend):
    text = f'<speak>Red {breaks(25)} <mark name="m"/> moon {breaks(3)} bread {breaks(4)}</speak>'

    speech = voice.synthesize(text, backend=backend)

    red, moon, bread = speech.words
    gaps = moon.start - red.end, bread.start - moon.end, speech.duration - bread.end
    assert gaps == pytest.approx((25, 3, 4 - 0.15), abs=0.01)
    assert speech.marks[0].start == pytest.approx(moon.start)
    assert speech.phones[-1].end == pytest.approx(speech.duration)
    assert all(a.end == pytest.approx(b.start) for a, b in pairwise(speech.phones))

    def level(start, end):
        return np.std(speech.samples[round(16000 * start) : round(16000 * end)])

    assert 0 < level(red.end + 0.5, moon.start - 0.5) < 0.003
    assert min(level(word.start, word.end) for word in speech.words) > 0.05


@pytest.mark.parametrize("backend", BACKENDS)
def test_ten_minutes_of_silence_need_no_more_memory_than_three_seconds(voice, backend):
    def peak(seconds):
        text = f"<speak>{breaks(seconds)} Red {breaks(seconds)} moon</speak>"
        tracemalloc.start()
        duration = sum(part.duration for part in voice.stream(text, backend=backend))
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert duration == pytest.approx(2 * seconds + 1, abs=1)
        return most

    assert peak(300) < peak(3) + 2_000_000
