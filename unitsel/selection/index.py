"""An inventory's index, unpacked into the arrays that preselection reads."""

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.models.streams import Leaves, Models
from unitsel.selection.units import HALF_STATES, Inventory, PhoneSet, sort_key
from unitsel.text.utterance import PAUSE

NONE = -1
"""Stands for no row, and for no unit id."""

_STREAMS = ("spectrum", "f0")
_INNER = 0.3  # The neighbour beyond the phone's other half counts this much.


class UnitIndex:
    """Each array has an element for each row.

    Attributes:
        penalties: Infinite for a unit that is banned.
        columns: (6, rows) where each of a unit's leaves stands in a row of ``divergence_rows``.
    """

    def __init__(self, inventory: Inventory, models: Models) -> None:
        index = inventory.index
        self.keys, self.ids, self.stresses = (
            index[name].copy() for name in ("key", "id", "stress")
        )
        self.contexts, self.places = index["context"].copy(), index["place"].copy()
        self.successors = index["successor"].astype(np.intp)
        self.penalties = index["penalty"].astype(np.float32)
        if len(inventory.banned):
            self.penalties[np.isin(self.ids, inventory.banned)] = np.inf
        self._phones, self._tables = inventory.phones, inventory.divergences
        self.numbers = {phone: number for number, phone in enumerate(self._phones.durations, 1)}
        self._durations = np.array([[0] * 5, *self._phones.durations.values()], np.float32)
        self._durations[:, 2] /= 2  # The middle state is shared by the halves.
        self._neighbours = (self.keys >> 16).astype(np.uint16), self.keys.astype(np.uint16)
        self._unlikeness = _unlikeness(self._phones)
        widths = [int(np.diff(models.streams[n].forest.first_leaves).max()) for n in _STREAMS]
        offsets = np.add.outer([0, widths[0]], sum(widths) * np.arange(3)).reshape(6, 1)
        self.columns = np.add(index["leaves"].reshape(-1, 6).T, offsets, order="C", dtype=np.int32)

    def divergence_rows(self, leaves: Leaves, numbers: Ints) -> Floats:
        """For each half of some phones, its divergence from every leaf of its states' trees.

        Each state's divergences are weighted by the phone's mean duration in that state.
        """
        parts = [table.take(leaves[n]) for table, n in zip(self._tables, _STREAMS, strict=True)]
        rows = np.concatenate(parts, axis=2, dtype=np.float32)
        rows *= self._durations[numbers, :, None]
        return rows.take(HALF_STATES, axis=1).reshape(2 * len(numbers), -1)

    def neighbour_costs(self, wanted: Ints, rows: slice | Ints) -> Floats:
        """How unlike the neighbours of some rows are to those in the ``wanted`` keys."""
        outer, inner = self._neighbours[0][rows], self._neighbours[1][rows]
        unlike = self._unlikeness
        return unlike[wanted >> 16 & 0xFFFF, outer] + _INNER * unlike[wanted & 0xFFFF, inner]

    def has(self, phone: str) -> bool:
        """Whether both halves of a phone have a unit that is not banned."""
        halves = sort_key(self.numbers.get(phone, 0), np.arange(3, dtype=np.int64), 0, 0)
        left, right, end = self.keys.searchsorted(halves)
        return all(np.isfinite(self.penalties[a:b]).any() for a, b in ((left, right), (right, end)))

    def nearest(self, phone: str) -> str:
        """The phone with units that differs from this one in the fewest classes."""
        classes = self._phones.classes.values()

        def distance(other: str) -> tuple[bool, int]:
            is_pause = not any(other in members for members in classes)
            return is_pause, sum((phone in members) != (other in members) for members in classes)

        return min(filter(self.has, self.numbers), key=distance, default=phone)


def _unlikeness(phones: PhoneSet) -> Floats:
    """Between phones by number: 0 for the same, and up to 1 as they share fewer classes."""
    names = [PAUSE, *phones.durations]  # Beyond an utterance's ends there is silence.
    member = np.array([[name in c for c in phones.classes.values()] for name in names], np.float32)
    shared = member @ member.T
    either = member.sum(axis=1)[:, None] + member.sum(axis=1) - shared
    return (1 - 0.7 * shared / np.maximum(either, 1)) * np.not_equal.outer(names, names)
