"""The training recipe, from aligned utterances to every model that a voice needs.

It is that of Zen and Toda, "An Overview of Nitech HMM-based Speech Synthesis System for Blizzard
Challenge 2005" (2005), for hidden semi-Markov models (HSMMs).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from statistics import median
from typing import cast

from unitsel.config.building import TrainingConfig
from unitsel.frames import frames_in
from unitsel.models.streams import Models, Stream
from unitsel.text.contexts import FIELD, PHONE
from unitsel.text.utterance import Boundary
from voicebuild.analysis.features import AnalysisSettings
from voicebuild.analysis.utterance import Utterance
from voicebuild.training.clustering import Growth
from voicebuild.training.densities import train_densities
from voicebuild.training.duration_hmm import train_duration_hmm
from voicebuild.training.expectation import Observer, Statistics, even_posterior, state_statistics
from voicebuild.training.questions import PhoneClasses
from voicebuild.training.segmentation import (
    Segmented,
    boundary_statistics,
    segment,
    variance_statistics,
)
from voicebuild.training.trainer import Measure, Trainer

AMPLE_FRAMES = frames_in(40 * 60)
"""A corpus with less speech than this is a small one."""

# The description length counts frames as independent. These streams' frames repeat their
# neighbours far more than the spectrum's do, and would otherwise be divided too finely.
_REDUNDANCY = {"f0": 2.0, "aperiodicity": 6.0}
_MONOPHONES = Growth(mdl_factor=0.2, least_examples=2, fields=(PHONE,), stream_scales=_REDUNDANCY)
_MONOPHONE_PASSES = 2
_UTTERANCE_FIELDS = (FIELD["syls"], FIELD["words"], FIELD["phrases"])
_MOST_EASING = 0.4
_LEAST_PAUSES = 5


@dataclass(frozen=True)
class Trained:
    """Models, and the corpus as they segment it."""

    models: Models
    utterances: list[Segmented]

    @property
    def is_small(self) -> bool:
        """Whether there is less speech than the trees need."""
        return sum(utterance.frames for utterance in self.utterances) < AMPLE_FRAMES


def train(
    trainer: Trainer, settings: AnalysisSettings, classes: PhoneClasses, config: TrainingConfig
) -> Trained:
    """Train monophones, cluster and re-estimate twice, and then add the remaining models."""
    streams = trainer.cluster(partial(_even_statistics, trainer.observer), _MONOPHONES)
    models = Models(trainer.questions, streams, settings.sample_rate, settings.alpha)
    models = monophones = trainer.reestimate(models, _MONOPHONE_PASSES)
    growth = tree_growth(trainer, config)
    for _ in range(2):
        models = trainer.recluster(models, growth)
        models = trainer.reestimate(models, config.iterations)
    models = train_densities(trainer, models, config)
    if config.duration_hmm:
        durations = train_duration_hmm(trainer, monophones, growth)
        models = replace(models, streams={**models.streams, **durations})
    return complete(trainer, models, classes, config)


def complete(
    trainer: Trainer, models: Models, classes: PhoneClasses, config: TrainingConfig
) -> Trained:
    """Segment with trained state models; add durations, joins, global variance and pauses."""
    segmented = segment_corpus(trainer, models, classes)
    trainer = replace(trainer, utterances=segmented)
    streams: dict[str, Stream] = {
        **models.streams,
        **trainer.cluster(cast(Measure, boundary_statistics), tree_growth(trainer, config)),
        **trainer.cluster(partial(variance_statistics, trainer.observer), _variance_growth(config)),
    }
    return Trained(replace(models, streams=streams, pauses=usual_pauses(segmented)), segmented)


def tree_growth(trainer: Trainer, config: TrainingConfig) -> Growth:
    """The MDL criterion. Its penalty is lowered for a small corpus, to keep the phones apart."""
    share = sum(utterance.frames for utterance in trainer.utterances) / AMPLE_FRAMES
    easing = min(max(share**0.6, _MOST_EASING), 1) if config.ease_mdl else 1
    scales = _REDUNDANCY | {"spectrum": min(config.spectrum_mdl_share / easing, 1)}
    return Growth(config.mdl_factor * easing, stream_scales=scales, by_phone=config.tree_per_phone)


def segment_corpus(trainer: Trainer, models: Models, classes: PhoneClasses) -> list[Segmented]:
    """Every utterance, divided into states and halves."""
    work = partial(_segment_shard, models, classes, trainer.observer)
    return list(chain.from_iterable(trainer.workers.map(work, trainer.shards, "Aligning states")))


def usual_pauses(utterances: Sequence[Utterance]) -> dict[str, float]:
    """The median pause at each kind of punctuation at which the speaker paused often enough."""
    heard: dict[Boundary, list[float]] = {}
    for boundary, seconds in chain.from_iterable(utterance.pauses for utterance in utterances):
        heard.setdefault(boundary, []).append(seconds)
    return {
        boundary.name.lower(): median(seconds)
        for boundary, seconds in sorted(heard.items())
        if boundary >= Boundary.COMMA and len(seconds) >= _LEAST_PAUSES
    }


def _variance_growth(config: TrainingConfig) -> Growth:
    factor = config.mdl_factor if config.context_dependent_variance else float("inf")
    return Growth(factor, least_examples=30, fields=_UTTERANCE_FIELDS)


def _even_statistics(observer: Observer, utterance: Utterance) -> Statistics:
    return state_statistics(observer(utterance), even_posterior(utterance))


def _segment_shard(
    models: Models, classes: PhoneClasses, observer: Observer, shard: Sequence[Utterance]
) -> list[Segmented]:
    return [segment(models, classes, observer, utterance) for utterance in shard]
