from dataclasses import replace

import numpy as np
import pytest

from unitsel import Voice, VoiceFileError
from unitsel.models.network import Layer
from unitsel.store.reader import VoiceFile
from unitsel.store.writer import create_voice


@pytest.fixture(scope="module")
def models_and_contexts(voice_path):
    with VoiceFile(voice_path) as file:
        return file.models(), file.utterances(1)[0][1]


def with_last_layer(models, change):
    [network] = [own for own in models.networks if "f0" in own.layout]
    layers = [*network.layers[:-1], change(network.layers[-1])]
    return replace(models, networks=[replace(network, layers=layers)])


def test_the_networks_weight_moves_what_they_predict_from_the_leaves_and_nothing_else(
    models_and_contexts,
):
    models, contexts = models_and_contexts
    tied, half, full = (models.sentence(contexts, weight) for weight in (0, 0.5, 1))
    for name, stream in models.streams.items():
        start, middle, end = (hmm.streams[name].mean for hmm in (tied, half, full))
        np.testing.assert_array_equal(start, stream.mean[tied.leaves[name]])
        np.testing.assert_allclose(middle, (start + end) / 2, rtol=1e-5, atol=1e-6)
        predicted = "spectrum", "spectrum_mge", "f0", "state_duration", "phone_duration"
        assert (start != end).any() == (name in predicted)


def test_a_wild_prediction_is_held_to_what_the_leaves_know(models_and_contexts):
    models, contexts = models_and_contexts
    wild = with_last_layer(models, lambda last: Layer(last.weights, last.bias - 50))
    durations = wild.sentence(contexts, 1).streams["state_duration"]
    assert durations.mean.min() > 0.99 and durations.variance.min() > 0.49


def test_a_network_that_does_not_fit_its_streams_is_refused(
    models_and_contexts, voice_path, tmp_path
):
    narrow = with_last_layer(
        models_and_contexts[0], lambda last: Layer(last[0][:, 1:], last[1][1:])
    )
    with create_voice(tmp_path / "v") as writer:
        writer.models(narrow)
    with pytest.raises(VoiceFileError, match="models are inconsistent"):
        Voice(tmp_path / "v")


def test_every_stream_gets_the_leaves_of_its_own_trees(models_and_contexts):
    models, contexts = models_and_contexts
    leaves, answers = models.leaves(contexts), models.questions.answer(contexts)
    assert leaves["spectrum_mge"] is leaves["spectrum"]
    for name, stream in models.streams.items():
        np.testing.assert_array_equal(leaves[name], stream.forest.leaves(answers))
