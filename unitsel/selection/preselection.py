"""Choosing each target's candidates by the divergence of their own models from the target's.

The divergence is the sum over states of the symmetric KL divergences of spectrum and F0, each
weighted by the phone's mean duration in that state. It comes from the voice's tables.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Bools, Floats, Ints
from unitsel.config import Config
from unitsel.models.streams import Models
from unitsel.plan import Plan
from unitsel.selection.targets import nucleus_stresses
from unitsel.selection.units import HALF_STATES, Inventory, sort_key

NONE = -1
_POOL = 2500  # The most rows that are ranked for a target: those with the likeliest neighbours.
_EMPTY = np.zeros(0, np.intp)


@dataclass(frozen=True, eq=False)
class Candidates:
    """The candidates of every target, padded with ``NONE``.

    Attributes:
        rows, divergences: (targets, width).
        may_join: (targets,) whether a join is allowed before each target.
        backed_off: For the targets that lack the unit asked for, what was done instead.
    """

    rows: Ints
    divergences: Floats
    may_join: Bools
    backed_off: dict[int, str]


class Preselector:
    """An inventory's index, unpacked for ranking."""

    def __init__(self, inventory: Inventory, models: Models) -> None:
        index = inventory.index
        self.keys, self.ids = index["key"].copy(), index["id"].copy()
        self.successors, self.stresses = index["successor"].astype(np.intp), index["stress"].copy()
        self.penalties = index["penalty"].astype(np.float32)
        self.allowed = np.ones(len(index), bool)
        if len(inventory.banned):
            self.allowed = ~np.isin(self.ids, inventory.banned)
        self.phones = inventory.phones
        self.numbers = {phone: number for number, phone in enumerate(self.phones.durations, 1)}
        self._durations = np.array([[0] * 5, *self.phones.durations.values()], np.float32)
        self._durations[:, 2] /= 2
        self._tables = inventory.divergences
        widths = [
            int(np.diff(models.streams[n].forest.first_leaves).max()) for n in ("spectrum", "f0")
        ]
        # Where each of a unit's six leaves stands in a target's flattened table rows.
        offsets = np.add.outer([0, widths[0]], sum(widths) * np.arange(3)).reshape(6, 1)
        self.columns = np.add(index["leaves"].reshape(-1, 6).T, offsets, order="C", dtype=np.int32)

    def candidates(self, plan: Plan, config: Config, excluded: range = range(0)) -> Candidates:
        """Preselect for a sentence. ``excluded`` are further unit ids that must not be used."""
        selection, names = config.selection, plan.names
        backed_off: dict[int, str] = {}
        if selection.backend == "units":
            missing = [p for p, name in enumerate(names) if not self._has(name)]
            backed_off = {2 * p + half: "similar phone" for p in missing for half in (0, 1)}
            names = [self._nearest(name) if p in missing else name for p, name in enumerate(names)]
        allowed = self.allowed
        if excluded:
            allowed = allowed & ((self.ids < excluded.start) | (self.ids >= excluded.stop))
        numbers = np.array([0, *(self.numbers.get(name, 0) for name in names), 0], np.int64)
        ranker = _Ranker(
            self, self._table_rows(plan, numbers[1:-1]), numbers, plan, config, allowed
        )

        count = 2 * len(names)
        may_join = np.ones(count + 1, bool)
        if selection.units != "mixed":
            may_join[1 if selection.units == "phone" else 2 : count : 2] = False
        lists: list[Ints] = []
        while (target := len(lists)) < count:
            found = ranker.best(target, paired=not may_join[target + 1])
            if not may_join[target + 1] and not len(found) and selection.backend == "units":
                may_join[target + 1] = True
                backed_off = dict.fromkeys((target, target + 1), "smaller units") | backed_off
                continue
            lists.append(found)
            if not may_join[target + 1]:
                lists.append(self.successors[found])
        rows = np.full((count, max(1, *map(len, lists))), NONE)
        for target, found in enumerate(lists):
            rows[target, : len(found)] = found
        return Candidates(rows, ranker.divergences(rows), may_join[:-1], backed_off)

    def _table_rows(self, plan: Plan, numbers: Ints) -> Floats:
        """For each target, the weighted divergence from every leaf of its states' trees."""
        parts = [
            t.take(plan.leaves[n]) for t, n in zip(self._tables, ("spectrum", "f0"), strict=True)
        ]
        rows = np.concatenate(parts, axis=2, dtype=np.float32) * self._durations[numbers, :, None]
        return rows[:, HALF_STATES].reshape(2 * len(numbers), -1)

    def _has(self, phone: str) -> bool:
        halves = sort_key(self.numbers.get(phone, 0), np.arange(3, dtype=np.int64), 0, 0)
        left, right, end = self.keys.searchsorted(halves)
        return bool(self.allowed[left:right].any() and self.allowed[right:end].any())

    def _nearest(self, phone: str) -> str:
        """The phone with units that differs from this one in the fewest classes."""
        classes: Sequence[Sequence[str]] = list(self.phones.classes.values())
        speech = [other for other in self.numbers if self._has(other)]
        speech.sort(key=lambda other: not any(other in members for members in classes))
        return min(
            speech, key=lambda o: sum((phone in c) != (o in c) for c in classes), default=phone
        )


class _Ranker:
    """Ranks the units of one sentence's targets, which must be asked for in order."""

    def __init__(
        self,
        units: Preselector,
        table: Floats,
        numbers: Ints,
        plan: Plan,
        config: Config,
        allowed: Bools,
    ) -> None:
        self._units, self._table, self._config, self._allowed = units, table, config, allowed
        self._stresses = np.repeat(nucleus_stresses(plan.contexts), 2).tolist()
        sides = np.column_stack([numbers[:-2], numbers[2:]])
        keys = sort_key(numbers[1:-1, None], np.arange(2), sides, sides[:, ::-1]).ravel()
        self._centres = units.keys.searchsorted(keys).tolist()
        self._halves, self._diphones = (
            units.keys.searchsorted(((keys >> bits)[:, None] + [0, 1]) << bits).tolist()
            for bits in (32, 16)
        )
        # Doubts and wrong stress count as much against divergence here as they will in the search.
        scale = 1 / max(config.weights.context, 1e-3)
        self._doubt, self._stress = scale * config.weights.suspect, scale * config.weights.stress
        self._previous: tuple[Ints, Floats] = _EMPTY, np.zeros(0)

    def best(self, target: int, *, paired: bool) -> Ints:
        """A target's candidates; if ``paired``, those that can serve the next target too."""
        keep, extra = self._config.selection.candidates, self._config.selection.successors
        low, high = (self._diphones if paired and target % 2 else self._halves)[target]
        if high - low > _POOL:
            low = min(max(self._centres[target] - _POOL // 2, low), high - _POOL)
            high = low + _POOL
        scores = self._scores(target, slice(low, high), paired)
        rows = (
            np.arange(high - low) if not 0 < keep < high - low else scores.argpartition(keep)[:keep]
        )
        rows, scores = rows + low, scores[rows]
        if keep and extra and len(self._previous[0]):
            rows, scores = self._with_successors(target, rows, scores, paired)
        usable = scores < np.inf
        rows, scores = rows[usable], scores[usable]
        self._previous = (self._units.successors[rows] if paired else rows), scores
        return rows

    def divergences(self, rows: Ints) -> Floats:
        """Of every candidate of every target."""
        first = np.arange(len(rows))[:, None] * self._table.shape[1]
        return self._table.take(self._units.columns.take(rows, axis=1) + first).sum(axis=0)

    def _with_successors(
        self, target: int, rows: Ints, scores: Floats, paired: bool
    ) -> tuple[Ints, Floats]:
        """Add the units that follow the previous target's best, so that natural runs survive."""
        (low, high), (before, history) = self._halves[target], self._previous
        following = self._units.successors[before]
        fresh = (following >= low) & (following < high) & (following[:, None] != rows).all(axis=1)
        following = following[fresh]
        own = self._scores(target, following, paired)
        best = (own + history[fresh]).argsort()[: self._config.selection.successors]
        return np.concatenate([rows, following[best]]), np.concatenate([scores, own[best]])

    def _scores(self, target: int, rows: slice | Ints, paired: bool) -> Floats:
        units = self._units
        scores = self._table[target].take(units.columns[:, rows]).sum(axis=0)
        scores += self._doubt * units.penalties[rows]
        scores[units.stresses[rows] != self._stresses[target]] += self._stress
        scores[~self._allowed[rows]] = np.inf
        if paired:
            following = units.successors[rows]
            low, high = self._halves[target + 1]
            scores += self._scores(target + 1, following, paired=False)
            scores[(following < low) | (following >= high)] = np.inf
        return scores
