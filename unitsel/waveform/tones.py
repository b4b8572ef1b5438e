"""Imposing the predicted F0 contour and timing on the syllables of a tone language.

A tone is the course of F0 over a whole syllable, and the syllable is joined from up to four
half-phones. Even units of the right tone come from other heights, and make a flat or broken one.

1. The contour is generated as for parametric speech, and stretched to the half-phones' lengths.
2. Each syllable is given that contour.
3. Each phone is given its predicted length, since a tone needs time and a neutral one is short.

Pitch-synchronous overlap-add (PSOLA) makes both changes. What the speaker said in the target's very
context needs neither.
"""

from typing import NamedTuple

import numpy as np

from unitsel.arrays import Bools, Floats, Ints
from unitsel.config.generation import GenerationConfig
from unitsel.frames import FRAME_RATE
from unitsel.models.durations import whole_frames
from unitsel.parametric.backend import half_boundaries
from unitsel.parametric.generation import generate
from unitsel.plan import Plan
from unitsel.text.contexts import ABSENT, FIELD, PHONE
from unitsel.waveform.joining import Joined

_STRETCHES = (0.5, 2.0)


class Tones(NamedTuple):
    """What PSOLA must do to some joined units.

    Attributes:
        own: (frames,) their log F0 or 0, with no gap where a nucleus is to be changed.
        imposed: (frames,) the log F0 that replaces it, or 0.
        stretches: (phones,) the factor by which each must be lengthened.
    """

    own: Floats
    imposed: Floats
    stretches: Floats


def plan_tones(
    joined: Joined, plan: Plan, matches: Bools, sample_rate: int, config: GenerationConfig
) -> Tones:
    """Compare the joined units with the plan.

    Args:
        matches: (half-phones,) whether each unit was recorded in its target's very context.
    """
    is_free = plan.speech & ~matches.reshape(-1, 2).all(axis=1)
    frames = np.arange(len(joined.log_f0))
    edges = joined.boundaries * FRAME_RATE / sample_rate
    phones = edges[2:-1:2].searchsorted(frames, side="right")
    contour = _generated_contour(plan, frames, edges, config)

    syllables = _syllable_numbers(plan)[phones]
    changed = syllables[(joined.log_f0 > 0) & is_free[phones]]
    imposed = contour * np.isin(syllables, changed)

    is_nucleus = np.array([c[PHONE] == c[FIELD["syl_nucleus"]] for c in plan.contexts])
    own = _bridged(joined.log_f0, is_nucleus[phones] & (imposed > 0))
    stretches = plan.durations.sum(axis=1) / np.maximum(np.diff(edges[::2]), 1)
    return Tones(own, imposed, np.where(is_free, stretches.clip(*_STRETCHES), 1))


def _bridged(log_f0: Floats, where: Bools) -> Floats:
    """Log F0 interpolated over some frames. PSOLA would leave any that the tracker lost."""
    if not where.any():
        return log_f0
    voiced = np.flatnonzero(log_f0 > 0)
    return np.where(where, np.interp(np.arange(len(log_f0)), voiced, log_f0[voiced]), log_f0)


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
