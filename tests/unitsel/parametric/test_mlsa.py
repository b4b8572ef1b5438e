import numpy as np
import pytest

from tests.sptk import random_cepstra, sptk
from unitsel.parametric.cepstrum import to_envelope
from unitsel.parametric.mlsa import filter_coefficients, mlsa_filter


def test_coefficients_agree_with_mc2b():
    cepstra = random_cepstra(5, 40)
    expected = sptk("mc2b", cepstra, "-m", 39, "-a", 0.42)
    np.testing.assert_allclose(filter_coefficients(cepstra, 0.42).ravel(), expected, atol=1e-6)


@pytest.mark.parametrize(("rate", "alpha", "size"), [(16000, 0.42, 40), (48000, 0.55, 45)])
def test_a_changing_filter_agrees_with_mlsadf(tmp_path, rate, alpha, size):
    cepstra, hop = 0.8 * random_cepstra(30, size), rate // 200
    noise = np.random.default_rng(1).standard_normal(29 * hop)
    cepstra.astype(np.float32).tofile(path := tmp_path / "cepstra")
    expected = sptk("mlsadf", noise, "-m", size - 1, "-a", alpha, "-p", hop, "-P", 5, path)
    np.testing.assert_allclose(mlsa_filter(noise, cepstra, alpha, rate), expected, atol=1e-4)


@pytest.mark.parametrize("steepness", [1, 4])
def test_the_response_is_the_envelope_even_where_one_filter_would_be_unstable(steepness):
    cepstra = steepness * random_cepstra(1, 25, seed=3)
    response = mlsa_filter(np.eye(1, 8192)[0], cepstra, 0.42, 16000)
    ratio = np.abs(np.fft.rfft(response)) ** 2 / to_envelope(cepstra, 4097, 0.42)[0]
    assert np.abs(10 * np.log10(ratio)).max() < 0.5


def test_negated_cepstra_undo_the_filter():
    cepstra, noise = random_cepstra(1, 25), np.random.default_rng(0).standard_normal(800)
    speech = mlsa_filter(noise, cepstra, 0.42, 16000)
    np.testing.assert_allclose(mlsa_filter(speech, -cepstra, 0.42, 16000), noise, atol=1e-8)
