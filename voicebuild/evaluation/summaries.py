"""One measure over all the systems: estimates, tests and box plots."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from unitsel.pages.plots import Axis, Box, axis_for, box_of
from voicebuild.evaluation.catalogue import Measure
from voicebuild.evaluation.statistics import Estimate, PairedTest, estimate, paired_tests


@dataclass(frozen=True, slots=True)
class Observation:
    """A system's value for a ``subject``: the sentence or the listener by which tests pair."""

    system: str
    subject: str
    value: float
    weight: float = 1


@dataclass(frozen=True)
class Summary:
    """``estimates`` and ``boxes`` are by system, and lack those that have no value."""

    measure: Measure
    estimates: Mapping[str, Estimate]
    tests: Sequence[PairedTest]
    boxes: Mapping[str, Box]
    axis: Axis

    def beaten_by(self, system: str) -> list[str]:
        """The systems that differ significantly from this one, and have a worse mean."""
        sign = 1 if self.measure.higher_is_better else -1
        pairs = [(test.first, test.second) for test in self.tests if test.significant]
        return [
            other
            for other, found in self.estimates.items()
            if ((system, other) in pairs or (other, system) in pairs)
            and sign * found.mean < sign * self.estimates[system].mean
        ]

    def as_json(self) -> dict[str, Any]:
        """The figures, without the plot."""
        return {
            "label": self.measure.label,
            "unit": self.measure.unit,
            "systems": {name: asdict(found) for name, found in self.estimates.items()},
            "tests": [asdict(test) for test in self.tests],
        }


def summarise(measure: Measure, observations: Sequence[Observation]) -> Summary:
    """Summarise one or more observations.

    Those that share a system and a subject are not independent, so intervals and tests take
    their mean as one. Medians and boxes are of the observations themselves.
    """
    grouped: dict[str, dict[str, list[Observation]]] = {}
    for found in observations:
        grouped.setdefault(found.system, {}).setdefault(found.subject, []).append(found)
    means, estimates, boxes = {}, {}, {}
    for system, subjects in grouped.items():
        weights = {key: sum(o.weight for o in own) for key, own in subjects.items()}
        means[system] = {
            key: sum(o.weight * o.value for o in own) / weights[key]
            for key, own in subjects.items()
        }
        boxes[system] = box_of([o.value for own in subjects.values() for o in own])
        overall = estimate(list(means[system].values()), list(weights.values()))
        estimates[system] = _bounded(replace(overall, median=boxes[system].median), measure)
    axis = axis_for([found.value for found in observations])
    return Summary(measure, estimates, paired_tests(means), boxes, axis)


def measured_systems(summaries: Sequence[Summary], systems: Sequence[str]) -> list[str]:
    """Those that have any value. Without the extras, natural speech has none."""
    return [name for name in systems if any(name in summary.estimates for summary in summaries)]


def as_text(summaries: Sequence[Summary], systems: Sequence[str]) -> str:
    """The means as a table for a terminal."""
    systems = measured_systems(summaries, systems)
    rows = [["", *systems]]
    for summary in summaries:
        measure, found = summary.measure, summary.estimates
        means = [measure.show(found[name].mean) if name in found else "-" for name in systems]
        rows.append(
            [f"{measure.label} ({measure.unit})" if measure.unit else measure.label, *means]
        )
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]) for label, *cells in rows
    )


def _bounded(found: Estimate, measure: Measure) -> Estimate:
    if found.low is None or found.high is None:
        return found
    least, most = measure.bounds
    return replace(found, low=max(found.low, least), high=min(found.high, most))
