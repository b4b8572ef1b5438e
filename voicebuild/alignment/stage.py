"""Forced alignment of a corpus, which also finds the recordings that do not say their text.

Such a recording is tried against the neighbouring prompts, and rejected if it says none of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from unitsel.config.building import AlignmentConfig
from unitsel.frames import frames_in
from unitsel.text.frontend import Frontend
from voicebuild.alignment.flat_start import (
    Example,
    TrainedAligner,
    Transcribed,
    phones_of,
    train_aligner,
)
from voicebuild.alignment.lag import change_profile, measure_lag, without_lag
from voicebuild.alignment.matching import Match, decoys_of, match, misfit_limit
from voicebuild.analysis.stage import Analysed
from voicebuild.analysis.utterance import Utterance
from voicebuild.corpus.order import OFFSETS, Script
from voicebuild.corpus.records import Recording, Rejection
from voicebuild.execution.workers import Workers
from voicebuild.training.questions import PhoneClasses

AlignerMaker = Callable[[Sequence[Transcribed]], TrainedAligner]

MISMATCH = "the audio does not match the transcript"

_SAMPLE_FRAMES = frames_in(40 * 60)  # The aligner trains on about this much,
_SHORT_FRAMES = frames_in(15)  # and on short recordings if it can, where a flat start is nearer.
_LAG_UTTERANCES = 200
_MOST_UNNOTICED = 0.05  # An aligner that learnt from a greater share of wrong texts learns again.


@dataclass(frozen=True)
class Aligned:
    """A corpus's utterances. Each recording has some, or else a rejection."""

    utterances: list[Utterance]
    rejected: list[Rejection]
    classes: PhoneClasses


def align_corpus(
    sources: Sequence[Analysed],
    script: Script,
    frontend: Frontend,
    config: AlignmentConfig,
    workers: Workers,
    make_aligner: AlignerMaker | None = None,
) -> Aligned:
    """Align every recording, by default with an aligner that is trained from a flat start."""
    read = partial(_transcribed, frontend, config)
    items, rejected = [], []
    for source in sources:
        if isinstance(item := read(source, source.recording), str):
            rejected.append(Rejection(source.recording.name, item))
        else:
            items.append(item)
    if not items:
        return Aligned([], rejected, frontend.phone_classes)

    def neighbours(item: Transcribed) -> list[Transcribed]:
        own = item.source.recording
        shifted = (script.shifted(own, n) for n in OFFSETS if n != own.prompt_offset)
        others = (read(item.source, recording) for recording in shifted if recording)
        return [other for other in others if not isinstance(other, str)]

    train = make_aligner or partial(_flat_start, items, frontend.phone_classes, config, workers)
    trained = train(_sample(items))
    found = _matched(trained, items, neighbours, config, workers)
    confirmed = sum(best is own for own, (best, _) in zip(items, found, strict=True))
    trusted = [best for best, _ in found if best]
    if trusted and confirmed < (1 - _MOST_UNNOTICED) * len(items):
        trained = train(_sample(trusted))
        found = _matched(trained, items, neighbours, config, workers)

    names = (item.source.recording.name for item in items)
    rejected += [Rejection(n, MISMATCH) for n, own in zip(names, found, strict=True) if not own[0]]
    utterances = [utterance for _, own in found for utterance in own]
    sample = utterances[:: max(1, len(utterances) // _LAG_UTTERANCES)]
    lag = measure_lag(map(change_profile, sample))
    return Aligned([without_lag(u, lag) for u in utterances], rejected, trained.classes)


def _transcribed(
    frontend: Frontend, config: AlignmentConfig, source: Analysed, recording: Recording
) -> Transcribed | str:
    """A source with the text of ``recording``, or why that cannot be used."""
    words = frontend.transcript(recording.text)
    if unknown := [word.text for word in words if word.guessed and config.skip_unknown_words]:
        return f"unknown word: {unknown[0]}"
    return Transcribed(replace(source, recording=recording), words) if words else MISMATCH


def _flat_start(
    corpus: Sequence[Transcribed],
    classes: PhoneClasses,
    config: AlignmentConfig,
    workers: Workers,
    sample: Sequence[Transcribed],
) -> TrainedAligner:
    """An aligner for all the phones of a corpus, from a sample of it."""
    phones = phones_of(word for item in (*corpus, *sample) for word in item.words)
    return train_aligner(list(map(Example.of, sample)), phones, classes, config.mixtures, workers)


def _matched(
    trained: TrainedAligner,
    items: Sequence[Transcribed],
    neighbours: Callable[[Transcribed], list[Transcribed]],
    config: AlignmentConfig,
    workers: Workers,
) -> list[tuple[Transcribed | None, list[Utterance]]]:
    """Each recording with the text that it says and its utterances, or else None and none."""
    matches = list(workers.map_in_batches(partial(match, trained), items))
    decoys = decoys_of(items) if config.decoy_test else []
    wrong = workers.map_in_batches(partial(match, trained), decoys)
    limit = misfit_limit([own.misfit for own in matches], [own.misfit for own in wrong])

    doubted = [n for n, own in enumerate(matches) if own.misfit > limit]
    trials = [(n, other) for n in doubted for other in neighbours(items[n])]
    tried = workers.map_in_batches(partial(match, trained), [other for _, other in trials])
    best: list[tuple[Transcribed, Match]] = list(zip(items, matches, strict=True))
    for (n, other), own in zip(trials, tried, strict=True):
        if own.misfit < best[n][1].misfit:
            best[n] = other, own
    return [(item, own.utterances) if own.misfit <= limit else (None, []) for item, own in best]


def _sample(items: list[Transcribed]) -> list[Transcribed]:
    short = [item for item in items if item.source.frames <= _SHORT_FRAMES]
    pool = short if 2 * len(short) >= len(items) else items
    share = min(1, _SAMPLE_FRAMES / sum(item.source.frames for item in pool))
    return [pool[int(place)] for place in np.arange(0, len(pool), 1 / share)]
