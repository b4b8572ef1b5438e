"""Maximum-likelihood parameter generation.

With W the matrix that appends dynamics to a static trajectory c, and m and P the frames' means and
precisions, the most likely trajectory solves W'PW c = W'P m. W'PW has five diagonals.
"""

import numpy as np

from unitsel.arrays import Floats
from unitsel.models.dynamics import WINDOWS


def most_likely(mean: Floats, precision: Floats) -> Floats:
    """(frames, 3, n) or (frames, 3 n) means and precisions to the (frames, n) trajectory.

    The first and last frames have no dynamics, since a neighbour is missing.
    """
    return solve_banded(*normal_equations(mean, precision))


def normal_equations(mean: Floats, precision: Floats) -> tuple[Floats, Floats]:
    """W'PW as (3, frames, n), where [k, t] is the entry (t, t + k); and W'Pm as (frames, n)."""
    frames = len(mean)
    weight = precision.reshape(frames, 3, -1).astype(np.float64)
    weight[[0, -1], 1:] = 0
    pull = weight * mean.reshape(weight.shape)
    bands, right = (
        np.zeros((3, frames + 2, weight.shape[2])),
        np.zeros((frames + 2, weight.shape[2])),
    )
    for tap in range(3):
        right[tap : tap + frames] += WINDOWS[:, tap] @ pull
        for other in range(tap, 3):
            bands[other - tap, tap : tap + frames] += (WINDOWS[:, tap] * WINDOWS[:, other]) @ weight
    return bands[:, 1:-1], right[1:-1]


def banded_product(bands: Floats, static: Floats) -> Floats:
    """W'PW c: (frames, n)."""
    product = bands[0] * static
    for k in (1, 2):
        product[:-k] += bands[k, :-k] * static[k:]
        product[k:] += bands[k, :-k] * static[:-k]
    return product


def solve_banded(bands: Floats, right: Floats) -> Floats:
    """Solve n positive definite systems at once, by LDL' factorisation.

    SciPy could, but takes longer to import than a sentence takes to speak.
    """
    frames = len(right)
    diagonal, first, second, x = (np.pad(a, [(0, 2), (0, 0)]) for a in (*bands, right))
    for t in range(frames):
        near, far = first[t] / diagonal[t], second[t] / diagonal[t]
        diagonal[t + 1] -= near * first[t]
        diagonal[t + 2] -= far * second[t]
        first[t + 1] -= near * second[t]
        x[t + 1] -= near * x[t]
        x[t + 2] -= far * x[t]
    for part in (first, second, x):
        part[:frames] /= diagonal[:frames]
    for t in range(frames - 2, -1, -1):
        x[t] -= first[t] * x[t + 1] + second[t] * x[t + 2]
    return x[:frames]
