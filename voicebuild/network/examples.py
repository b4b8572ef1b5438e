"""What the network learns from: each phone's answers, and the moments of each of its states."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from unitsel.arrays import Bools, Floats, Ints
from unitsel.models.dynamics import with_dynamics
from unitsel.models.questions import Questions
from unitsel.models.streams import STATES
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
        log_f0: (frames, 1), interpolated through unvoiced frames.
    """

    packed_answers: NDArray[np.uint8]
    moments: Mapping[str, Floats]
    durations: Ints
    log_f0: Floats

    @classmethod
    def of(cls, utterance: Segmented, questions: Questions) -> "Example":
        """Summarise an utterance's features."""
        features, durations = utterance.features(), utterance.state_durations
        log_f0 = features.log_f0[:, None]
        starts = np.cumsum(durations) - durations.ravel()
        of_states = np.add.reduceat(moments_of(with_dynamics(log_f0), features.voiced), starts)
        halves = utterance.lengths.sum(axis=2)
        halves_and_whole = np.column_stack([halves, halves.sum(axis=1)])
        weight = np.where(utterance.word_of >= 0, 1, _PAUSE_WEIGHT)[:, None, None]
        moments = {
            "f0": of_states.reshape(len(durations), STATES, -1),
            "state_duration": weight * moments_of(durations.astype(float))[:, None],
            "phone_duration": weight * moments_of(halves_and_whole)[:, None],
        }
        answers = questions.answer(utterance.contexts)
        return cls(np.packbits(answers, axis=1), moments, durations, log_f0.copy())

    def answers(self, questions: int) -> Bools:
        """(phones, questions)."""
        return np.unpackbits(self.packed_answers, axis=1, count=questions).view(bool)
