from collections import Counter

import numpy as np
import pytest

from voicebuild.corpus.greedy import REPEAT_VALUE, choose


def total_value(items):
    counts = Counter(feature for item in items for feature in item)
    return sum((1 - REPEAT_VALUE**n) / (1 - REPEAT_VALUE) for n in counts.values())


def plain_greedy(items, costs, budget):
    chosen = []
    while fitting := [i for i, cost in enumerate(costs) if i not in chosen and cost <= budget]:
        have = [items[i] for i in chosen]
        before = total_value(have)
        gains = [(total_value([*have, items[i]]) - before) / costs[i] for i in fitting]
        chosen.append(fitting[np.argmax(gains)])
        budget -= costs[chosen[-1]]
    return chosen


@pytest.mark.parametrize("seed", range(5))
def test_the_lazy_search_chooses_as_the_plain_one_does(seed):
    rng = np.random.default_rng(seed)
    costs = rng.uniform(1, 4, 30).tolist()
    items = [set(rng.choice(40, rng.integers(1, 9))) for _ in costs]
    assert choose(items, costs, 25) == plain_greedy(items, costs, 25)


def test_something_new_beats_a_repeat_and_the_budget_holds():
    items = [set("ab"), set("ab"), set("c"), set("defghijklm")]
    assert choose(items, [1, 1, 1, 3], 2) == [0, 2]
