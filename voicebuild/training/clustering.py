"""Growing a decision tree over contexts, by minimum description length.

A node is split by the question that gains most log-likelihood, while the gain exceeds
``factor * dimensions * log(occupancy of the root)``. A node's statistics are summed once for each
value of each field, a "slot"; a question's statistics are then the sum of a few slots. Only the
smaller child is summed from its examples, since the larger is what remains of the parent.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numba
import numpy as np

from unitsel.arrays import Bools, Floats, Ints
from unitsel.models.questions import Questions
from unitsel.models.trees import Forest
from voicebuild.training.moments import COUNT, SUMS, VOICED


@dataclass(frozen=True)
class Growth:
    """When to stop splitting.

    Attributes:
        fields: If given, the only ones that may be asked about.
        stream_factors: The MDL factors of the streams that have their own.
    """

    mdl_factor: float = 1.0
    least_examples: int = 5
    fields: tuple[int, ...] | None = None
    stream_factors: Mapping[str, float] = field(default_factory=dict)


def grow_tree(
    codes: Ints, moments: Floats, questions: Questions, floor: Floats, growth: Growth
) -> tuple[Forest, Floats]:
    """Cluster examples; return one tree and the moments of its leaves.

    Args:
        codes: (examples, fields) encoded contexts.
        moments: (examples, 2 + 2 dimensions).
        floor: (dimensions,) the least variance of a leaf.
    """
    table = _SlotTable(codes, questions, growth.fields)
    penalty = growth.mdl_factor * len(floor) * np.log(max(moments[:, COUNT].sum(), 2))
    links = [0]  # The root's link, then each node's two children.
    asked: list[int] = []
    leaves: list[Floats] = []
    everything = np.arange(len(codes))
    stack = [(0, everything, table.sums(everything, moments))]
    while stack:
        link, examples, sums = stack.pop()
        total = sums[: table.first_field_slots].sum(axis=0)
        best, gain = _best_question(
            sums, total, table.starts, table.members, floor, growth.least_examples
        )
        if best < 0 or gain <= penalty:
            links[link] = ~len(leaves)
            leaves.append(total[:-1])
            continue
        links[link] = len(asked)
        asked.append(question := table.questions[best])
        yes = questions.accepts[question, codes[examples, questions.fields[question]]]
        children = [(len(links), examples[~yes]), (len(links) + 1, examples[yes])]
        links += [0, 0]
        small, large = sorted(children, key=lambda child: len(child[1]))
        small_sums = table.sums(small[1], moments)
        sums -= small_sums
        stack += [(*large, sums), (*small, small_sums)]
    tree = np.array(links, np.int32)
    forest = Forest(
        tree[:1], np.array(asked, np.int32), tree[1:].reshape(-1, 2), np.array([0, len(leaves)])
    )
    return forest, np.array(leaves)


class _SlotTable:
    """Numbers the (field, value) pairs that occur, and lists those that each question accepts."""

    def __init__(self, codes: Ints, questions: Questions, fields: tuple[int, ...] | None) -> None:
        fields = fields or tuple(range(codes.shape[1]))
        self.slots = np.empty((len(codes), len(fields)), np.uint16)
        self.questions: list[int] = []
        self.count = self.first_field_slots = 0
        accepted: list[Ints] = []
        for column, number in enumerate(fields):
            occurs: Bools = np.bincount(codes[:, number], minlength=questions.accepts.shape[1]) > 0
            slot_of = self.count + np.cumsum(occurs) - 1
            self.slots[:, column] = slot_of[codes[:, number]]
            for question in np.flatnonzero(questions.fields == number):
                self.questions.append(int(question))
                accepted.append(slot_of[occurs & questions.accepts[question]])
            self.count += int(occurs.sum())
            self.first_field_slots = self.first_field_slots or self.count
        self.members = np.concatenate([np.zeros(0, np.intp), *accepted])
        self.starts = np.cumsum([0, *map(len, accepted)])

    def sums(self, examples: Ints, moments: Floats) -> Floats:
        """The moments in each slot, with the number of examples as a last column."""
        return _sum_by_slot(
            self.slots, examples, moments.astype(np.float32, copy=False), self.count
        )


@numba.njit(cache=True)
def _sum_by_slot(slots: Ints, examples: Ints, moments: Floats, count: int) -> Floats:
    width = moments.shape[1]
    sums = np.zeros((count, width + 1))
    for example in examples:
        row = moments[example]
        for slot in slots[example]:
            into = sums[slot]
            for i in range(width):
                into[i] += row[i]
            into[width] += 1
    return sums


@numba.njit(cache=True)
def _best_question(
    sums: Floats, total: Floats, starts: Ints, members: Ints, floor: Floats, least: int
) -> tuple[int, float]:
    """The question with the greatest gain, or -1 if none leaves enough examples on both sides."""
    yes, no, scratch = np.empty_like(total), np.empty_like(total), np.empty_like(floor)
    best, best_gain = -1, 0.0
    unsplit = _log_likelihood(total, floor, scratch)
    for question in range(len(starts) - 1):
        slots = members[starts[question] : starts[question + 1]]
        examples = 0.0
        for slot in slots:
            examples += sums[slot, -1]
        if min(examples, total[-1] - examples) < least:
            continue
        yes[:] = 0
        for slot in slots:
            row = sums[slot]
            if row[-1]:
                for i in range(len(yes)):
                    yes[i] += row[i]
        for i in range(len(yes)):
            no[i] = total[i] - yes[i]
        gain = _log_likelihood(yes, floor, scratch) + _log_likelihood(no, floor, scratch) - unsplit
        if gain > best_gain * (1 + 1e-9):  # Equal divisions go to the first question.
            best, best_gain = question, gain
    return best, best_gain


@numba.njit(cache=True, fastmath=True, error_model="numpy")
def _log_likelihood(moments: Floats, floor: Floats, relative: Floats) -> float:
    """Of some data under its own Gaussian, but for terms that are the same for every division."""
    count, voiced, size = moments[COUNT], moments[VOICED], len(floor)
    if voiced < 1e-3:
        return 0.0
    sums, squares = moments[SUMS : SUMS + size], moments[SUMS + size : SUMS + 2 * size]
    cost = 0.0
    for i in range(size):
        ratio = (squares[i] - sums[i] * sums[i] / voiced) / (voiced * floor[i])
        cost += min(ratio, 1.0)
        relative[i] = max(ratio, 1.0)
    for start in range(0, size, 16):  # One logarithm serves many dimensions.
        cost += np.log(relative[start : start + 16].prod())
    result = -0.5 * voiced * cost
    if count - voiced > 1e-3:
        result += voiced * np.log(voiced / count) + (count - voiced) * np.log(1 - voiced / count)
    return result
