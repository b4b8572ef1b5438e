"""Whether a recording says its transcript.

A recording's misfit is a log-likelihood ratio for each frame of speech. It compares the best state
in each frame, chosen freely, with the forced alignment to the transcript. It is held to two limits.

- The absolute one holds even where most of a corpus is wrong. Decoys, which are recordings with
  another's transcript, show how badly a wrong text fits this speaker in this room. The right text
  fits far better than that.
- The relative one finds a recording that is only partly wrong. It is an outlier among those that
  pass the first, by their median and median absolute deviation (MAD).
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from voicebuild.alignment.aligner import Aligner
from voicebuild.alignment.flat_start import TrainedAligner, Transcribed
from voicebuild.alignment.network import build_network
from voicebuild.alignment.utterances import cut_utterances, spoken_words
from voicebuild.analysis.features import Features
from voicebuild.analysis.utterance import Utterance

_DECOYS = 30
# Even in loud noise the right text has under half a decoy's misfit. An aligner that was trained on
# wrong texts fits them a little, but not as well as this.
_MOST_OF_DECOY = 0.55
_MISFIT_DEVIATIONS, _LEAST_MISFIT_EXCESS = 6.0, 2.5


class Match(NamedTuple):
    """A recording's utterances under some transcript, and how badly that fits."""

    utterances: list[Utterance]
    misfit: float


def align_recording(aligner: Aligner, item: Transcribed) -> tuple[list[Utterance], float]:
    """A recording's utterances and log-likelihood; none and minus infinity if nothing fits."""
    network = build_network(item.words)
    path = aligner.align(network, aligner.observe(Features.load(item.source.features)))
    if path is None:
        return [], -np.inf
    spoken = spoken_words(item.words, network, path, aligner.step)
    return list(cut_utterances(item.source, spoken)), path.log_likelihood


def match(trained: TrainedAligner, item: Transcribed) -> Match:
    """Align a recording, and measure its misfit."""
    utterances, forced = align_recording(trained.aligner, item)
    frames = trained.aligner.observe(Features.load(item.source.features))
    free = trained.monophones.scores(frames).max(axis=1).sum()
    return Match(utterances, float(free - forced) / _speech_frames(utterances, trained.aligner))


def decoys_of(items: Sequence[Transcribed]) -> list[Transcribed]:
    """Some of the recordings, each with the other text that is next shorter than its own."""
    ordered = sorted(items, key=lambda item: sum(len(word.phones) for word in item.words))
    decoys = [b._replace(words=a.words) for a, b in pairwise(ordered) if a.words != b.words]
    return decoys[:: len(decoys) // _DECOYS + 1]


def misfit_limit(misfits: Sequence[float], decoys: Sequence[float]) -> float:
    """The most that a recording may misfit, given the misfits of a corpus and of some decoys."""
    finite = [misfit for misfit in decoys if np.isfinite(misfit)]
    bound = _MOST_OF_DECOY * np.median(finite) if finite else np.finfo(float).max
    if not (passed := [misfit for misfit in misfits if misfit <= bound]):
        return float(bound)
    median = np.median(passed)
    deviation = 1.4826 * np.median(np.abs(np.subtract(passed, median)))
    return float(min(bound, median + max(_MISFIT_DEVIATIONS * deviation, _LEAST_MISFIT_EXCESS)))


def _speech_frames(utterances: Sequence[Utterance], aligner: Aligner) -> float:
    frames = sum(np.diff(u.boundaries)[u.word_of >= 0].sum() for u in utterances)
    return max(int(frames), 1) / aligner.step
