"""The aligner's acoustic model, a monophone or tied-triphone GMM-HMM, and forced alignment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.models.dynamics import with_dynamics
from unitsel.models.network import Layer
from unitsel.models.questions import Questions
from unitsel.models.streams import SELECTION_CEPSTRA, Models, selection_dimensions
from unitsel.models.trees import Forest
from unitsel.text.contexts import ABSENT, FIELDS, Context
from voicebuild.alignment.decoder import decode
from voicebuild.alignment.network import Network, Triphone
from voicebuild.analysis.features import Features
from voicebuild.training.gmm import Mixtures

STATES, STEP = 3, 2  # A flat-start aligner has three states a phone, and frames of 10 ms.


@dataclass(frozen=True)
class Monophones:
    """Context-independent models: each phone has states of its own."""

    numbers: dict[str, int]
    states: int = STATES

    def tie(self, triphones: Sequence[Triphone]) -> Ints:
        """The mixture of each state of each triphone: (triphones, states)."""
        first = np.array([self.states * self.numbers[phone] for _, phone, _ in triphones])
        return first[:, None] + np.arange(self.states)


@dataclass(frozen=True)
class TiedTriphones:
    """Tied-state triphones: a decision tree for each state chooses its mixture."""

    questions: Questions
    forest: Forest

    def tie(self, triphones: Sequence[Triphone]) -> Ints:
        """The mixture of each state of each triphone: (triphones, states)."""
        return self.forest.leaves(self.questions.answer(as_contexts(triphones)))


@dataclass(frozen=True, eq=False)
class Path:
    """For each of the aligner's frames: its node, its state in the node, and its mixture."""

    nodes: Ints
    states: Ints
    mixtures: Ints
    log_likelihood: float


@dataclass(frozen=True)
class Aligner:
    """A GMM-HMM. Each of its frames is the mean of ``step`` analysis frames.

    Attributes:
        view: Takes a frame's cepstra to the 13 that are modelled, if those are not its first 13.
    """

    tying: Monophones | TiedTriphones
    mixtures: Mixtures
    step: int = STEP
    view: Layer | None = None

    @classmethod
    def from_models(cls, models: Models) -> "Aligner":
        """An aligner made of a voice's mel-cepstral stream."""
        stream = models.streams["spectrum"]
        used = selection_dimensions(stream)
        mean, variance = stream.mean[:, None, used], stream.variance[:, None, used]
        mixtures = Mixtures(np.ones((len(mean), 1)), mean, variance)
        return cls(TiedTriphones(models.questions, stream.forest), mixtures, step=1)

    def observe(self, features: Features) -> Floats:
        """The frames that it aligns."""
        return observe(features, self.step, self.view)

    def align(self, network: Network, frames: Floats) -> Path | None:
        """The Viterbi path for frames from ``observe``, if there is one."""
        tied = self.tying.tie(network.triphones)
        found = decode(network, tied, self.mixtures, frames)
        if found is None:
            return None
        nodes, states = np.divmod(found[0], tied.shape[1])
        return Path(nodes, states, tied[nodes, states], found[1])


def observe(features: Features, step: int = STEP, view: Layer | None = None) -> Floats:
    """13 cepstra with their dynamics, ``step`` frames at a time: (frames // step, 39)."""
    count = len(features.spectrum) // step
    spectrum = features.spectrum[: count * step]
    cepstra = view(spectrum) if view else spectrum[:, :SELECTION_CEPSTRA]
    return with_dynamics(cepstra.reshape(count, step, -1).mean(axis=1, dtype=np.float32))


def as_contexts(triphones: Sequence[Triphone]) -> list[Context]:
    """Triphones as full-context labels, in which every other field is absent."""
    rest = (ABSENT,) * (len(FIELDS) - 4)
    return [(ABSENT, *triphone, *rest) for triphone in triphones]
