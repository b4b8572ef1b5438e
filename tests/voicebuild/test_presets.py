import numpy as np
import pytest

import voicebuild
from unitsel import Voice
from unitsel.errors import ConfigError
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from unitsel.text.language import Language
from voicebuild.evaluation.measures import compare
from voicebuild.evaluation.tracks import track_of


def track(path, text):
    with Voice(path) as voice:
        speech = voice.synthesize(text)
    return track_of(speech.samples, speech.sample_rate)


@pytest.mark.parametrize(
    ("preset", "kind", "coefficients", "trained_excitation"),
    [
        ("nitech2005", "mcep", 40, False),
        ("ustc2007", "lsp", 41, False),
        ("nict2008", "mcep", 25, True),
    ],
)
def test_a_parametric_preset_builds_and_says_what_the_units_say(
    spoken_corpus, voice_path, tmp_path, preset, kind, coefficients, trained_excitation
):
    voicebuild.build(spoken_corpus[0], path := tmp_path / "preset.voice", config=preset, jobs=1)
    with VoiceFile(path) as file:
        models = file.models()
        assert not file.has_units
    assert models.spectrum_kind == kind
    assert models.streams["spectrum"].mean.shape[1] == 3 * coefficients
    assert ("voiced_filter" in models.streams) == trained_excitation

    spoken = track(path, "Green river moves warm stone.")
    same = compare(track(voice_path, "Green river moves warm stone."), spoken)
    other = compare(track(voice_path, "Happy king takes cold milk."), spoken)
    assert same["mcd"] < 0.8 * other["mcd"]
    assert np.median(spoken.f0[spoken.f0 > 0]) == pytest.approx(130, rel=0.1)


@pytest.mark.parametrize(
    ("training", "remedy"),
    [
        ({"spectrum": "lsp"}, "inventory.units = false"),
        ({"covariance": "semi-tied"}, "generation_error_iterations = 0"),
        ({"mixtures": 2}, "generation_error_iterations = 0"),
        ({"covariance": "full", "mixtures": 2}, 'covariance = "semi-tied"'),
    ],
)
def test_parts_that_cannot_work_together_are_refused(spoken_corpus, tmp_path, training, remedy):
    with pytest.raises(ConfigError, match=remedy):
        voicebuild.build(spoken_corpus[0], tmp_path / "v", config={"training": training})


def test_a_languages_preset_lies_under_the_users_settings(spoken_corpus, tmp_path, monkeypatch):
    monkeypatch.setattr(Language, "preset", create_frontend("zh").preset)
    config = {
        "training": {"iterations": 1, "generation_error_iterations": 0, "network_epochs": 0},
        "inventory": {"units": False},
        "weights": {"f0": 2.0},
    }
    voicebuild.build(spoken_corpus[0], path := tmp_path / "tonal.voice", config=config, jobs=1)
    with VoiceFile(path) as file:
        assert file.config().joining.impose_tones
        assert file.config().weights.f0 == 2.0
