from itertools import product

import numpy as np
import pytest

from unitsel.explain.margins import path_margins


@pytest.mark.parametrize("steps", [1, 2, 5])
def test_margins_are_those_of_brute_force(steps):
    rng = np.random.default_rng(steps)
    costs, joins = rng.random((steps, 3)), rng.random((steps, 3, 3))
    costs[0, 1] = joins[:, 0, 2] = np.inf
    best = np.full(costs.shape, np.inf)
    for path in product(range(3), repeat=steps):
        total = costs[range(steps), path].sum()
        total += sum(joins[t, path[t], path[t - 1]] for t in range(1, steps))
        best[range(steps), path] = np.minimum(best[range(steps), path], total)
    np.testing.assert_allclose(path_margins(costs, joins.__getitem__), best - best.min(), atol=1e-9)
