import numpy as np
import pytest

from unitsel.parametric.dio import WIDE_F0_RANGE, track_f0
from voicebuild.analysis import features
from voicebuild.analysis.f0 import speaker_f0_range
from voicebuild.analysis.features import AnalysisSettings, analyse

RATE = 16000
SETTINGS = AnalysisSettings(RATE, (70.0, 400.0), 25)


def glide(low, high, seconds):
    f0 = np.geomspace(low, high, int(seconds * RATE))
    phase = 2 * np.pi * np.cumsum(f0) / RATE
    return 0.1 * sum(np.sin(k * phase) / k for k in range(1, 12)), f0[::80]


@pytest.mark.parametrize(("low", "high"), [(75, 130), (190, 330)])
def test_the_range_found_holds_the_voice_but_neither_octave_of_its_middle(low, high):
    samples, _ = glide(low, high, 2)
    floor, ceiling = speaker_f0_range([track_f0(samples, RATE, WIDE_F0_RANGE)])
    assert np.sqrt(low * high) / 2 < floor < low
    assert high < ceiling < 2 * high


def test_blocks_join_up_and_f0_is_true(monkeypatch):
    samples, f0 = glide(120, 200, 3.3)
    whole, _ = analyse(samples, SETTINGS)
    monkeypatch.setattr(features, "_BLOCK_SECONDS", 1)
    pieced, _ = analyse(samples, SETTINGS)

    np.testing.assert_allclose(np.exp(pieced.log_f0[10:-10]), f0[10:-10], rtol=0.01)
    np.testing.assert_allclose(pieced.spectrum[10:-10, :5], whole.spectrum[10:-10, :5], atol=0.05)


def test_level_does_not_matter_and_digital_silence_is_finite():
    samples = np.pad(glide(120, 200, 1)[0], 4000)
    (loud, loud_gain), (quiet, quiet_gain) = (analyse(g * samples, SETTINGS) for g in (1, 0.01))

    assert quiet_gain == pytest.approx(100 * loud_gain)
    assert np.isfinite(loud.spectrum).all()
    np.testing.assert_allclose(quiet.spectrum, loud.spectrum, atol=1e-3)


def test_hum_in_a_silence_is_not_voicing():
    hum = 3e-4 * np.sin(2 * np.pi * 120 * np.arange(2 * RATE) / RATE)
    found, _ = analyse(np.pad(glide(180, 220, 1)[0], RATE // 2) + hum, SETTINGS)
    assert found.voiced[110:290].all()
    assert not found.voiced[:90].any() and not found.voiced[310:].any()


def test_any_range_of_frames_is_loaded_as_it_was_saved(tmp_path):
    whole, _ = analyse(glide(120, 200, 0.3)[0], SETTINGS)
    whole.save(tmp_path / "a.npy")
    for start, stop in [(0, None), (7, 20), (50, 999)]:
        part = features.Features.load(tmp_path / "a.npy", start, stop)
        for name, values in vars(whole).items():
            np.testing.assert_allclose(getattr(part, name), values[start:stop], rtol=1e-6)
