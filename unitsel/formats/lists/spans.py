"""Lists whose rows are parts of recordings: NeMo's ``offset``, or a ``start`` and an ``end``."""

import math
import re

from unitsel.formats.cells import Values
from unitsel.formats.cues import parse_seconds
from unitsel.formats.lists.table import Table

Span = tuple[float, float]
"""A start and an end in seconds. An infinite end is the recording's."""

_TIME = r"(\d{1,4}:){0,2}\d{1,9}([.,]\d*)?([eE][-+]?\d\d?)?"
_UNIT = r"(time|s|secs?|seconds)?"


def time_columns(table: Table, ids: int | None) -> list[int | None]:
    """The columns of starts, ends and durations, if the rows are parts of the recordings.

    An offset always says so. A start may only tell where a clip was cut from, unless ids repeat.
    """
    offset, start, end, duration = (
        next(iter(table.headed([heading])), None)
        for heading in ("offset", f"(start|begin){_UNIT}", f"(end|stop){_UNIT}", "duration")
    )
    if start is None or ids is None or (end is None and duration is None):
        return [] if offset is None else [offset, end, duration]
    names = {table.values(cells)[ids] for _, cells in table.rows}
    return [start, end, duration] if len(names) < len(table.rows) else []


def span_of(times: Values) -> Span | None:
    """That of a start, an end and a duration, or None if they give none. An empty offset is 0."""
    if (times[1] and not times[0]) or not all(re.fullmatch(_TIME, time) for time in times if time):
        return None
    start = parse_seconds(times[0] or "0")
    end, duration = (parse_seconds(time) if time else math.inf for time in times[1:])
    end = end if times[1] else start + duration
    return (start, end) if start < end else None
