"""Flat-start training of the aligner, from transcripts alone, by Viterbi re-estimation.

Single-state monophones come first, then three-state monophones with mixtures, and then tied-state
triphones; see Young, Odell and Woodland, "Tree-Based State Tying for High Accuracy Acoustic
Modelling" (1994).
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Floats
from unitsel.errors import InputError
from unitsel.models.network import Layer
from unitsel.models.streams import SELECTION_CEPSTRA
from unitsel.models.trees import merged
from unitsel.text.contexts import FIELD
from unitsel.text.utterance import PAUSE, Word
from voicebuild.alignment.aligner import (
    STATES,
    Aligner,
    Monophones,
    Path,
    TiedTriphones,
    as_contexts,
    observe,
)
from voicebuild.alignment.classes import derive_classes
from voicebuild.alignment.network import Network, Triphone, build_network
from voicebuild.analysis.features import Features
from voicebuild.analysis.stage import Analysed
from voicebuild.dsp.speech import is_loud
from voicebuild.execution.workers import Workers, batches
from voicebuild.training.clustering import Growth, grow_tree
from voicebuild.training.gmm import Mixtures
from voicebuild.training.moments import COUNT, SUMS, mean_and_variance, moments_of, summed_by
from voicebuild.training.questions import PhoneClasses, make_questions

_SINGLE_STATE_PASSES, _MONOPHONE_PASSES, _PASSES_AFTER_SPLIT = 6, 4, 2
_TRIPHONE_FIELDS = (FIELD["phone"], FIELD["l_phone"], FIELD["r_phone"])
_TRIPHONE_GROWTH = Growth(mdl_factor=1.0, least_examples=1, fields=_TRIPHONE_FIELDS)
_WIDTH = SUMS + 2 * 3 * SELECTION_CEPSTRA


class Transcribed(NamedTuple):
    """A recording and its words."""

    source: Analysed
    words: tuple[Word, ...]


class Example(NamedTuple):
    """Words, and a function that loads their 10 ms frames of 13 cepstra with dynamics."""

    frames: Callable[[], Floats]
    words: tuple[Word, ...]

    @classmethod
    def of(cls, item: Transcribed, view: Layer | None = None) -> "Example":
        """A recording, as an aligner with this ``view`` observes it."""
        return cls(partial(_frames, item.source, view), item.words)


@dataclass(frozen=True)
class TrainedAligner:
    """The final aligner; the monophones, against which its fit is judged; and the phone classes."""

    aligner: Aligner
    monophones: Mixtures
    classes: PhoneClasses


_Shard = Sequence[tuple[Callable[[], Floats], Network]]


def train_aligner(
    sample: Sequence[Example],
    phones: Sequence[str],
    classes: PhoneClasses,
    components: int,
    workers: Workers,
) -> TrainedAligner:
    """Viterbi training on ``sample``. If there are no ``classes``, they come from the audio."""
    shards = shards_of(sample)
    aligner, counts = train_monophones(sample, shards, phones, workers)
    if not classes:
        vowels = {s.nucleus for _, words in sample for w in words for s in w.pronunciations[0]}
        classes = {**derive_classes(phones, _sounds(aligner.mixtures)), "vowel": frozenset(vowels)}
    aligner = _grow_mixtures(aligner, counts, 2, shards, workers)
    triphones = _tie_triphones(aligner, classes, shards, workers)
    triphones, counts = reestimate(triphones, shards, 1, workers)
    triphones = _grow_mixtures(triphones, counts, components, shards, workers)
    return TrainedAligner(triphones, aligner.mixtures, classes)


def train_monophones(
    sample: Sequence[Example], shards: Sequence[_Shard], phones: Sequence[str], workers: Workers
) -> tuple[Aligner, Floats]:
    """Three-state monophones from a uniform segmentation, and each state's occupancy."""
    tying = Monophones({phone: number for number, phone in enumerate([PAUSE, *phones])})
    parts = workers.map(partial(_uniform_moments, tying), batches(sample, 50))
    aligner = Aligner(tying, _single_state(np.sum(list(parts), axis=0)[:, None]))
    aligner, _ = reestimate(aligner, shards, _SINGLE_STATE_PASSES, workers, _single_state)
    return reestimate(aligner, shards, _MONOPHONE_PASSES, workers)


def phones_of(words: Iterable[Word]) -> list[str]:
    """The phones of every pronunciation, in order."""
    syllables = (s for word in words for own in word.pronunciations for s in own)
    return sorted({phone for syllable in syllables for phone in syllable.phones})


def shards_of(sample: Sequence[Example]) -> Sequence[_Shard]:
    """The tasks of a pass of ``reestimate``."""
    return batches([(item.frames, build_network(item.words)) for item in sample], 50)


def _frames(source: Analysed, view: Layer | None) -> Floats:
    return observe(Features.load(source.features), view=view)


def _uniform_moments(tying: Monophones, sample: Sequence[Example]) -> Floats:
    """The moments of a uniform segmentation, in which the quiet frames go to the pause."""
    moments = np.zeros((STATES * len(tying.numbers), _WIDTH))
    for load, words in sample:
        frames = load()
        loud = is_loud(frames)
        spoken = tying.tie([("", phone, "") for word in words for phone in word.phones]).ravel()
        states = np.arange(len(frames)) % STATES
        evenly_spaced = np.arange(loud.sum()) * len(spoken) // max(loud.sum(), 1)
        states[loud] = spoken[evenly_spaced]
        moments += summed_by(states, moments_of(frames), len(moments))
    return moments


def _single_state(moments: Floats) -> Mixtures:
    """Single-state monophones with no dynamic features, so that none can model a transition.

    A phone's three states share one Gaussian, and so only set its minimum duration.
    """
    pooled = moments.reshape(-1, STATES, *moments.shape[1:]).sum(axis=1)
    mixtures = Mixtures.estimate(np.repeat(pooled, STATES, axis=0))
    static = np.arange(mixtures.mean.shape[2]) < SELECTION_CEPSTRA
    return Mixtures(
        mixtures.weight, mixtures.mean * static, np.where(static, mixtures.variance, 1e4)
    )


def reestimate(
    aligner: Aligner,
    shards: Sequence[_Shard],
    passes: int,
    workers: Workers,
    estimate: Callable[[Floats], Mixtures] = Mixtures.estimate,
) -> tuple[Aligner, Floats]:
    """Viterbi re-estimation. It also returns the occupancy of each mixture component."""
    for _ in range(passes):
        moments = np.sum(list(workers.map(partial(_mixture_moments, aligner), shards)), axis=0)
        if not moments.any():
            raise InputError("no recording fits its transcript; check that they belong together")
        aligner = replace(aligner, mixtures=estimate(moments))
    return aligner, moments[..., COUNT]


def _grow_mixtures(
    aligner: Aligner, counts: Floats, components: int, shards: Sequence[_Shard], workers: Workers
) -> Aligner:
    while 2 * counts.shape[1] <= components:
        aligner = replace(aligner, mixtures=aligner.mixtures.split(counts))
        aligner, counts = reestimate(aligner, shards, _PASSES_AFTER_SPLIT, workers)
    return aligner


def _tie_triphones(
    aligner: Aligner, classes: PhoneClasses, shards: Sequence[_Shard], workers: Workers
) -> Aligner:
    seen: dict[Triphone, Floats] = {}
    for part in workers.map(partial(_triphone_moments, aligner), shards):
        seen |= {triphone: seen.get(triphone, 0) + rows for triphone, rows in part.items()}
    contexts, moments = as_contexts(list(seen)), np.array(list(seen.values()))
    questions = make_questions([contexts], classes)
    floor = 0.05 * mean_and_variance(moments.sum(axis=(0, 1)))[1] + 1e-8
    codes = questions.encode(contexts)
    trees = [
        grow_tree(codes, moments[:, state].copy(), questions, floor, _TRIPHONE_GROWTH)
        for state in range(STATES)
    ]
    leaves = np.concatenate([leaves for _, leaves in trees])
    tying = TiedTriphones(questions, merged([tree for tree, _ in trees]))
    return Aligner(tying, Mixtures.estimate(leaves[:, None]))


def _paths(aligner: Aligner, shard: _Shard) -> Iterator[tuple[Network, Floats, Path]]:
    for load, network in shard:
        frames = load()
        if path := aligner.align(network, frames):
            yield network, frames, path


def _mixture_moments(aligner: Aligner, shard: _Shard) -> Floats:
    moments = np.zeros((*aligner.mixtures.weight.shape, _WIDTH))
    for _, frames, path in _paths(aligner, shard):
        aligner.mixtures.accumulate(frames, path.mixtures, moments)
    return moments


def _triphone_moments(aligner: Aligner, shard: _Shard) -> dict[Triphone, Floats]:
    seen: dict[Triphone, Floats] = {}
    for network, frames, path in _paths(aligner, shard):
        nodes, visit = np.unique(path.nodes, return_inverse=True)
        moments = summed_by(STATES * visit + path.states, moments_of(frames), STATES * len(nodes))
        for node, rows in zip(nodes, moments.reshape(-1, STATES, _WIDTH), strict=True):
            seen[network.triphones[node]] = seen.get(network.triphones[node], 0) + rows
    return seen


def _sounds(monophones: Mixtures) -> Floats:
    """Each phone's state means, in standard deviations, without the pause."""
    scaled = monophones.mean[:, 0] / np.sqrt(monophones.variance[:, 0].mean(axis=0))
    return scaled.reshape(-1, STATES * scaled.shape[1])[1:]
