import shutil
from dataclasses import replace

import numpy as np
import pytest
import soxr

import voicebuild
from tests import synthetic
from unitsel import Voice
from unitsel.errors import InputError
from unitsel.parametric.cepstrum import cosine_basis, mel_alpha
from unitsel.store.reader import VoiceFile
from unitsel.text.contexts import phones_in_context
from unitsel.text.frontend import create_frontend
from voicebuild.adaptation import interpolation
from voicebuild.adaptation.conversion import converted
from voicebuild.adaptation.interpolation import interpolate, interpolated
from voicebuild.analysis.features import AnalysisSettings, analyse
from voicebuild.commands import main

TEXT = "Would the quick judge, who is usually shy, enjoy 42 oysters? The king keeps a small boat."


@pytest.fixture(scope="module")
def high_path(other_corpus, tmp_path_factory):
    """A voice with trees of its own."""
    path = tmp_path_factory.mktemp("high") / "high.voice"
    voicebuild.build(other_corpus[0], path, jobs=1)
    return path


def models_of(path):
    with VoiceFile(path) as file:
        return file.models()


def samples_of(path):
    with Voice(path) as voice:
        return voice.synthesize(TEXT, backend="parametric").samples


@pytest.mark.parametrize("network_weight", [0, 1])
def test_every_context_gets_the_weighted_mean_of_its_two_models(
    voice_path, high_path, network_weight
):
    a, b = models_of(voice_path), models_of(high_path)
    real = np.array([p.context for p in phones_in_context(create_frontend().transcript(TEXT))])
    shuffled = np.random.default_rng(0).permuted(np.tile(real, (30, 1)), axis=0)
    contexts = [tuple(row) for row in [*real.tolist(), *shuffled.tolist()]]
    voices = a, b, interpolated(a, b, 0.3)
    hmms = [models.sentence(contexts, network_weight) for models in voices]
    for name in a.streams.keys() - {"spectrum_mge"}:
        for first, second, between in zip(*(hmm.generating(name) for hmm in hmms), strict=True):
            np.testing.assert_allclose(between, 0.7 * first + 0.3 * second, rtol=1e-5, atol=1e-6)


def test_voices_with_the_same_trees_need_no_more_leaves(voice_path, adapted_path):
    base = models_of(voice_path)
    for name, stream in interpolated(base, models_of(adapted_path), 0.5).streams.items():
        assert len(stream.mean) == len(base.streams[name].mean)


def test_the_ends_are_the_two_voices_and_pitch_moves_evenly(
    voice_path, high_path, pitch_of, tmp_path
):
    paths = [tmp_path / f"{step}.voice" for step in range(4)]
    for step, path in enumerate(paths):
        interpolate(voice_path, high_path, path, weight=step / 3)
    assert np.array_equal(samples_of(paths[0]), samples_of(voice_path))
    assert np.array_equal(samples_of(paths[-1]), samples_of(high_path))
    steps = np.diff(np.log([pitch_of(path) for path in paths]))
    np.testing.assert_allclose(steps, np.log(210 / 130) / 3, atol=0.03)


def test_converted_means_are_those_of_the_resampled_audio(voice_path):
    words, rng = create_frontend().transcript("Moon rain."), np.random.default_rng(0)
    audio = synthetic.speak(words, rng, rate=32000)[0]
    audio += 0.003 * rng.standard_normal(len(audio))
    high, low = (
        analyse(soxr.resample(audio, 32000, rate), AnalysisSettings(rate, (80, 250), n, False))[0]
        for rate, n in ((32000, 40), (16000, 30))
    )
    voiced = high.voiced & low.voiced
    models, mean = models_of(voice_path), np.tile(high.spectrum[voiced].mean(axis=0), (1, 3))
    spectrum = replace(models.streams["spectrum"], mean=mean, variance=np.ones_like(mean))
    streams = {**models.streams, "spectrum": spectrum}
    models = replace(models, streams=streams, sample_rate=32000, alpha=mel_alpha(32000))
    found = converted(models, 16000, 30).streams["spectrum"].mean[0, :30]
    error = (found - low.spectrum[voiced].mean(axis=0)) @ cosine_basis(30, 81, mel_alpha(16000))
    assert 8.686 * abs(error[:60]).mean() < 1  # Decibels, up to 6 kHz: resampling dulls the top.


def test_the_command_converts_a_voice_with_other_features(
    voice_path, other_corpus, pitch_of, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    config = {"analysis": {"sample_rate": 22050, "cepstra": 25}, "inventory": {"units": False}}
    voicebuild.build(other_corpus[0], "wide.voice", config=config, jobs=1)
    assert main(["interpolate", str(voice_path), "wide.voice", "--weight", "0.75"]) == 0
    models = models_of("synthetic-wide-0.75.voice")
    assert (models.sample_rate, models.streams["spectrum"].mean.shape[1]) == (16000, 3 * 25)
    assert pitch_of("synthetic-wide-0.75.voice") == pytest.approx(130**0.25 * 210**0.75, rel=0.06)


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("language", lambda _: "ru", "different languages, 'en' and 'ru'"),
        ("phones", lambda p: p | {"durations": {"α": [1] * 5}}, "different phone sets"),
        ("models", lambda m: m | {"spectrum_kind": "lsp"}, "'lsp', which cannot be converted"),
    ],
)
def test_voices_that_do_not_fit_are_refused(voice_path, tmp_path, name, change, reason):
    other = shutil.copy(voice_path, tmp_path / "other.voice")
    with VoiceFile(other, writable=True) as file:
        file.database.set_property(name, change(file.database.property(name)))
    with pytest.raises(InputError, match=reason):
        interpolate(voice_path, other, tmp_path / "between.voice")


def test_too_large_a_product_is_refused(voice_path, high_path, tmp_path, monkeypatch):
    monkeypatch.setattr(interpolation, "_MOST_LEAVES", 20)
    with pytest.raises(InputError, match="adapt one base voice to both"):
        interpolate(voice_path, high_path, tmp_path / "between.voice")


@pytest.mark.parametrize("weight", ["-0.1", "1.5", "nan"])
def test_a_weight_out_of_range_is_one_line(voice_path, weight, capsys):
    assert main(["interpolate", str(voice_path), str(voice_path), f"--weight={weight}"]) == 1
    assert capsys.readouterr().err == f"voicebuild: weight must be from 0 to 1, not {weight}\n"
