"""What the search chose for each half-phone, and what it nearly chose."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Floats
from unitsel.explain.margins import path_margins
from unitsel.selection.index import NONE
from unitsel.selection.search import Selection
from unitsel.store.reader import UnitRow, VoiceFile

RUNNERS_UP = 3


@dataclass(frozen=True, slots=True)
class Candidate:
    """A unit, or with None generated speech, for one half-phone.

    Attributes:
        terms: Its weighted target costs by name, and ``target`` their sum.
        margin: How much more the sentence would cost with it.
    """

    unit: UnitRow | None
    terms: dict[str, float]
    target: float
    margin: float


@dataclass(frozen=True, slots=True)
class Choice:
    """``join`` is the cost of coming from the unit before. ``candidates`` counts those weighed."""

    chosen: Candidate
    runners_up: list[Candidate]
    join: float
    candidates: int

    @property
    def cost(self) -> float:
        """Its share of the sentence's cost."""
        return self.chosen.target + self.join


def choices_in(selection: Selection, file: VoiceFile) -> Iterator[Choice]:
    """One for each half-phone."""
    lattice, path = selection.lattice, selection.path
    for target, margins in enumerate(path_margins(lattice.costs, lattice.transitions)):
        possible = [c for c in np.argsort(margins, kind="stable") if np.isfinite(margins[c])]
        rivals = [column for column in possible if column != path[target]][:RUNNERS_UP]
        chosen, *others = (
            _candidate(selection, file, target, column, margins)
            for column in [path[target], *rivals]
        )
        join = lattice.transitions(target)[path[target], path[target - 1]] if target else 0
        yield Choice(chosen, others, float(join), len(possible))


def _candidate(
    selection: Selection, file: VoiceFile, target: int, column: int, margins: Floats
) -> Candidate:
    lattice = selection.lattice
    unit = int(lattice.ids[target, column])
    return Candidate(
        None if unit == NONE else file.units([unit])[0],
        {name: float(term[target, column]) for name, term in lattice.terms.items()},
        float(lattice.costs[target, column]),
        max(float(margins[column]), 0),
    )
