"""Finding the place of a rough phone decoding in a whole book, by local alignment.

See Smith and Waterman, "Identification of Common Molecular Subsequences" (1981). What is heard is
not one phone but the log odds of each, so even a decoding that is mostly wrong finds its place. The
recurrence takes the text a phone at a time, and all that was heard at once in 16-bit vectors.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numba
import numpy as np
from numba import int16

from unitsel.arrays import Floats, Ints

_STEPS_A_NAT = 16
_GAP = 21  # In steps: a phone that is heard but not written, or written but not heard.
_IMPOSSIBLE = -(2**15)  # Two such sounds part the excerpts that share a sweep.
_MOST_PHONES_A_SOUND = 2


class Place(NamedTuple):
    """A run of the phones that were heard, and the run of written ones that it matches."""

    heard: range
    written: range


def locate(excerpts: Sequence[Floats], written: Ints) -> list[Place]:
    """The best local alignment of each excerpt with a text's phones.

    Args:
        excerpts: (sounds, phones) for each, the log odds that each sound is each phone.
    """
    if not excerpts:
        return []
    tables = [np.round(_STEPS_A_NAT * odds.T).astype(np.int16) for odds in excerpts]
    places = []
    for table, (heard, read) in zip(tables, _best_ends(tables, written), strict=True):
        # Its start is the best end of the same alignment backwards.
        before = written[max(read - _MOST_PHONES_A_SOUND * heard, 0) : read]
        [(sounds, phones)] = _best_ends([table[:, :heard][:, ::-1]], before[::-1])
        places.append(Place(range(heard - sounds, heard), range(read - phones, read)))
    return places


def _best_ends(tables: Sequence[Ints], written: Ints) -> Iterator[tuple[int, int]]:
    """How many sounds, and how many phones, lie before the end of each table's best alignment."""
    barrier = np.full((len(tables[0]), 2), _IMPOSSIBLE, np.int16)
    joined = np.hstack([part for table in tables for part in (table, barrier)])
    scores, places = _sweep(np.ascontiguousarray(joined), np.ascontiguousarray(written))
    start = 0
    for table in tables:
        sound = int(scores[start : start + table.shape[1]].argmax())
        yield sound + 1, int(places[start + sound]) + 1
        start += table.shape[1] + barrier.shape[1]


@numba.njit(cache=True)
def _sweep(table: Ints, written: Ints) -> tuple[Ints, Ints]:
    """For each sound, the best score of an alignment that ends with it, and at which phone.

    A phone takes the next sound, or the one after that, or none. Two columns pad the rows.
    """
    count = table.shape[1]
    old, new = np.zeros(count + 2, np.int16), np.zeros(count + 2, np.int16)
    best, places = np.zeros(count, np.int16), np.zeros(count, np.int32)
    for place in range(len(written)):
        odds, row = table[written[place]], new[2:]
        for n in range(count):
            matched = int16(max(old[n + 1], int16(old[n] - _GAP)) + odds[n])
            row[n] = max(matched, int16(old[n + 2] - _GAP), int16(0))
        for n in range(count):
            places[n] = place if row[n] > best[n] else places[n]
            best[n] = max(best[n], row[n])
        old, new = new, old
    return best, places
