"""Symmetric Kullback-Leibler divergence between the leaves of a tree."""

import numpy as np

from unitsel.arrays import Floats


def gaussian_divergences(mean: Floats, variance: Floats) -> Floats:
    """KL(i || j) for every pair of diagonal Gaussians: (n, dimensions) twice to (n, n).

    KL(i || j) = 1/2 sum_d [ (v_i + (m_i - m_j)^2) / v_j - 1 + log(v_j / v_i) ]
    """
    mean = mean - mean.mean(axis=0, dtype=np.float64)  # Keeps the expanded square accurate.
    precision = 1 / variance.astype(np.float64)
    spread = (variance + mean**2) @ precision.T - 2 * mean @ (mean * precision).T
    volume = np.log(precision).sum(axis=1)
    spread += (mean**2 * precision).sum(axis=1) - mean.shape[1] + volume[:, None] - volume
    return np.maximum(spread / 2, 0)


def symmetric_divergences(mean: Floats, variance: Floats, voiced: Floats) -> Floats:
    """KL(i || j) + KL(j || i) for every pair of multi-space Gaussians with weights ``voiced``.

    KL(i || j) is that of the two spaces' weights, plus w_i times that of the Gaussians.
    """
    weight = voiced.astype(np.float64).clip(1e-9, 1 - 1e-9)
    odds = np.log(weight / (1 - weight))
    directed = weight[:, None] * gaussian_divergences(mean, variance)
    return directed + directed.T + (weight[:, None] - weight) * (odds[:, None] - odds)
