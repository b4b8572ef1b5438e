from itertools import islice

import numpy as np
import pytest
from scipy.signal import lfilter, welch

from voicebuild.refinement.excitation_filters import fits
from voicebuild.refinement.residuals import Residual, divided

SHAPE = np.array([0.1, -0.3, 0.8, 0.4, -0.2])


@pytest.fixture(scope="module")
def passes():
    """From pulses of a known shape in coloured noise, a third of them marked in the wrong place."""
    rng = np.random.default_rng(0)
    places = np.cumsum(rng.integers(90, 130, 300))
    true, marked = np.zeros((2, places[-1] + 100))
    true[places] = marked[places + rng.choice([-4, 0, 0, 0, 0, 3], 300)] = 10
    noise = lfilter([0.3], [1, -0.7], rng.standard_normal(len(true)))
    return list(
        islice(fits([Residual(np.convolve(true, SHAPE, "same") + noise, marked)], 16000), 5)
    )


def test_training_finds_the_true_filters(passes):
    voiced, unvoiced = passes[-1].voiced, passes[-1].unvoiced
    np.testing.assert_allclose(
        voiced / np.linalg.norm(voiced), np.pad(SHAPE / np.linalg.norm(SHAPE), 62), atol=0.02
    )
    np.testing.assert_allclose(0.3 * unvoiced, np.pad([1, -0.7], (0, 31)), atol=0.03)


def test_the_likelihood_rises_and_the_error_gets_whiter(passes):
    spectra = [welch(fit.error, detrend=False)[1][1:-1] for fit in passes]
    flatness = [np.exp(np.log(power).mean()) / power.mean() for power in spectra]
    assert (np.diff([fit.log_likelihood for fit in passes]) > 0).all()
    assert flatness[0] < 0.97 < 0.99 < flatness[-1]


def test_silence_without_pulses_gives_finite_filters():
    fit = next(islice(fits([Residual(np.zeros(80), np.zeros(80))], 16000), 2, None))
    assert np.isfinite(fit.unvoiced).all()
    assert np.linalg.norm(fit.voiced) == 1


def test_clusters_are_cut_between_pulses_and_no_sample_is_lost():
    pulses = np.zeros(800)
    pulses[[50, 150, 250]] = 10
    parts = divided(Residual(np.arange(800), pulses), np.repeat([7, 3, 7], [2, 5, 3]), 16000)
    found = [(cluster, part.samples[0], len(part.samples)) for cluster, part in parts]
    assert found == [(7, 0, 200), (3, 200, 360), (7, 560, 240)]
