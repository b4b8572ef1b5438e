"""What the models expect of each half-phone. Target ``2 p + h`` is half h of phone p."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.config import Config
from unitsel.intonation import rise_shifts
from unitsel.models.streams import Models, selection_dimensions
from unitsel.parametric.durations import whole_frames
from unitsel.plan import Plan, carries_rise
from unitsel.selection.units import HALF_STATES
from unitsel.text.contexts import FIELD, PHONE, Context

STRESSES = 16  # The stresses, or tones, that are told apart.
_RISE_SOUGHT = 0.5  # The share of a question's rise that units should bring; the rest is imposed.
_SURELY = 1 - 1e-6
_STRESS, _NUCLEUS = FIELD["syl_stress"], FIELD["syl_nucleus"]


@dataclass(frozen=True, eq=False)
class Targets:
    """Every array has a row for each half-phone.

    Attributes:
        mean, precision: (targets, 3 states, features), in the layout of a unit's moments.
        voiced: (targets, 3) the weight of the voiced space.
        frames, frames_precision: The duration model. A pause has no precision: it is cut to fit.
        join_mean, join_precision: (targets, 14) the step in cepstra and log F0 into each target,
        join_voiced: and the probability that both sides of that step are voiced.
    """

    mean: Floats
    precision: Floats
    voiced: Floats
    frames: Floats
    frames_precision: Floats
    join_mean: Floats
    join_precision: Floats
    join_voiced: Floats


def make_targets(plan: Plan, models: Models, config: Config) -> Targets:
    """Look up the distributions of a plan's leaves."""
    streams, leaves = models.streams, plan.leaves
    spectrum, f0, duration = streams["spectrum"], streams["f0"], streams["phone_duration"]
    at = leaves["spectrum"][:, HALF_STATES].reshape(-1, 3, 1), selection_dimensions(spectrum)
    at_f0 = leaves["f0"][:, HALF_STATES].reshape(-1, 3)
    f0_mean, voiced = f0.mean[at_f0], f0.voiced[at_f0].clip(0.01, 0.99)
    if plan.rises and config.joining.question_rise:
        rises = _state_rises(plan, models, config)[:, HALF_STATES].reshape(-1, 3)
        f0_mean[..., 0] += _RISE_SOUGHT * rises
        voiced[carries_rise(plan, f0.voiced[leaves["f0"]])[:, HALF_STATES].reshape(-1, 3)] = _SURELY
    at_duration = leaves["phone_duration"][:, 0]
    longer = config.generation.duration_factor * config.selection.lengthening
    joins = [(streams[name], leaves[name].ravel()) for name in ("spectrum_join", "f0_join")]
    return Targets(
        np.concatenate([spectrum.mean[at], f0_mean], axis=2),
        1 / np.concatenate([spectrum.variance[at], f0.variance[at_f0]], axis=2),
        voiced,
        duration.mean[at_duration, :2].ravel() * longer,
        (plan.speech[:, None] / duration.variance[at_duration, :2]).ravel(),
        np.hstack([stream.mean[leaf] for stream, leaf in joins]),
        1 / np.hstack([stream.variance[leaf] for stream, leaf in joins]),
        streams["f0_join"].voiced[leaves["f0_join"].ravel()],
    )


def nucleus_stresses(contexts: Sequence[Context]) -> Ints:
    """The stress, or tone, of each phone that is a syllable's nucleus; 0 for the others."""
    stresses = (c[_STRESS] if c[PHONE] == c[_NUCLEUS] else "" for c in contexts)
    return np.array(
        [min(int(stress), STRESSES - 1) if stress.isdecimal() else 0 for stress in stresses]
    )


def _state_rises(plan: Plan, models: Models, config: Config) -> Floats:
    """The shift of each state's mean log F0 that makes questions rise: (phones, states)."""
    f0, durations = models.streams["f0"], whole_frames(plan.durations)
    at = np.repeat(plan.leaves["f0"].ravel(), durations.ravel())
    starts = np.cumsum([0, *durations.sum(axis=1)])
    spans = [(starts[rise.start], starts[rise.stop]) for rise in plan.rises]
    states = f0.voiced[plan.leaves["f0"]]
    voiced = np.repeat(((states > 0.5) | carries_rise(plan, states)).ravel(), durations.ravel())
    shifts = rise_shifts(f0.mean[at, 0], voiced, spans, config.joining.question_rise)
    middles = np.cumsum(durations) - (durations.ravel() + 1) // 2
    return shifts[middles.clip(max=len(at) - 1)].reshape(durations.shape)
