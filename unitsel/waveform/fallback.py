"""Generating the stretches for which no unit was chosen, to suit the units on either side."""

from dataclasses import replace

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.config import Config
from unitsel.models.durations import whole_frames
from unitsel.models.streams import SELECTION_CEPSTRA, Models
from unitsel.parametric.backend import half_boundaries
from unitsel.parametric.generation import Parameters, generate
from unitsel.parametric.vocoder import vocode
from unitsel.plan import Plan
from unitsel.selection.units import MARGIN
from unitsel.waveform.pieces import Piece

_ENVELOPE_SHARE = 0.5  # Of the step to a neighbour. The join's own smoothing removes the rest.
_LARGEST_PITCH_STEP = 0.4
_REACH = 20  # Frames for which a neighbour's pull holds. It fades over as many again.


class Generator:
    """One sentence's parameters, from which stretches are vocoded.

    The pieces' frames have as many ``cepstra`` as those of the voice's units.
    """

    def __init__(self, plan: Plan, models: Models, config: Config, cepstra: int) -> None:
        self._models, self._config, self._cepstra = models, config.generation, cepstra
        durations = whole_frames(plan.durations.clip(min=1))
        self._parameters = generate(plan.hmm, durations, plan.speech, self._config)
        self._boundaries = half_boundaries(durations)

    def piece(self, targets: range, before: Piece | None, after: Piece | None) -> Piece:
        """Some half-phones, whose level, timbre and pitch lean towards their neighbours'."""
        boundaries = self._boundaries[targets.start : targets.stop + 1]
        whole = self._parameters
        rows = np.arange(boundaries[0] - MARGIN, boundaries[-1] + MARGIN).clip(
            0, len(whole.voiced) - 1
        )
        own = Parameters(*(values[rows] for values in vars(whole).values()))
        frames = _frames(own, self._cepstra)
        ends = np.array([MARGIN, len(rows) - MARGIN])
        heard = [
            frames[ends[0]] if before is None else before.frames[before.boundaries[-1] - 1],
            frames[ends[1]] if after is None else after.frames[after.boundaries[0]],
        ]
        steps = np.array(heard) - frames[ends]
        spectrum = own.spectrum.copy()
        in_cepstra = steps.T[:SELECTION_CEPSTRA]
        lean = np.column_stack([leaning(len(rows), ends, step) for step in in_cepstra])
        spectrum[:, :SELECTION_CEPSTRA] += _ENVELOPE_SHARE * lean
        pitched = (frames[ends, -1] > 0) & (np.abs(steps[:, -1]) < _LARGEST_PITCH_STEP)
        shift = leaning(len(rows), ends[pitched], steps[pitched, -1]) if pitched.any() else 0
        own = replace(own, spectrum=spectrum, log_f0=own.log_f0 + shift)
        samples = vocode(own, self._models, self._config)
        in_piece = boundaries - boundaries[0] + MARGIN
        return Piece(samples, _frames(own, self._cepstra), in_piece.tolist(), generated=True)


def leaning(frames: int, ends: Ints, steps: Floats) -> Floats:
    """A line through the ``steps`` at one or two ``ends``, which fades far from them.

    Otherwise one unit would move the pitch of a whole generated phrase.
    """
    distance = np.abs(np.arange(frames)[:, None] - ends).min(axis=1)
    return np.interp(np.arange(frames), ends, steps) * (2 - distance / _REACH).clip(0, 1)


def _frames(parameters: Parameters, cepstra: int) -> Floats:
    return np.column_stack(
        [parameters.spectrum[:, :cepstra], parameters.log_f0 * parameters.voiced]
    )
