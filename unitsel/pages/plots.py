"""The geometry of plots, which templates draw as SVG. Paths fill a square of side ``SIDE``."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Floats

SIDE = 1000


@dataclass(frozen=True, slots=True)
class Box:
    """Tukey's box. The whiskers reach the last values within 1.5 times its length."""

    low: float
    first_quartile: float
    median: float
    third_quartile: float
    high: float
    outliers: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Axis:
    """A linear scale from the first tick to the last."""

    ticks: tuple[float, ...]

    def at(self, value: float) -> str:
        """A value's place, as an SVG percentage."""
        return f"{100 * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]):.1f}%"


def box_of(values: Sequence[float]) -> Box:
    """The box plot of one or more values."""
    first, median, third = map(float, np.percentile(values, [25, 50, 75]))
    reach = 1.5 * (third - first)
    inside = [value for value in values if first - reach <= value <= third + reach]
    low, high = min(first, *inside), max(third, *inside)
    outliers = sorted({value for value in values if not low <= value <= high})
    return Box(low, first, median, third, high, tuple(outliers))


def axis_for(values: Sequence[float]) -> Axis:
    """A scale with a few round ticks that covers the values."""
    low, high = min(values), max(values)
    if math.isclose(low, high, abs_tol=1e-9):
        high = low + 1
    power = 10 ** math.floor(math.log10((high - low) / 5))
    step = next(size * power for size in (1, 2, 5, 10, 20) if 5 * size * power >= high - low)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return Axis(tuple(round(n * step, 12) for n in steps))


def f0_limits(tracks: Sequence[Floats]) -> tuple[int, int]:
    """Round bounds in hertz for a plot of some F0 tracks, heedless of stray frames."""
    f0 = np.concatenate(tracks)
    low, high = np.percentile(f0[f0 > 0], [2, 98]) if f0.any() else (100, 200)
    return 10 * math.floor(low / 11), 10 * math.ceil(high / 9)


def contour_path(f0: Floats, limits: tuple[float, float]) -> str:
    """An F0 track, in hertz or 0, on a logarithmic scale. The line breaks where it is unvoiced."""
    low, high = limits
    x = np.arange(len(f0)) * SIDE // len(f0)
    y = np.rint(SIDE * np.log(high / f0.clip(1)) / np.log(high / low)).astype(int)
    edges = np.flatnonzero(np.diff(f0 > 0, prepend=False, append=False)).reshape(-1, 2)
    return "".join(
        "M" + " ".join(f"{x[i]},{y[i]}" for i in [*range(start, stop - 1, 2), stop - 1])
        for start, stop in edges
    )


def waveform_path(samples: Floats) -> str:
    """The outline of a waveform, scaled to its peak."""
    starts = np.linspace(0, len(samples), 2 * SIDE, endpoint=False).astype(int)
    y = SIDE / 2 * (1 - samples / max(np.abs(samples).max(), 1e-9))
    top = [f"{i / 2:g},{value:.0f}" for i, value in enumerate(np.minimum.reduceat(y, starts))]
    bottom = [f"{i / 2:g},{value:.0f}" for i, value in enumerate(np.maximum.reduceat(y, starts))]
    return f"M{' '.join(top + bottom[::-1])}z"
