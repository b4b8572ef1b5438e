"""A script's ``1. text``. Unless its numbers are expected ids, they get four digits."""

import re
from itertools import count, pairwise

from unitsel.formats.cells import is_unique
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import Row, Table

_NUMBERED = r"\s*[(\[#]?(\d{1,9})(?:[.):\]]\s|\s[-–—]\s|、)(.*)"


def claims(source: Source) -> bool:
    """Most lines have a number, and most numbers count up."""
    numbers = list(map(int, _numbers(source)))
    steps = sum(after == before + 1 for before, after in pairwise(numbers))
    return 2 * len(numbers) > len(source.lines) and 2 * steps >= len(numbers)


def read(source: Source) -> Table:
    numbers = _numbers(source)  # Where they start again in each section, the lines are counted.
    names = iter(numbers) if is_unique(numbers) else map(str, count(1))
    rows: list[Row] = []
    for number, line in source.lines:
        if found := re.match(_NUMBERED, line):
            name = next(names)
            name = name if source.evidence.is_id(name) else name.zfill(4)
            rows.append((number, [name, found[2]]))
        else:
            rows.append((number, [line]))
    return Table(rows, is_keyed=True)


def _numbers(source: Source) -> list[str]:
    return [found[1] for _, line in source.lines if (found := re.match(_NUMBERED, line))]
