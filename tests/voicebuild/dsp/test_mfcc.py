import numpy as np
import pytest
from scipy.signal import freqz, lfilter

from voicebuild.analysis.features import AnalysisSettings, analyse
from voicebuild.dsp.mfcc import CENTRES, log_amplitudes, mfcc

NOISE = np.random.default_rng(0).normal(0, 0.05, 16000)


def test_a_distance_is_the_root_mean_square_between_log_spectra():
    """The weights of a Euclidean join cost are for this scale."""
    taps = [1, -0.8]
    gains = np.log(np.abs(freqz(taps, worN=CENTRES, fs=16000)[1]))
    step = (mfcc(lfilter(taps, 1, NOISE), 16000) - mfcc(NOISE, 16000)).mean(axis=0)
    assert step[0] == pytest.approx(gains.mean(), abs=0.02)
    assert np.linalg.norm(step[1:]) == pytest.approx(gains.std(), rel=0.05)
    np.testing.assert_allclose(log_amplitudes(step), gains, atol=0.06)


@pytest.mark.parametrize(("rate", "length"), [(16000, 4000), (22050, 4409), (44100, 4410)])
def test_every_frame_of_the_analysis_has_one(rate, length):
    features, _ = analyse(NOISE[:length], AnalysisSettings(rate, (60, 400), 13))
    assert len(mfcc(NOISE[:length], rate)) >= len(features.voiced)
