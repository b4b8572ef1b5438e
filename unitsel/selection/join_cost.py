"""How unlikely the step across each possible join is under the concatenation models.

Every term is a weighted square of (something of the right unit) - (something of the left), or
depends on the voicing of the two, so all joins between two lists of candidates are one matrix
product:  |x - y|^2 = [y, |y|^2, 1] . [-2x, 1, |x|^2].
"""

from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Bools, Floats, Records
from unitsel.config import Config
from unitsel.models.streams import SELECTION_CEPSTRA
from unitsel.selection.targets import Targets
from unitsel.selection.units import CEPSTRAL, EDGE_STEP

_FIRST, _LAST = 0, 1
_BEFORE, _AT, _AFTER = 0, 1, 2


@dataclass(frozen=True, eq=False)
class JoinCosts:
    """Factors (targets - 1, candidates, terms) of the costs, or of their squares if ``root``."""

    left: Floats
    right: Floats
    root: bool = False

    def into(self, target: int) -> Floats:
        """The cost of reaching each candidate (rows) from each of the target before (columns)."""
        costs = self.right[target - 1] @ self.left[target - 1].T
        return np.sqrt(np.abs(costs, out=costs), out=costs) if self.root else costs


def likelihood_joins(targets: Targets, details: Records, config: Config) -> JoinCosts:
    """The join costs between consecutive rows of (targets, candidates) ``DETAIL`` records."""
    weights = config.weights
    ends = details["edges"][:-1, :, _LAST] * EDGE_STEP
    starts = details["edges"][1:, :, _FIRST] * EDGE_STEP
    last, first = ends[:, :, _AT], starts[:, :, _AT]
    mean, precision = targets.join_mean[1:, None], targets.join_precision[1:, None]
    weight = targets.join_voiced[1:, None].clip(0.01, 0.99)
    by_feature = [weights.join_spectrum] * SELECTION_CEPSTRA + [weights.join_f0]
    scale = np.sqrt(precision * np.array(by_feature, np.float32))
    y, x = last * scale, (first - mean) * scale
    voiced = last[..., -1] > 0, first[..., -1] > 0
    unvoiced_cost, voiced_cost = -weights.join_f0 * np.log([1 - weight, weight])
    factors: list[tuple[Floats, Floats]] = [
        squared_distance(y[..., :-1], x[..., :-1]),
        squared_distance(y[..., -1:], x[..., -1:], voiced),
        (
            np.stack([np.ones_like(voiced[0]), voiced[0]], axis=2),
            np.stack(
                np.broadcast_arrays(unvoiced_cost, (voiced_cost - unvoiced_cost) * voiced[1]), 2
            ),
        ),
    ]
    if config.selection.boundary_dynamics:
        factors += _boundary_dynamics(targets, ends, starts, weights.spectrum)
    return combined(factors)


def squared_distance(
    left: Floats, right: Floats, only: tuple[Bools, Bools] | None = None
) -> tuple[Floats, Floats]:
    """Factors of |right - left|^2; with ``only``, of 0 unless it is true on both sides."""
    centre = left.max(axis=1, keepdims=True)  # Small numbers keep the expanded square accurate.
    y, x = left - centre, right - centre
    one = np.ones_like(y[..., :1])
    of_left = np.concatenate([y, np.einsum("tkd,tkd->tk", y, y)[..., None], one], axis=2)
    of_right = np.concatenate([-2 * x, one, np.einsum("tkd,tkd->tk", x, x)[..., None]], axis=2)
    return (
        (of_left * only[0][..., None], of_right * only[1][..., None])
        if only
        else (of_left, of_right)
    )


def combined(factors: list[tuple[Floats, Floats]], *, root: bool = False) -> JoinCosts:
    """The sum of some terms."""
    left, right = (np.concatenate(side, 2, dtype=np.float32) for side in zip(*factors, strict=True))
    return JoinCosts(left, right, root)


def _boundary_dynamics(
    targets: Targets, ends: Floats, starts: Floats, weight: float
) -> list[tuple[Floats, Floats]]:
    """The cepstral dynamics of the two frames beside a join, under their own states' Gaussians."""
    size = SELECTION_CEPSTRA
    a0, a1 = ends[:, :, _BEFORE, :size], ends[:, :, _AT, :size]  # ... a0 a1 | b0 b1 ...
    b0, b1 = starts[:, :, _AT, :size], starts[:, :, _AFTER, :size]
    y = np.concatenate([a0 / 2, 2 * a1 - a0, a1 / 2, -a1], axis=2)
    x = np.concatenate([b0 / 2, b0, b1 / 2, b1 - 2 * b0], axis=2)
    mean, precision = (
        np.hstack([part[:-1, -1, size:CEPSTRAL], part[1:, 0, size:CEPSTRAL]])[:, None]
        for part in (targets.mean, targets.precision)
    )
    scale = np.sqrt(weight * precision)
    return [squared_distance(y * scale, (x - mean) * scale)]
