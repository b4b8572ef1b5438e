from dataclasses import replace

import numpy as np

from unitsel.config import default_config
from unitsel.parametric.trajectory import most_likely
from unitsel.text.frontend import create_frontend
from voicebuild.cache import Cache
from voicebuild.preparation import Source, prepare
from voicebuild.refinement.generation_error import (
    frame_leaves,
    gradients,
    minimise_generation_error,
)
from voicebuild.training.questions import make_questions
from voicebuild.training.stage import segment_corpus, train
from voicebuild.training.trainer import Trainer
from voicebuild.workers import open_workers


def test_gradients_equal_finite_differences():
    rng = np.random.default_rng(0)
    mean, log_precision = rng.normal(size=(2, 7, 6))
    natural = rng.normal(size=(7, 2))

    def error(mean, log_precision):
        return 0.5 * ((most_likely(mean, np.exp(log_precision)) - natural) ** 2).sum()

    of_mean, of_precision = gradients(mean, np.exp(log_precision), natural)
    here, steps = error(mean, log_precision), 1e-7 * np.eye(42).reshape(42, 7, 6)
    by_mean = [(error(mean + step, log_precision) - here) / 1e-7 for step in steps]
    by_precision = [(error(mean, log_precision + step) - here) / 1e-7 for step in steps]
    np.testing.assert_allclose(of_mean.ravel(), by_mean, atol=1e-5)
    np.testing.assert_allclose(of_precision.ravel(), by_precision, atol=1e-5)


def test_generation_error_falls_on_held_out_speech(spoken_corpus):
    config, cache = default_config(), Cache.at()
    with open_workers(1) as workers:
        source = Source.read(spoken_corpus[0], create_frontend(), None)
        prepared = prepare(source, config, workers, cache)
        utterances, classes = prepared.aligned.utterances, prepared.aligned.classes
        questions = make_questions((u.contexts for u in utterances), classes)
        trainer = Trainer(utterances[:-8], questions, workers, cache.folder)
        trained = train(trainer, prepared.settings, classes, config.training)
        held_out = segment_corpus(
            replace(trainer, utterances=utterances[-8:]), trained.models, classes
        )

    def error(models):
        stream, total = models.streams["spectrum"], 0
        for utterance in held_out:
            at = frame_leaves(models, utterance)
            generated = most_likely(stream.mean[at], 1 / stream.variance[at])
            total += ((generated - utterance.features().spectrum) ** 2).sum()
        return total

    refined = minimise_generation_error(trained.models, trained.utterances, 3)
    assert error(refined) < 0.98 * error(trained.models)
