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
from typing import NamedTuple

import numpy as np

from unitsel.text.utterance import Word
from voicebuild.alignment.aligner import Aligner
from voicebuild.alignment.flat_start import TrainedAligner, Transcribed
from voicebuild.alignment.network import build_network
from voicebuild.alignment.utterances import cut_utterances, spoken_words
from voicebuild.analysis.features import Features
from voicebuild.analysis.utterance import Utterance

_DECOYS = 30
_MOST_SHARED = 0.25  # Of a recording's phones, in words that its decoy has too.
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
    """Some of the recordings, each with the next shorter text that is unlike its own.

    There are none if the texts are all alike, as a talking clock's are.
    """
    ordered, decoys = sorted(items, key=lambda item: _phone_count(item.words)), []
    for place in range(1, len(ordered), len(ordered) // _DECOYS + 1):
        own, shorter = ordered[place], (item.words for item in reversed(ordered[:place]))
        if words := next((text for text in shorter if _is_unlike(own.words, text)), None):
            decoys.append(own._replace(words=words))
    return decoys


def misfit_limit(misfits: Sequence[float], decoys: Sequence[float]) -> float:
    """The most that a recording may misfit, given the misfits of a corpus and of some decoys."""
    finite = [misfit for misfit in decoys if np.isfinite(misfit)]
    bound = _MOST_OF_DECOY * np.median(finite) if finite else np.finfo(float).max
    if not (passed := [misfit for misfit in misfits if misfit <= bound]):
        return float(bound)
    median = np.median(passed)
    deviation = 1.4826 * np.median(np.abs(np.subtract(passed, median)))
    return float(min(bound, median + max(_MISFIT_DEVIATIONS * deviation, _LEAST_MISFIT_EXCESS)))


def _is_unlike(words: Sequence[Word], others: Sequence[Word]) -> bool:
    said = {word.phones for word in others}
    shared = [word for word in words if word.phones in said]
    return _phone_count(shared) <= _MOST_SHARED * _phone_count(words)


def _phone_count(words: Sequence[Word]) -> int:
    return sum(len(word.phones) for word in words)


def _speech_frames(utterances: Sequence[Utterance], aligner: Aligner) -> float:
    frames = sum(np.diff(u.boundaries)[u.word_of >= 0].sum() for u in utterances)
    return max(int(frames), 1) / aligner.step
