"""A text on each line, or a single column below a heading."""

from contextlib import suppress
from dataclasses import replace

from unitsel.formats.cells import is_parted
from unitsel.formats.lists import csv
from unitsel.formats.lists.header import below_heading
from unitsel.formats.lists.loose import unquoted
from unitsel.formats.lists.source import Misfit, Source
from unitsel.formats.lists.table import SAMPLE_ROWS, Table, trimmed


def claims(source: Source) -> bool:
    return True


def read(source: Source) -> Table:
    plain = Table([(number, [line]) for number, line in source.lines])
    if source.choice.layout:
        return plain
    with suppress(Misfit):
        records = [row for row in csv.records(source, ",") if trimmed(row[1])]
        if source.is_sheet and all(len(trimmed(cells)) == 1 for _, cells in records):
            return below_heading(records, source.choice.heading, is_sheet=True)
    lines = [(number, line.rstrip("\t;,")) for number, line in source.lines]
    rows = [(number, [unquoted(line)]) for number, line in lines if line]
    if (table := below_heading(rows, source.choice.heading, source.is_sheet)).headings:
        return table
    for mark in ";,":
        parts = [line.split(mark) for _, line in source.lines[:SAMPLE_ROWS]]
        if all(cells[1:] for cells in parts) and any(is_parted(cells, mark) for cells in parts):
            doubt = f"took each whole line for a text, though {mark!r} may part columns"
            return replace(plain, cautions=[f"{doubt}; --text-column names the text"])
    return plain
