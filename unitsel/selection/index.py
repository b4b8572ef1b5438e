"""An inventory's index, unpacked for preselection.

Every cost that preselection uses is a look-up. Each phone of a sentence has one row of costs, made
of *blocks*: the KLD from each leaf, the unlikeness of each phone as a neighbour, and so on. Each
unit has a few columns, which say where in such a row its own costs are.
"""

from functools import cached_property
from itertools import accumulate, pairwise, starmap
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Floats, Ints, Records
from unitsel.config import Config
from unitsel.models.streams import Models, Stream, selection_dimensions
from unitsel.plan import Plan
from unitsel.selection.keys import (
    HALF_PHONE,
    half_of,
    neighbours_of,
    phone_of,
    rows_sharing,
    sort_keys,
)
from unitsel.selection.kld_table import KLDRows, KLDTable
from unitsel.selection.places import MISMATCH, places
from unitsel.selection.prosody_table import CODES, duration_costs, pitch_costs
from unitsel.selection.targets import STRESSES, Targets, by_half, nucleus_stresses
from unitsel.selection.units import CONFUSION_STEP, HALF_STATES, MOST_CONFUSION, Inventory, PhoneSet
from unitsel.text.utterance import PAUSE

NONE = -1
"""Stands for no row, and for no unit id."""

PROSODY = "prosody"
"""The cost that only ranks units. It is already weighted, and the search has its exact value."""

_KLD_STREAMS = ("spectrum", "f0")  # In the order of an index record's leaves.
_INNER = 0.3  # The neighbour beyond the phone's other half counts this much.
_CONFUSIONS = CONFUSION_STEP * np.arange(MOST_CONFUSION + 1)


class _Block(NamedTuple):
    """A stretch of a row of costs. ``places`` is (units,) or (units, columns), from its start."""

    cost: str
    width: int
    places: Ints


class CostRows(NamedTuple):
    """A sentence's (phones, width) costs, and the streams whose KLDs are filled in on demand."""

    costs: Floats
    unfinished: dict[str, KLDRows]


class UnitIndex:
    """Each array has an element for each unit, in the order of ``keys``.

    Attributes:
        numbers: The number of each phone that has units.
        penalties: Infinite for a unit that is banned.
        columns: (units, columns) places in a row of ``cost_rows``.
        column_costs: The name of the cost that each column adds to.
    """

    def __init__(self, inventory: Inventory, models: Models) -> None:
        index = inventory.index
        self.keys, self.ids, self.contexts = (index[n].copy() for n in ("key", "id", "context"))
        self.places = index["place"]
        self.successors = index["successor"].astype(np.intp)
        self.penalties = index["penalty"].astype(np.float32)
        if len(inventory.banned):
            self.penalties[np.isin(self.ids, inventory.banned)] = np.inf

        self._phones = inventory.phones
        self.numbers = {phone: number for number, phone in enumerate(self._phones.durations, 1)}
        self._state_frames = np.array([[0] * 5, *self._phones.durations.values()], np.float32)
        self._state_frames[:, 2] /= 2  # The middle state is shared by the halves.
        self._unlikeness = _unlikeness(self._phones)
        spectrum, f0 = (models.streams[name] for name in _KLD_STREAMS)
        self._klds = KLDTable(spectrum, selection_dimensions(spectrum)), KLDTable(f0, slice(None))

        blocks = self._blocks(index, models)
        edges = list(accumulate((block.width for block in blocks.values()), initial=0))
        self._spans = dict(zip(blocks, starmap(slice, pairwise(edges)), strict=True))
        self.columns, self.column_costs = _laid_out(list(blocks.values()), edges)

    @cached_property
    def rows(self) -> Ints:
        """The row of each unit, by id."""
        rows = np.zeros(len(self.ids), np.intp)
        rows[self.ids] = np.arange(len(rows))
        return rows

    def cost_rows(self, plan: Plan, targets: Targets, keys: Ints, config: Config) -> CostRows:
        """A row for each phone of a sentence, whose halves have ``keys``.

        Each state's KLD is weighted by the phone's mean duration in that state.
        """
        phones, state_frames = len(plan.contexts), self._state_frames[phone_of(keys[::2])]
        outer, inner = neighbours_of(keys)
        blocks = {
            "outer": self._unlikeness[outer],
            "inner": _INNER * self._unlikeness[inner],
            "place": MISMATCH[places(plan.contexts)[:, None] ^ np.arange(len(MISMATCH))],
            "stress": nucleus_stresses(plan.contexts)[:, None] != np.arange(STRESSES),
            "confusion": _CONFUSIONS[None].repeat(phones, axis=0),
        }
        if "frames" in self._spans:
            blocks["frames"] = duration_costs(targets, config.weights)
            blocks["pitch"] = pitch_costs(targets, config.weights, by_half(state_frames))
        costs = np.zeros((phones, max(span.stop for span in self._spans.values())), np.float32)
        for name, block in blocks.items():
            costs[:, self._spans[name]] = block.reshape(phones, -1)
        klds = {
            name: KLDRows(table, plan.hmm.leaves[name], state_frames, costs[:, self._spans[name]])
            for name, table in zip(_KLD_STREAMS, self._klds, strict=True)
        }
        return CostRows(costs, {name: own for name, own in klds.items() if not own.are_whole})

    def complete(self, cost_rows: CostRows, phones: Ints, rows: Ints) -> None:
        """Work out any KLDs that some units need, where their phones' rows are not whole."""
        for name, klds in cost_rows.unfinished.items():
            first = _KLD_STREAMS.index(name) * HALF_STATES.shape[1]
            columns = self.columns.take(rows, axis=0)[..., first : first + HALF_STATES.shape[1]]
            klds.fill(phones[..., None], columns - self._spans[name].start)

    def after(self, rows: Ints) -> Ints:
        """The row that follows each in its recording, or ``NONE``."""
        return np.where(rows == NONE, NONE, self.successors[rows])

    def has(self, phone: str) -> bool:
        """Whether both halves of a phone have a unit that is not banned."""
        halves = rows_sharing(self.keys, sort_keys([self.numbers.get(phone, 0)]), HALF_PHONE)
        return all(np.isfinite(self.penalties[start:stop]).any() for start, stop in halves)

    def nearest(self, phone: str) -> str:
        """The phone with units that differs from this one in the fewest classes."""
        classes = self._phones.classes.values()

        def distance(other: str) -> tuple[bool, int]:
            is_pause = not any(other in members for members in classes)
            return is_pause, sum((phone in members) != (other in members) for members in classes)

        return min(filter(self.has, self.numbers), key=distance, default=phone)

    def _blocks(self, index: Records, models: Models) -> dict[str, _Block]:
        """The blocks of a row, KLDs first. Older voices lack the fields for the last three."""
        halves, fields = half_of(self.keys).astype(np.uint16), index.dtype.names or ()

        def for_each_half(cost: str, width: int, places: Ints) -> _Block:
            return _Block(cost, 2 * width, width * halves + places)

        blocks = {
            name: _kld_block(models.streams[name], index["leaves"][:, number], halves)
            for number, name in enumerate(_KLD_STREAMS)
        }
        for name, phones in zip(("outer", "inner"), neighbours_of(self.keys), strict=True):
            blocks[name] = for_each_half("neighbours", len(self._unlikeness), phones)
        blocks["place"] = _Block("place", len(MISMATCH), index["place"])
        blocks["stress"] = _Block("stress", STRESSES, index["stress"])
        confusion = index["confusion"] if "confusion" in fields else np.zeros_like(halves)
        blocks["confusion"] = _Block("confusion", len(_CONFUSIONS), confusion)
        if "frames" in fields:
            blocks["frames"] = for_each_half(PROSODY, CODES, index["frames"])
            blocks["pitch"] = for_each_half(PROSODY, CODES, index["pitch"])
        return blocks


def _kld_block(stream: Stream, leaves: Ints, halves: Ints) -> _Block:
    """``leaves`` is (units, 3 states), counted within each state's tree."""
    first_leaves = stream.forest.first_leaves[HALF_STATES].take(halves, axis=0)
    return _Block("context", len(stream.mean), first_leaves + leaves)


def _laid_out(blocks: list[_Block], edges: list[int]) -> tuple[Ints, list[str]]:
    """Every unit's columns, and the cost of each column, for blocks that lie between ``edges``."""
    small = np.min_scalar_type(edges[-1])
    parts = [block.places.reshape(len(block.places), -1) for block in blocks]
    counts = [part.shape[1] for part in parts]
    columns = np.concatenate(parts, axis=1, dtype=small, casting="unsafe")
    columns += np.repeat(edges[:-1], counts).astype(small)
    return columns, np.repeat([block.cost for block in blocks], counts).tolist()


def _unlikeness(phones: PhoneSet) -> Floats:
    """Between phones by number: 0 for the same, and up to 1 as they share fewer classes."""
    names = [PAUSE, *phones.durations]  # Beyond an utterance's ends there is silence.
    member = np.array([[name in c for c in phones.classes.values()] for name in names], np.float32)
    shared = member @ member.T
    either = member.sum(axis=1)[:, None] + member.sum(axis=1) - shared
    return (1 - 0.7 * shared / np.maximum(either, 1)) * np.not_equal.outer(names, names)
