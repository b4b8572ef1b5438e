"""Choosing items that cover the most features within a budget.

The n-th example of a feature is worth ``weight * REPEAT_VALUE ** (n - 1)``. The total is then
submodular: an item's gain only falls as others are chosen, so an old gain is an upper bound and
few need working out again (Minoux, "Accelerated greedy algorithms for maximizing submodular set
functions").
"""

import heapq
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

REPEAT_VALUE = 0.25

Features = Mapping[Hashable, float]
"""The weight of each feature that an item has."""


def choose(items: Sequence[Features], costs: Sequence[float], budget: float) -> list[int]:
    """Take, again and again, the item that fits and gains most for its cost. Returns indices."""
    examples: Counter[Hashable] = Counter()

    def ranked(index: int) -> tuple[float, int]:
        gain = sum(weight * REPEAT_VALUE ** examples[key] for key, weight in items[index].items())
        return -gain / costs[index], index

    queue = sorted(map(ranked, range(len(items))))
    chosen = []
    while queue:
        _, index = heapq.heappop(queue)
        if costs[index] > budget:
            continue
        current = ranked(index)
        if queue and current > queue[0]:
            heapq.heappush(queue, current)
        else:
            chosen.append(index)
            budget -= costs[index]
            examples.update(items[index].keys())
    return chosen
