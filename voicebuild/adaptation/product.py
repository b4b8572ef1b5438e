"""The product of two forests: trees whose every leaf lies within one leaf of each.

The second tree is hung from each leaf of the first. A question is left out wherever the answers on
the way there decide it, so the product of a tree with itself is that tree.
"""

from collections.abc import Iterator

import numpy as np

from unitsel.arrays import Ints
from unitsel.models.questions import Questions
from unitsel.models.trees import Forest
from unitsel.text.contexts import FIELDS

_Possible = tuple[int, ...]
"""For each field, a bit for each code that a context may still have."""


class TooManyLeaves(Exception):
    """The product would be larger than was allowed."""


def product(a: Forest, b: Forest, questions: Questions, most_leaves: int) -> tuple[Forest, Ints]:
    """The product, and for each of its leaves those of ``a`` and ``b``: (leaves, 2).

    Both forests must number their questions as ``questions`` does.
    """
    builder = _Builder(a, b, questions)
    first_leaves = [0]
    for tree, pair in enumerate(zip(a.roots.tolist(), b.roots.tolist(), strict=True)):
        builder.grow(tree, pair, most_leaves)
        first_leaves.append(len(builder.pairs))
    links = np.array(builder.links, np.int32)
    roots, children = np.split(links, [len(a.roots)])
    asked = np.array(builder.asked, np.int32)
    forest = Forest(roots, asked, children.reshape(-1, 2), np.array(first_leaves, np.int32))
    return forest, np.array(builder.pairs)


class _Builder:
    """``links`` holds the roots, and then each node's two children."""

    def __init__(self, a: Forest, b: Forest, questions: Questions) -> None:
        self.links = [0] * len(a.roots)
        self.asked: list[int] = []
        self.pairs: list[tuple[int, int]] = []
        self._nodes = [np.column_stack([f.questions, f.children]).tolist() for f in (a, b)]
        self._fields = questions.fields.tolist()
        self._accepted = [int.from_bytes(np.packbits(row).tobytes()) for row in questions.accepts]

    def grow(self, place: int, roots: tuple[int, int], most_leaves: int) -> None:
        """Add the product of two trees, and put the link to it at ``links[place]``."""
        stack = [(place, *roots, (-1,) * len(FIELDS))]
        while stack:
            place, first, second, possible = stack.pop()
            if first < 0:
                second = self._first_open(second, possible)
            if first < 0 and second < 0:
                self.links[place] = ~len(self.pairs)
                self.pairs.append((~first, ~second))
                if len(self.pairs) > most_leaves:
                    raise TooManyLeaves
                continue
            question, *children = self._nodes[0][first] if first >= 0 else self._nodes[1][second]
            self.links[place] = len(self.asked)
            self.asked.append(question)
            for child, left in zip(children, self._divided(possible, question), strict=True):
                of_a, of_b = (child, second) if first >= 0 else (first, child)
                stack.append((len(self.links), of_a, of_b, left))
                self.links.append(0)

    def _first_open(self, link: int, possible: _Possible) -> int:
        """Descend the second forest until a leaf, or a question that could go either way."""
        while link >= 0:
            question, no, yes = self._nodes[1][link]
            codes = possible[self._fields[question]]
            accepted = codes & self._accepted[question]
            if accepted and accepted != codes:
                break
            link = yes if accepted else no
        return link

    def _divided(self, possible: _Possible, question: int) -> Iterator[_Possible]:
        """What is still possible after the answers no and yes."""
        field, accepted = self._fields[question], self._accepted[question]
        for codes in (~accepted, accepted):
            yield (*possible[:field], possible[field] & codes, *possible[field + 1 :])
