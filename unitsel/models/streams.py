"""A voice's statistical models: for each stream, trees with a Gaussian at every leaf."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.models.questions import Questions
from unitsel.models.trees import Forest, merged
from unitsel.text.contexts import Context

STATES = 5
SELECTION_CEPSTRA = 13

Leaves = Mapping[str, Ints]
"""For each stream, the leaf of every phone in every tree: (phones, trees)."""


@dataclass(frozen=True, eq=False)
class Stream:
    """Diagonal multi-space Gaussians, tied by trees.

    Attributes:
        mean, variance: (leaves, dimensions).
        voiced: (leaves,) the weight of the Gaussian's space; 1 in streams that have no other.
    """

    forest: Forest
    mean: Floats
    variance: Floats
    voiced: Floats


@dataclass(frozen=True, eq=False)
class Models:
    """Context-dependent hidden semi-Markov models, and what their features mean.

    ==============  =====  ===========================================================
    stream          trees  dimensions
    ==============  =====  ===========================================================
    spectrum        5      coefficients, with dynamics
    f0              5      log F0, with dynamics; multi-space
    aperiodicity    5      five bands, with dynamics
    state_duration  1      frames in each of the five states
    phone_duration  1      frames in the left half, the right half and the whole phone
    spectrum_join   2      step in 13 cepstra into the left and into the right half
    f0_join         2      the same step in log F0; multi-space
    spectrum_gv     1      variance of each coefficient over an utterance
    f0_gv           1      variance of log F0 over an utterance
    ==============  =====  ===========================================================

    Attributes:
        alpha: The frequency warping of the spectrum.
        spectrum_kind: ``mcep`` for mel-cepstra, ``lsp`` for log gain and line spectral pairs.
        pauses: The speaker's usual seconds of silence, by the lower-case name of a ``Boundary``.
    """

    questions: Questions
    streams: Mapping[str, Stream]
    sample_rate: int
    alpha: float
    spectrum_kind: str = "mcep"
    pauses: Mapping[str, float] = field(default_factory=dict)

    def leaves(self, contexts: Sequence[Context]) -> Leaves:
        """Take some phones down every tree."""
        found = self._forest.leaves(self.questions.answer(contexts))
        result, tree = {}, 0
        for name, stream in self.streams.items():
            count = len(stream.forest.roots)
            result[name] = found[:, tree : tree + count] - self._forest.first_leaves[tree]
            tree += count
        return result

    @cached_property
    def usual_f0(self) -> float:
        """The speaker's middle pitch in hertz: the median of the voiced leaves."""
        f0 = self.streams["f0"]
        voiced = np.sort(f0.mean[f0.voiced >= min(0.5, f0.voiced.max()), 0])
        return float(np.exp(voiced[len(voiced) // 2].clip(3, 7)))

    @cached_property
    def _forest(self) -> Forest:
        return merged([stream.forest for stream in self.streams.values()])


def selection_dimensions(spectrum: Stream) -> Ints:
    """Where the spectrum stream keeps the 13 cepstra of selection, with their dynamics."""
    size = spectrum.mean.shape[1] // 3
    return (size * np.arange(3)[:, None] + np.arange(SELECTION_CEPSTRA)).ravel()
