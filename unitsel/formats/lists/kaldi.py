"""Kaldi's ``text``, and LibriSpeech's: an id, white space, and all the rest of the line."""

import re

from unitsel.formats.cells import is_unique, mostly, shape
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import Table


def claims(source: Source) -> bool:
    """Most first words are expected ids, or all are such as no sentences begin with."""
    if source.delimiter and source.path.name != "text":
        return False
    rows = [cells for _, cells in read(source).rows]
    names = [cells[0] for cells in rows]
    if 2 * sum(map(source.evidence.is_id, names)) > len(names):
        return not any(cells[-1].startswith("|") for cells in rows)
    if len(names) < 2 or not (is_unique(names) and mostly(lambda cells: cells[1:], rows)):
        return False
    if not all(re.fullmatch(r"(?=.*\d)[\w./-]*\w", name) for name in names):
        return False
    is_one_series = len(set(map(shape, names))) == 1 and names[0][0].islower()  # Not "B12", "A4".
    return is_one_series or mostly(lambda name: re.search(r"_|(?<![\d.])0\d\d", name), names)


def read(source: Source) -> Table:
    rows = [(number, line.split(maxsplit=1)) for number, line in source.lines]
    return Table([row for row in rows if row[1][0] != "#"], is_keyed=True)
