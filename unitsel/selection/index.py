"""An inventory's index, unpacked for preselection.

Every context cost is a look-up. A target has one row of costs: for each leaf of its states' trees,
each phone as a neighbour, each place and each stress. A unit has ten columns in that row.
"""

from collections.abc import Sequence

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.models.streams import Leaves, Models
from unitsel.selection.places import MISMATCH, places
from unitsel.selection.targets import STRESSES, nucleus_stresses
from unitsel.selection.units import HALF_STATES, Inventory, PhoneSet, sort_key
from unitsel.text.contexts import Context
from unitsel.text.utterance import PAUSE

NONE = -1
"""Stands for no row, and for no unit id."""

COLUMNS = {"context": 6, "neighbours": 2, "place": 1, "stress": 1}
"""How many of a unit's columns, in order, make up each cost."""

_STREAMS = ("spectrum", "f0")
_INNER = 0.3  # The neighbour beyond the phone's other half counts this much.


class UnitIndex:
    """Each array has an element for each row.

    Attributes:
        penalties: Infinite for a unit that is banned.
        columns: (rows, 10) places in a row of ``cost_rows``.
    """

    def __init__(self, inventory: Inventory, models: Models) -> None:
        index = inventory.index
        self.keys, self.ids, self.contexts = (index[n].copy() for n in ("key", "id", "context"))
        self.successors = index["successor"].astype(np.intp)
        self.penalties = index["penalty"].astype(np.float32)
        if len(inventory.banned):
            self.penalties[np.isin(self.ids, inventory.banned)] = np.inf
        self._phones, self._tables = inventory.phones, inventory.divergences
        self.numbers = {phone: number for number, phone in enumerate(self._phones.durations, 1)}
        self._durations = np.array([[0] * 5, *self._phones.durations.values()], np.float32)
        self._durations[:, 2] /= 2  # The middle state is shared by the halves.
        self._unlikeness = _unlikeness(self._phones)

        leaves = [int(np.diff(models.streams[n].forest.first_leaves).max()) for n in _STREAMS]
        widths = [*np.repeat(leaves, 3), *[len(self._unlikeness)] * 2, len(MISMATCH), STRESSES]
        self.columns = np.empty((len(index), len(widths)), np.min_scalar_type(sum(widths)))
        self.columns[:, :6] = index["leaves"].reshape(-1, 6)
        for column, values in enumerate(
            [*_neighbours(self.keys), index["place"], index["stress"]], 6
        ):
            self.columns[:, column] = values
        self.columns += np.cumsum([0, *widths[:-1]]).astype(self.columns.dtype)

    def cost_rows(self, contexts: Sequence[Context], leaves: Leaves, keys: Ints) -> Floats:
        """A row for each half of some phones, whose ``sort_key`` is in ``keys``.

        Each state's divergences are weighted by the phone's mean duration in that state.
        """
        durations = self._durations[keys[::2] >> 33, :, None]
        divergences = [
            (table.take(leaves[name]) * durations).take(HALF_STATES, axis=1).reshape(len(keys), -1)
            for table, name in zip(self._tables, _STREAMS, strict=True)
        ]
        outer, inner = (self._unlikeness[side] for side in _neighbours(keys))
        place = MISMATCH[np.repeat(places(contexts), 2)[:, None] ^ np.arange(len(MISMATCH))]
        stress = np.repeat(nucleus_stresses(contexts), 2)[:, None] != np.arange(STRESSES)
        return np.hstack([*divergences, outer, _INNER * inner, place, stress], dtype=np.float32)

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


def _neighbours(keys: Ints) -> tuple[Ints, Ints]:
    """The numbers of the outer and the inner neighbour."""
    return keys >> 16 & 0xFFFF, keys & 0xFFFF


def _unlikeness(phones: PhoneSet) -> Floats:
    """Between phones by number: 0 for the same, and up to 1 as they share fewer classes."""
    names = [PAUSE, *phones.durations]  # Beyond an utterance's ends there is silence.
    member = np.array([[name in c for c in phones.classes.values()] for name in names], np.float32)
    shared = member @ member.T
    either = member.sum(axis=1)[:, None] + member.sum(axis=1) - shared
    return (1 - 0.7 * shared / np.maximum(either, 1)) * np.not_equal.outer(names, names)
