"""The decoding network of a transcript: a graph of cross-word triphones.

It allows every listed pronunciation, and an optional pause at either end and between any two words.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.text.contexts import ABSENT
from unitsel.text.utterance import PAUSE, Boundary, Word

Triphone = tuple[str, str, str]

_UNMARKED_PAUSE = -10.0  # The log-probability of a pause where there is no punctuation,
_OTHER_PRONUNCIATION = -3.0  # and of any pronunciation but the first.


@dataclass(frozen=True, eq=False)
class Network:
    """HMMs as the nodes of a graph. A path runs from one of ``entries`` to one of ``exits``.

    Attributes:
        places: (nodes, 2) each node's word and pronunciation. A pause has the word before it
            (-1 at the start) and pronunciation -1.
        log_priors: (nodes,) paid on entering.
        starts, successors: Node ``i`` leads to ``successors[starts[i]:starts[i + 1]]``.
        spans: (nodes, 2) the first and last frame at which each is expected to be entered, if
            that is known. Each frame by which it misses them costs a nat.
    """

    triphones: list[Triphone]
    places: Ints
    log_priors: Floats
    starts: Ints
    successors: Ints
    entries: Ints
    exits: Ints
    spans: Floats | None = None


class _Phone(NamedTuple):
    name: str
    place: tuple[int, int]
    log_prior: float
    before: list[int]  # The phones that may precede it; -1 is the start.


def build_network(words: Sequence[Word]) -> Network:
    """Expand each phone of the transcript into a node for each pair of possible neighbours."""
    phones, finals = _phone_graph(words)
    after: list[list[int]] = [[] for _ in range(len(phones) + 1)]  # The last is the start's.
    for index, phone in enumerate(phones):
        for earlier in phone.before:
            after[earlier].append(index)
    for index in finals:
        after[index].append(-1)
    names = [phone.name for phone in phones] + [PAUSE]

    nodes: list[tuple[int, Triphone]] = []
    nodes_of: list[list[int]] = []
    for index, phone in enumerate(phones):
        sides = [sorted({names[i] for i in side}) for side in (phone.before, after[index])]
        pairs = [(ABSENT, ABSENT)] if phone.name == PAUSE else list(product(*sides))
        nodes_of.append(list(range(len(nodes), len(nodes) + len(pairs))))
        nodes += [(index, (left, phone.name, right)) for left, right in pairs]

    triphones = [triphone for _, triphone in nodes]
    lefts, _, rights = zip(*triphones, strict=True)

    def following(index: int, right: str) -> list[int]:
        """The nodes that may follow a phone, given its node's right context."""
        fitting = (i for i in after[index] if i >= 0 and right in (names[i], ABSENT))
        candidates = (n for i in fitting for n in nodes_of[i])
        return [n for n in candidates if lefts[n] in (names[index], ABSENT)]

    successors = [following(index, triphone[2]) for index, triphone in nodes]
    return Network(
        triphones,
        np.array([phones[index].place for index, _ in nodes]),
        np.array([phones[index].log_prior for index, _ in nodes]),
        np.cumsum([0, *map(len, successors)]),
        np.array([node for row in successors for node in row], np.int64),
        np.array(following(-1, ABSENT)),
        np.array([n for i in finals for n in nodes_of[i] if rights[n] in (PAUSE, ABSENT)]),
    )


def _phone_graph(words: Sequence[Word]) -> tuple[list[_Phone], list[int]]:
    """The phones with their predecessors, and those on which the transcript may end."""
    phones = [_Phone(PAUSE, (-1, -1), 0.0, [-1])]
    ends = [-1, 0]
    for number, word in enumerate(words):
        word_ends = []
        for variant, syllables in enumerate(word.pronunciations):
            before, prior = ends, _OTHER_PRONUNCIATION if variant else 0.0
            for name in (name for syllable in syllables for name in syllable.phones):
                phones.append(_Phone(name, (number, variant), prior, before))
                before, prior = [len(phones) - 1], 0.0
            word_ends += before
        marked = word.boundary >= Boundary.COMMA or number == len(words) - 1
        phones.append(_Phone(PAUSE, (number, -1), 0.0 if marked else _UNMARKED_PAUSE, word_ends))
        ends = [*word_ends, len(phones) - 1]
    return phones, ends
