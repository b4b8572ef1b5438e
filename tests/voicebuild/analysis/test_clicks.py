import numpy as np
import pytest

from voicebuild.analysis.clicks import frames_without_clicks, without_clicks


def power_of(*stretches):
    """From (milliseconds, decibels) pairs."""
    return np.concatenate([np.full(time // 5, 10 ** (level / 10)) for time, level in stretches])


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("gap", "level"), [(130, -10), (300, -25), (130, 3)])
def test_a_click_before_or_after_speech_gives_way_to_silence(gap, level, way):
    power = power_of((200, -60), (500, 0), (gap, -60), (20, level), (10, -60))[::way]
    expected = power_of((200, -60), (500, 0), (gap + 30, -60))[::way]
    np.testing.assert_array_equal(power[frames_without_clicks(power)], expected)


@pytest.mark.parametrize(
    "rest",
    [
        pytest.param([(150, -60), (20, -24), (200, -60)], id="the release of a stop"),
        pytest.param([(60, -60), (20, -5), (200, -60)], id="a burst after a short closure"),
        pytest.param([(400, -60), (120, -5), (200, -60)], id="a short word"),
        pytest.param([(400, -60), (10, -8), (40, -60), (200, 0)], id="a word's first burst"),
        pytest.param([], id="no silence"),
    ],
)
def test_speech_is_left_alone(rest):
    power = power_of((500, 0), *rest)
    np.testing.assert_array_equal(frames_without_clicks(power), np.arange(len(power)))


@pytest.mark.parametrize("rate", [16000, 22050])
def test_a_click_leaves_the_audio_and_nothing_else_changes(rate):
    rng = np.random.default_rng(0)
    clean = rng.normal(0, 1e-4, rate + 7)
    clean[: rate // 2] *= 1000
    clicking = clean.copy()
    clicking[round(0.8 * rate) :][:200] += rng.normal(0, 0.1, 200)

    found = without_clicks(clicking, rate)

    np.testing.assert_array_equal(without_clicks(clean, rate), clean)
    np.testing.assert_array_equal(found[: round(0.75 * rate)], clean[: round(0.75 * rate)])
    assert np.abs(found[rate // 2 :]).max() < 1e-3
