"""Diagonal Gaussian mixture models (GMMs), one for each tied state: estimating and scoring."""

from dataclasses import dataclass
from functools import cached_property

import numba
import numpy as np

from unitsel.arrays import Floats, Ints
from voicebuild.training.moments import COUNT, SUMS, VOICED, mean_and_variance

_FRAMES_TO_SPLIT = 120  # A component is split only if it has this many frames.
_PRIOR_FRAMES = 2.0  # Each variance is drawn towards the pooled one by this much data.


@dataclass(frozen=True, eq=False)
class Mixtures:
    """``weight`` is (states, components), 0 where unused; the others have dimensions too."""

    weight: Floats
    mean: Floats
    variance: Floats

    @classmethod
    def estimate(cls, moments: Floats) -> "Mixtures":
        """From moments (states, components, width). A state with none gets the overall Gaussian."""
        count = moments[..., COUNT]
        mean, variance = mean_and_variance(moments)
        overall_mean, overall_variance = mean_and_variance(moments.sum(axis=(0, 1)))
        pooled = np.tensordot(count, variance, 2) / count.sum()
        share = count[..., None] / (count[..., None] + _PRIOR_FRAMES)
        variance = np.maximum(share * variance + (1 - share) * pooled, 0.01 * overall_variance)
        weight = np.where(count >= 1, count, 0)
        empty = ~weight.any(axis=1)
        weight[empty, 0], mean[empty], variance[empty] = 1, overall_mean, overall_variance
        return cls(weight / weight.sum(axis=1, keepdims=True), mean, variance + 1e-8)

    def moments(self) -> Floats:
        """Those that one frame of each state is expected to have: (states, components, width)."""
        ones = np.ones((*self.weight.shape, SUMS))
        return self.weight[..., None] * np.dstack([ones, self.mean, self.mean**2 + self.variance])

    def split(self, counts: Floats) -> "Mixtures":
        """Double the components. Those whose ``counts`` allow it move apart; the rest stay."""
        divide = counts >= _FRAMES_TO_SPLIT
        shift = 0.3 * np.sqrt(self.variance) * divide[..., None]
        return Mixtures(
            np.hstack([self.weight * np.where(divide, 0.5, 1), self.weight * divide / 2]),
            np.hstack([self.mean + shift, self.mean - shift]),
            np.hstack([self.variance, self.variance]),
        )

    @cached_property
    def packed(self) -> tuple[Floats, Floats, Floats]:
        """For the kernels: each component's log constant, mean and half precision."""
        volume = np.log(2 * np.pi * self.variance).sum(axis=2)
        constant = np.where(self.weight > 0, np.log(self.weight.clip(1e-30)) - volume / 2, UNUSED)
        return (
            constant.astype(np.float32),
            np.ascontiguousarray(self.mean, np.float32),
            np.ascontiguousarray(0.5 / self.variance, np.float32),
        )

    def accumulate(self, frames: Floats, states: Ints, into: Floats) -> None:
        """Add each frame to the moments of its state's components, by their posteriors."""
        _accumulate(frames, states, *self.packed, into)

    def scores(self, frames: Floats) -> Floats:
        """The log-likelihood of each frame under each state's best component: (frames, states)."""
        constant, mean, scale = self.packed
        weights = np.dstack([2 * mean * scale, -scale, constant - (mean**2 * scale).sum(axis=2)])
        powers = np.hstack([frames, frames**2, np.ones((len(frames), 1))], dtype=np.float32)
        best = powers @ weights[:, 0].T
        for component in range(1, weights.shape[1]):
            np.maximum(best, powers @ weights[:, component].T, out=best)
        return best


UNUSED = -1e30


@numba.njit(cache=True, fastmath=True)
def component_score(frame: Floats, constant: float, mean: Floats, scale: Floats) -> float:
    """The log of a component's weight times its density."""
    if constant < UNUSED / 2:
        return UNUSED
    distance = np.float32(0)
    for d in range(len(frame)):
        distance += (frame[d] - mean[d]) * (frame[d] - mean[d]) * scale[d]
    return float(constant - distance)


@numba.njit(cache=True)
def _accumulate(
    frames: Floats, states: Ints, constant: Floats, mean: Floats, scale: Floats, into: Floats
) -> None:
    size, shares = frames.shape[1], np.empty(constant.shape[1])
    for t, state in enumerate(states):
        for m in range(len(shares)):
            shares[m] = component_score(
                frames[t], constant[state, m], mean[state, m], scale[state, m]
            )
        top, total = shares.max(), 0.0
        for m in range(len(shares)):
            shares[m] = np.exp(shares[m] - top)
            total += shares[m]
        for m in range(len(shares)):
            row, share = into[state, m], shares[m] / total
            row[COUNT] += share
            row[VOICED] += share
            for d in range(size):
                row[SUMS + d] += share * frames[t, d]
                row[SUMS + size + d] += share * frames[t, d] ** 2
