"""Imposing the predicted F0 contour on the syllables of a tone language.

A tone is the course of F0 over a whole syllable, and the syllable is joined from up to four
half-phones. Even units of the right tone come from other heights, and make a flat or broken one.

1. The contour is generated as for parametric speech, and stretched to the half-phones' lengths.
2. A syllable whose units are near that contour keeps its own, and so does one that the speaker said
   in this very context.
3. Pitch-synchronous overlap-add (PSOLA) gives the others the generated one.
"""

import numpy as np

from unitsel.arrays import Bools, Floats, Ints
from unitsel.config.generation import GenerationConfig
from unitsel.frames import FRAME_RATE
from unitsel.intonation import SEMITONE
from unitsel.models.durations import whole_frames
from unitsel.parametric.backend import half_boundaries
from unitsel.parametric.generation import generate
from unitsel.plan import Plan
from unitsel.text.contexts import ABSENT, FIELD
from unitsel.waveform.joining import Joined

_TOLERANCE = 0.7 * SEMITONE  # The root mean square error of a syllable that is left alone.


def imposed_contour(
    joined: Joined, plan: Plan, matches: Bools, sample_rate: int, config: GenerationConfig
) -> Floats:
    """The log F0 that each frame must be given, or 0 where it keeps its own.

    Args:
        matches: (half-phones,) whether each unit was recorded in its target's very context.
    """
    frames = np.arange(len(joined.log_f0))
    edges = joined.boundaries * FRAME_RATE / sample_rate
    halves = edges[1:-1].searchsorted(frames, side="right")
    contour = _generated_contour(plan, frames, edges, config)

    judged = (joined.log_f0 > 0) & (contour > 0) & plan.speech[halves // 2] & ~matches[halves]
    syllables = _syllable_numbers(plan)[halves // 2]
    squared_errors = np.bincount(syllables, judged * (contour - joined.log_f0) ** 2)
    is_wrong = squared_errors > _TOLERANCE**2 * np.bincount(syllables, judged)
    return contour * is_wrong[syllables]


def _generated_contour(plan: Plan, frames: Ints, edges: Floats, config: GenerationConfig) -> Floats:
    """Log F0 at ``frames``, if the half-phones lie between ``edges``; 0 if nothing is voiced."""
    durations = whole_frames(plan.durations.clip(min=1))
    generated = generate(plan.hmm, durations, plan.speech, config)
    voiced = np.flatnonzero(generated.voiced)
    if not len(voiced):
        return np.zeros(len(frames))
    places = np.interp(frames, edges, half_boundaries(durations))
    return np.interp(places, voiced, generated.log_f0[voiced])


def _syllable_numbers(plan: Plan) -> Ints:
    """For each phone. A pause counts as a syllable."""
    return np.cumsum([c[FIELD["phone_in_syl_fw"]] in ("1", ABSENT) for c in plan.contexts])
