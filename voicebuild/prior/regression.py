"""The regression that takes a prior's means to a speaker's."""

import numpy as np

from unitsel.arrays import Floats
from unitsel.models.network import Layer


def shrunken_regression(
    inputs: Floats, outputs: Floats, weights: Floats, guess: Floats, guess_weight: float
) -> Layer:
    """Weighted ridge regression, whose matrix is drawn towards ``guess`` and its bias towards 0.

    Args:
        inputs, outputs, weights: A row for each observation.
        guess: (inputs, outputs).
        guess_weight: For inputs in standard units, the weight of observations that it equals.
    """
    extended = np.column_stack([inputs, np.ones(len(inputs))])
    weighted = extended.T * weights
    ridge = guess_weight * np.eye(extended.shape[1])
    change = np.linalg.solve(weighted @ extended + ridge, weighted @ (outputs - inputs @ guess))
    return Layer(guess + change[:-1], change[-1])
