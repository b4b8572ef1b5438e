"""Comma-separated values as in RFC 4180, also with semicolons, tabs or bars for the commas."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from statistics import median_low

from unitsel.formats.cells import Values, are_apart, is_code, is_name, mostly, shape
from unitsel.formats.lists.source import SAMPLE_CHARACTERS, Source
from unitsel.formats.lists.table import ID, SAMPLE_ROWS, Row, Table, trimmed


def claims(source: Source) -> bool:
    return bool(source.delimiter)


def read(source: Source, delimiter: str = "") -> Table:
    delimiter = delimiter or source.delimiter or ","
    table = rectangular(source, list(records(source, delimiter)), delimiter)
    if not source.choice.layout:
        _require_meant(source, table)
    return table


def records(source: Source, delimiter: str) -> Iterator[Row]:
    """Each record, with the number of its first line."""
    reader, line = csv.reader(io.StringIO(source.text), delimiter=delimiter, strict=True), 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise source.misfit(line, "a quoted cell does not end at its closing quote") from None


def rectangular(source: Source, rows: Sequence[Row], delimiter: str) -> Table:
    """The table, if no row has more cells than the header or, failing that, than most rows."""
    table = source.table(rows, delimiter)
    widths = [len(cells) for _, cells in table.rows if len(cells) > 1] or [2]
    width = len(table.headings) or (min if delimiter in ";," else median_low)(widths)
    for line, cells in table.rows:
        if len(trimmed(cells)) > width and not cells[0].startswith("# "):
            raise source.misfit(line, f"{len(cells)} cells, where there are {width} columns")
    return table


def _require_meant(source: Source, table: Table) -> None:
    """What a person has typed may keep the rules by accident, and mean something else."""
    for line, cells in table.rows:
        if _swallows_row(cells, table):
            raise source.misfit(line, "a quote runs on into the next row")
        if '\\"' in "\n".join(cells) and '\\""' not in source.text:
            raise source.misfit(line, "a quote is escaped with a backslash")
    mark, top = table.delimiter, source.text[:SAMPLE_CHARACTERS]
    rows = [trimmed(cells) for _, cells in table.rows[:SAMPLE_ROWS]]
    if table.headings and f"{mark} ".join(table.headings) not in top:
        return
    for column in range(1, table.width) if mark in ";," else ():
        pairs = [cells[column - 1 : column + 1] for cells in rows if len(cells) > column]
        if mostly(lambda pair: not are_apart(*pair) and mark + pair[1] in top, pairs):
            raise source.misfit(table.rows[0][0], "its delimiters look like punctuation")


def _swallows_row(cells: Values, table: Table) -> bool:
    """Whether a line inside a quoted cell begins with an id like the row's own."""
    openings = re.findall(rf"\n([^\s\"]+?)[{table.delimiter}]\S", " ".join(cells))
    if is_code(cells[0]):
        return shape(cells[0]) in map(shape, openings)
    # Below a header, a mere word counts only as an id, and only where quoting is not the custom.
    may_be_id = not table.headings or (0 in table.headed(ID) and table.delimiter in "\t|")
    return may_be_id and is_name(cells[0]) and any(map(is_name, openings))
