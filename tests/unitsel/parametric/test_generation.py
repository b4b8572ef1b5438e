import subprocess
import sys
from dataclasses import replace
from itertools import combinations, islice

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp

from unitsel import Voice
from unitsel.config import default_config
from unitsel.errors import ConfigError, VoiceFileError
from unitsel.models.durations import state_durations
from unitsel.models.dynamics import with_dynamics
from unitsel.parametric.backend import timed_states
from unitsel.parametric.em_generation import estimates, state_posterior
from unitsel.parametric.gaussians import Gaussians
from unitsel.parametric.generation import generate
from unitsel.parametric.global_variance import Objective, log_normal, scaled
from unitsel.parametric.mlpg import mlpg, normal_equations
from unitsel.parametric.vocoder import vocode
from unitsel.plan import plan_words
from unitsel.store.reader import VoiceFile
from unitsel.text.utterance import Prosody

TEXT = "Red fish sees happy garden, cold moon."


@pytest.fixture(scope="module")
def planned(voice_path):
    with VoiceFile(voice_path) as file:
        models, words = file.models(), file.frontend(None).transcript(TEXT)
    return models, plan_words(words, models, default_config(), Prosody())[0]


def options(**values):
    return replace(default_config().generation, **values)


def generated(models, plan, **values):
    return generate(plan.hmm, timed_states(plan), plan.speech, options(**values))


def log_likelihood(static, mean, precision):
    distances = precision * (with_dynamics(static) - mean) ** 2
    distances[[0, -1], static.shape[1] :] = 0
    return -0.5 * distances.sum()


def test_random_trajectories_have_the_mean_and_covariance_of_the_model():
    rng = np.random.default_rng(0)
    mean, precision = rng.normal(size=(4, 3, 1)), rng.uniform(1, 5, (4, 3, 1))
    copies = Gaussians(np.tile(mean, 20000), np.tile(precision, 20000), {}).perturbed(7)
    draws = mlpg(copies.mean, copies.precision)
    windows = with_dynamics(np.eye(4)).reshape(4, 3, 4)
    precision[[0, -1], 1:] = 0
    covariance = np.linalg.inv(np.einsum("tki,tk,tkj->ij", windows, precision[..., 0], windows))
    np.testing.assert_allclose(draws.mean(axis=1), mlpg(mean, precision)[:, 0], atol=0.02)
    np.testing.assert_allclose(np.cov(draws), covariance, atol=0.01)


def test_the_seed_decides_random_generation(planned):
    first, again, other = (generated(*planned, method="random", seed=s) for s in (1, 1, 2))
    np.testing.assert_array_equal(first.spectrum, again.spectrum)
    assert np.abs(first.spectrum - other.spectrum).mean() > 0.001


def test_state_posteriors_equal_a_sum_over_every_division():
    rng = np.random.default_rng(0)
    emitted, usual, variance = rng.normal(size=(8, 3)), np.array([2, 5, 1]), np.array([1, 4, 2.0])
    lengths = [np.diff([0, *cuts, 8]) for cuts in combinations(range(1, 8), 2)]
    paths = np.array([np.repeat(np.eye(3), length, axis=0) for length in lengths])
    scores = (paths * emitted).sum(axis=(1, 2)) - 0.5 * ((lengths - usual) ** 2 / variance).sum(1)
    score, shares = state_posterior(emitted, usual, variance)
    assert score == pytest.approx(logsumexp(scores))
    np.testing.assert_allclose(shares, np.tensordot(np.exp(scores - score), paths, 1), atol=1e-12)


def test_the_likelihood_rises_with_each_iteration_over_hidden_states(planned):
    _, plan = planned
    iterations = estimates(plan.hmm, timed_states(plan), generated(*planned).voiced)
    assert (np.diff([estimate.log_likelihood for estimate in islice(iterations, 5)]) > 0).all()


@pytest.mark.parametrize("scale", [lambda v: v, np.log], ids=["linear", "log"])
def test_iteration_comes_near_the_optimum_of_frames_and_variance(scale):
    rng = np.random.default_rng(0)
    mean = np.repeat(rng.normal(size=(10, 3)) * [1, 0.1, 0.1], 3, axis=0)
    precision, used = np.repeat(rng.uniform(1, 9, (10, 3)), 3, axis=0), np.arange(30) > 4
    target, spread = np.array([1.5]), np.array([0.1])

    def loss(x):
        penalty = 0.5 * (scale(x[used].var()) - scale(target[0])) ** 2 / spread[0]
        return penalty - log_likelihood(x[:, None], mean, precision) / 90

    likeliest, bands = mlpg(mean, precision), normal_equations(mean, precision)[0]
    objective = Objective.around(likeliest, bands, used, target, spread, scale is np.log)
    start = scaled(likeliest, used, target, 1)
    found = objective.maximised(start)
    gain = loss(start[:, 0]) - loss(found[:, 0])
    assert objective.value(found) - objective.value(start) == pytest.approx(gain)
    assert gain > 0.8 * (loss(start[:, 0]) - minimize(loss, start[:, 0]).fun)


def test_the_logarithm_of_a_skewed_variance_is_recovered():
    draws = np.random.default_rng(0).lognormal([-6, 1], [0.2, 0.5], (100_000, 2))
    median, spread = log_normal(draws.mean(axis=0), draws.var(axis=0))
    np.testing.assert_allclose(np.log(median), [-6, 1], atol=0.01)
    np.testing.assert_allclose(np.sqrt(spread), [0.2, 0.5], atol=0.01)


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("method", ["scaling", "iterative"])
def test_global_variance_is_restored_outside_pauses(planned, method, scale):
    models, plan = planned
    spoken = np.repeat(plan.speech, timed_states(plan).sum(axis=1))
    natural = models.streams["spectrum_gv"].mean[plan.hmm.leaves["spectrum_gv"][0, 0]]
    on, off = (
        generated(
            *planned, variance_method=method, variance_scale=scale, spectrum_variance=s
        ).spectrum
        for s in (1, 0)
    )
    before, after = (np.median(x[spoken].var(axis=0) / natural) for x in (off, on))
    assert before < 0.85 < after < 1.15
    np.testing.assert_allclose(on[:10], off[:10], atol=0.01)


def test_the_voicing_threshold_decides_which_frames_are_voiced(planned):
    shares = [generated(*planned, voicing_threshold=t).voiced.mean() for t in (0, 0.5, 1)]
    assert 1 == shares[0] > shares[1] > shares[2] == 0


def test_combined_durations_maximise_the_state_and_phone_models_together(planned):
    _, plan = planned
    state, phone = plan.hmm.streams["state_duration"], plan.hmm.streams["phone_duration"]

    def loss(d):
        whole = (d.sum() - phone.mean[2, 0, -1]) ** 2 / phone.variance[2, 0, -1]
        return ((d - state.mean[2, 0]) ** 2 / state.variance[2, 0]).sum() + 3 * whole

    found = state_durations(plan.hmm, options(phone_duration_weight=3))[2]
    np.testing.assert_allclose(found, minimize(loss, np.ones(5), tol=1e-9).x, atol=1e-3)


@pytest.mark.parametrize("vocoder", ["overlap-add", "pulse", "mixed-excitation"])
def test_our_vocoders_speak_as_long_and_as_loud_as_world(planned, vocoder):
    parameters = generated(*planned)
    ours, world = (vocode(parameters, planned[0], options(vocoder=v)) for v in (vocoder, "world"))
    assert len(ours) == len(world)
    assert ours.std() == pytest.approx(world.std(), rel=0.15)


@pytest.mark.parametrize("vocoder", ["world", "pulse"])
def test_spectrum_f0_and_state_durations_are_enough_to_speak(planned, vocoder):
    models, plan = planned
    streams = {name: models.generating(name) for name in ("spectrum", "f0", "state_duration")}
    bare = replace(models, streams=streams, networks=())
    parameters = generated(bare, replace(plan, hmm=bare.sentence(plan.contexts)))
    expected = generated(
        models, replace(plan, hmm=models.sentence(plan.contexts)), spectrum_variance=0
    )
    np.testing.assert_allclose(parameters.spectrum, expected.spectrum)
    assert 0.01 < vocode(parameters, bare, options(vocoder=vocoder)).std() < 0.3
    with pytest.raises(ConfigError, match="no phone duration model"):
        state_durations(bare.sentence(plan.contexts), options(phone_duration_weight=1))


@pytest.mark.parametrize("value", [np.nan, 1e9])
def test_frames_that_overflow_are_refused(planned, value):
    parameters = generated(*planned)
    parameters.spectrum[5, 3] = value
    with pytest.raises(VoiceFileError, match="overflow"):
        vocode(parameters, planned[0], options(vocoder="pulse"))


def test_trained_excitation_is_refused_by_a_voice_without_it(voice_path):
    voice = Voice(voice_path, config={"generation": {"vocoder": "trained-excitation"}})
    with voice, pytest.raises(ConfigError, match="no trained excitation"):
        voice.synthesize(TEXT, backend="parametric")


def test_the_default_path_loads_neither_numba_nor_scipy(voice_path):
    script = (
        "import sys, unitsel; unitsel.Voice(sys.argv[1]).synthesize('Red.', backend='parametric'); "
        "sys.exit('numba' in sys.modules or 'scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, voice_path]).returncode == 0
