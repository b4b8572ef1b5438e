"""Symmetric matrices of five diagonals, n at a time.

Their ``bands`` are (3, frames, n), where [k, t] is the entry (t, t + k).

SciPy could solve them, but takes longer to import than a sentence takes to speak, and elimination
in Python takes a step for each frame. Cyclic reduction takes one for each halving of the frames.
"""

import numpy as np

from unitsel.arrays import Floats


def banded_product(bands: Floats, static: Floats) -> Floats:
    """The matrices times (frames, n)."""
    product = bands[0] * static
    for k in (1, 2):
        product[:-k] += bands[k, :-k] * static[k:]
        product[k:] += bands[k, :-k] * static[:-k]
    return product


def solve_banded(bands: Floats, right: Floats) -> Floats:
    """Solve positive definite systems for (frames, n) right-hand sides.

    Taken two frames at a time, they are tridiagonal in blocks of 2 by 2.
    """
    frames, count = right.shape
    padded = np.zeros((4, frames + frames % 2, count))
    padded[:3, :frames], padded[3, :frames], padded[0, frames:] = bands, right, 1
    (a, b, c, r), (d, e, f, s) = padded[:, ::2], padded[:, 1::2]
    solved = _reduced(np.array([[a, b, r, c, np.zeros_like(c)], [b, d, s, e, f]]))
    return solved[:, 0].swapaxes(0, 1).reshape(-1, count)[:frames]


def _reduced(system: Floats) -> Floats:
    """Eliminate the odd blocks, solve for the even ones, and substitute back.

    ``system`` is (2, 5, blocks, n): the diagonal block, the right-hand side, and the block that
    couples each to the next, side by side.
    """
    blocks = system.shape[2]
    if blocks == 1:
        return _times(_inverse(system[:, :2]), system[:, 2:3])
    even, odd = system[:, :, ::2].copy(), system[:, :, 1::2]
    pairs, rest = odd.shape[2], even.shape[2] - 1
    before, after = even[:, 3:, :pairs].copy(), odd[:, 3:, :rest]
    # Each odd block is its own part, less multiples of the even blocks before and after it.
    parts = _times(_inverse(odd[:, :2]), np.hstack([before.swapaxes(0, 1), odd[:, 2:]]))
    even[:, 3:] = 0
    even[:, :, :pairs] -= _times(before, parts)
    even[:, :3, 1:] -= _times(after.swapaxes(0, 1), parts[:, [3, 4, 2], :rest])

    solved = np.empty((2, 1, *system.shape[2:]))
    solved[:, :, ::2] = known = _reduced(even)
    solved[:, :, 1::2] = parts[:, 2:3] - _times(parts[:, :2], known[:, :, :pairs])
    solved[:, :, 1:-1:2] -= _times(parts[:, 3:, :rest], known[:, :, 1:])
    return solved


def _times(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij...,jk...->ik...", left, right)


def _inverse(block: Floats) -> Floats:
    (a, b), (c, d) = block
    return np.array([[d, -b], [-c, a]]) / (a * d - b * c)
