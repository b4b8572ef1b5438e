"""What the network learns from: each phone's answers, and the moments of each of its states."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from unitsel.arrays import Bools, Floats, Ints
from unitsel.models.dynamics import with_dynamics
from unitsel.models.questions import Questions
from unitsel.models.streams import STATES
from voicebuild.analysis.features import Features
from voicebuild.training.moments import moments_of
from voicebuild.training.segmentation import Segmented

_PAUSE_WEIGHT = 0.1  # Pauses are timed by rule, and their lengths say little about speech.


@dataclass(frozen=True, eq=False)
class Example:
    """An utterance, with the state alignment that the HSMMs gave it.

    Attributes:
        packed_answers: (phones, bytes) every question's answer, a bit each.
        moments: For each stream, (phones, trees, width) rows as in ``training.moments``.
        durations: (phones, states) frames.
        trajectory: (frames, n) the static features of the first stream. Log F0 is interpolated
            through unvoiced frames.
    """

    packed_answers: NDArray[np.uint8]
    moments: Mapping[str, Floats]
    durations: Ints
    trajectory: Floats

    @classmethod
    def of_prosody(cls, utterance: Segmented, features: Features, asked: Questions) -> "Example":
        """An utterance's F0 and durations."""
        durations, log_f0 = utterance.state_durations, features.log_f0[:, None]
        halves = utterance.lengths.sum(axis=2)
        halves_and_whole = np.column_stack([halves, halves.sum(axis=1)])
        weight = np.where(utterance.word_of >= 0, 1, _PAUSE_WEIGHT)[:, None, None]
        moments = {
            "f0": _state_moments(log_f0, durations, features.voiced),
            "state_duration": weight * moments_of(durations.astype(float))[:, None],
            "phone_duration": weight * moments_of(halves_and_whole)[:, None],
        }
        return cls(_packed_answers(utterance, asked), moments, durations, log_f0.copy())

    @classmethod
    def of_spectrum(cls, utterance: Segmented, features: Features, asked: Questions) -> "Example":
        """An utterance's mel-cepstra."""
        durations = utterance.state_durations
        moments = _state_moments(features.spectrum, durations).astype(np.float32)
        moments[utterance.word_of < 0] *= _PAUSE_WEIGHT
        answers = _packed_answers(utterance, asked)
        return cls(answers, {"spectrum": moments}, durations, features.spectrum)

    def answers(self, questions: int) -> Bools:
        """(phones, questions)."""
        return np.unpackbits(self.packed_answers, axis=1, count=questions).view(bool)


def _packed_answers(utterance: Segmented, questions: Questions) -> NDArray[np.uint8]:
    return np.packbits(questions.answer(utterance.contexts), axis=1)


def _state_moments(static: Floats, durations: Ints, voiced: Bools | None = None) -> Floats:
    starts = np.cumsum(durations) - durations.ravel()
    of_states = np.add.reduceat(moments_of(with_dynamics(static), voiced), starts)
    return of_states.reshape(len(durations), STATES, -1)
