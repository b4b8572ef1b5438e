"""Forced alignment of a new speaker's recordings with the base voice's models.

The models are first shifted to the speaker's mean spectrum and log F0, which needs no alignment.
Alignment and adaptation then alternate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from statistics import mode

from unitsel.arrays import Ints
from unitsel.errors import InputError
from unitsel.models.streams import Models
from unitsel.text.contexts import PHONE, Context, phones_in_context
from voicebuild.adaptation.centring import centred, sampled
from voicebuild.adaptation.speaker import ROUGH, adapt_states
from voicebuild.alignment.aligner import Aligner, TiedTriphones
from voicebuild.alignment.flat_start import TrainedAligner, Transcribed
from voicebuild.alignment.matching import align_recording
from voicebuild.alignment.network import Triphone
from voicebuild.analysis.features import Features
from voicebuild.analysis.utterance import Utterance
from voicebuild.execution.workers import batches
from voicebuild.training.questions import PhoneClasses
from voicebuild.training.trainer import Trainer

_ROUNDS = 3


def adapted_aligner(
    trainer: Trainer, base: Models, classes: PhoneClasses, sample: Sequence[Transcribed]
) -> TrainedAligner:
    """An aligner for the speaker of ``sample``. The trainer's own utterances are not used."""
    sample = sampled(sample)
    contexts = [phone.context for item in sample for phone in phones_in_context(item.words)]
    tying = _InUsualContexts.among(contexts, base)
    models = centred(base, contexts, [Features.load(item.source.features) for item in sample])
    for _ in range(_ROUNDS):
        work = partial(_align, _aligner(models, tying))
        utterances = list(chain.from_iterable(trainer.workers.map(work, batches(sample, 10))))
        if not utterances:
            raise InputError("no recording fits its transcript; check that they belong together")
        models = adapt_states(replace(trainer, utterances=utterances), base, models, ROUGH)
    aligner = _aligner(models, tying)
    return TrainedAligner(aligner, aligner.mixtures, classes)


@dataclass(frozen=True)
class _InUsualContexts(TiedTriphones):
    """Fills the fields beyond a triphone with their commonest values for its phone.

    Left empty, they would lead to the leaves of rare contexts.
    """

    usual: Mapping[str, Context]
    otherwise: Context

    @classmethod
    def among(cls, contexts: Sequence[Context], models: Models) -> "_InUsualContexts":
        phones = {context[PHONE] for context in contexts}
        usual = {p: _commonest([c for c in contexts if c[PHONE] == p]) for p in phones}
        return cls(models.questions, models.streams["spectrum"].forest, usual, _commonest(contexts))

    def tie(self, triphones: Sequence[Triphone]) -> Ints:
        contexts = []
        for triphone in triphones:
            usual = self.usual.get(triphone[1], self.otherwise)
            contexts.append((*usual[: PHONE - 1], *triphone, *usual[PHONE + 2 :]))
        return self.forest.leaves(self.questions.answer(contexts))


def _commonest(contexts: Sequence[Context]) -> Context:
    return tuple(map(mode, zip(*contexts, strict=True)))


def _aligner(models: Models, tying: TiedTriphones) -> Aligner:
    """Variances are smoothed half-way to their mean, since narrow ones suit only one speaker."""
    plain = Aligner.from_models(models)
    variance = (plain.mixtures.variance + plain.mixtures.variance.mean(axis=0)) / 2
    return replace(plain, tying=tying, mixtures=replace(plain.mixtures, variance=variance))


def _align(aligner: Aligner, items: Sequence[Transcribed]) -> list[Utterance]:
    return [utterance for item in items for utterance in align_recording(aligner, item)[0]]
