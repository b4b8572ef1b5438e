from collections import Counter

import numpy as np
import pytest

from voicebuild.corpus.greedy import REPEAT_VALUE, choose


def total_value(items, weights):
    counts = Counter(feature for item in items for feature in item)
    return sum(weights[f] * (1 - REPEAT_VALUE**n) / (1 - REPEAT_VALUE) for f, n in counts.items())


def plain_greedy(items, costs, budget, weights):
    chosen = []
    while fitting := [i for i, cost in enumerate(costs) if i not in chosen and cost <= budget]:
        have = [items[i] for i in chosen]
        before = total_value(have, weights)
        gains = [(total_value([*have, items[i]], weights) - before) / costs[i] for i in fitting]
        chosen.append(fitting[np.argmax(gains)])
        budget -= costs[chosen[-1]]
    return chosen


@pytest.mark.parametrize("seed", range(5))
def test_the_lazy_search_chooses_as_the_plain_one_does(seed):
    rng = np.random.default_rng(seed)
    weights, costs = rng.uniform(0.2, 1, 40), rng.uniform(1, 4, 30).tolist()
    items = [{f: weights[f] for f in rng.choice(40, rng.integers(1, 9))} for _ in costs]
    assert choose(items, costs, 25) == plain_greedy(items, costs, 25, weights)


def test_something_new_beats_a_repeat_and_the_budget_holds():
    items = [{"a": 1, "b": 1}, {"a": 1, "b": 1}, {"c": 1}, dict.fromkeys("defghijklm", 1)]
    assert choose(items, [1, 1, 1, 3], 2) == [0, 2]
