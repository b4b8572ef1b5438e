"""Training the models that a configuration asks for."""

from unitsel.config.building import TrainingConfig
from unitsel.models.questions import Questions
from voicebuild.cache import Cache
from voicebuild.preparation import Prepared
from voicebuild.training.questions import make_questions
from voicebuild.training.stage import Trained, train
from voicebuild.training.trainer import Trainer
from voicebuild.workers import Workers


def train_models(
    prepared: Prepared,
    questions: Questions | None,
    config: TrainingConfig,
    workers: Workers,
    cache: Cache,
) -> Trained:
    """Train on an aligned corpus, with the user's ``questions`` or else our own."""
    utterances, classes = prepared.aligned.utterances, prepared.aligned.classes
    questions = questions or make_questions((u.contexts for u in utterances), classes)
    trainer = Trainer(utterances, questions, workers, cache.folder / "scratch")
    return train(trainer, prepared.settings, classes, config)
