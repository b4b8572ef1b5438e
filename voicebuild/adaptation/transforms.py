"""Affine transforms of a stream's features or means, block by block.

A stream's dimensions are divided into equal blocks, such as statics, deltas and delta-deltas. Each
block has its own matrix W = [A b], which takes x to A x + b.
"""

from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Floats


@dataclass(frozen=True, eq=False)
class Transform:
    """``rows`` is (blocks, size, size + 1): each block's A, with b as a last column."""

    rows: Floats

    @classmethod
    def shift(cls, offset: Floats, blocks: int) -> "Transform":
        """The transform that only adds ``offset``, which is (dimensions,)."""
        size = len(offset) // blocks
        identity = np.tile(np.eye(size), (blocks, 1, 1))
        return cls(np.concatenate([identity, offset.reshape(blocks, size, 1)], axis=2))

    @property
    def matrix(self) -> Floats:
        """(blocks, size, size): A."""
        return self.rows[..., :-1]

    @property
    def log_determinant(self) -> float:
        """The log of the factor by which volumes grow."""
        return float(np.linalg.slogdet(self.matrix)[1].sum())

    def inverse(self) -> "Transform":
        """The transform that undoes this one."""
        matrix = np.linalg.inv(self.matrix)
        return Transform(np.concatenate([matrix, -matrix @ self.rows[..., -1:]], axis=2))

    def then(self, other: "Transform") -> "Transform":
        """This transform followed by another."""
        rows = other.matrix @ self.rows
        rows[..., -1] += other.rows[..., -1]
        return Transform(rows)

    def apply(self, points: Floats) -> Floats:
        """Transform (n, dimensions) frames or means."""
        return _by_block(self.matrix, points) + self.rows[..., -1].ravel()

    def apply_to_variance(self, variance: Floats) -> Floats:
        """The diagonal of A diag(v) A' for each row v of (n, dimensions)."""
        return _by_block(self.matrix**2, variance)


def extended(points: Floats, blocks: int) -> Floats:
    """(n, dimensions) to (n, blocks, size + 1), with a 1 after each block."""
    split = points.reshape(len(points), blocks, -1)
    return np.concatenate([split, np.ones((len(points), blocks, 1))], axis=2)


def _by_block(matrix: Floats, points: Floats) -> Floats:
    split = points.reshape(len(points), *matrix.shape[:2]).swapaxes(0, 1)
    return (split @ matrix.mT).swapaxes(0, 1).reshape(points.shape)
