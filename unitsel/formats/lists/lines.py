"""A text on each line, or a single column below a heading."""

import io
from contextlib import suppress
from csv import QUOTE_ALL, QUOTE_MINIMAL, writer
from dataclasses import replace

from unitsel.formats.cells import is_parted, is_sentence, mostly
from unitsel.formats.lists import csv
from unitsel.formats.lists.header import below_heading
from unitsel.formats.lists.loose import unquoted
from unitsel.formats.lists.source import Misfit, Source
from unitsel.formats.lists.table import SAMPLE_ROWS, Row, Table, trimmed


def claims(source: Source) -> bool:
    return True


def read(source: Source) -> Table:
    plain = Table([(number, [line]) for number, line in source.lines])
    if source.choice.layout:
        return plain
    written = _written_column(source) if source.is_sheet else []
    lines = [(number, line.rstrip("\t;,")) for number, line in source.lines]
    rows = written or [(number, [unquoted(line)]) for number, line in lines if line]
    table = below_heading(rows, source.choice.heading, source.is_sheet)
    if written and not table.headings and '"' in source.text and '""' not in source.text:
        doubt = "took the quotes around whole lines for those of CSV; --layout lines keeps them"
        return replace(table, cautions=[doubt])
    if written or table.headings:
        return table
    for mark in ";,":
        parts = [line.split(mark) for _, line in source.lines[:SAMPLE_ROWS]]
        if all(cells[1:] for cells in parts) and any(is_parted(cells, mark) for cells in parts):
            doubt = f"took each whole line for a text, though {mark!r} may part columns"
            return replace(plain, cautions=[f"{doubt}; --text-column names the text"])
    return plain


def _written_column(source: Source) -> list[Row]:
    """The records of a file that is just what a CSV writer makes of one column, or else none."""
    with suppress(Misfit):
        records = [row for row in csv.records(source, ",") if trimmed(row[1])]
        rows = [cells for _, cells in records]
        # Empty columns leave a comma on every line, which in prose would not follow a full stop.
        is_padded = mostly(lambda cells: is_sentence(cells[0]), rows)
        if all(len(trimmed(cells) if is_padded else cells) == 1 for cells in rows):
            for quoting in (QUOTE_MINIMAL, QUOTE_ALL):
                writer(written := io.StringIO(), quoting=quoting).writerows(rows)
                if written.getvalue().split() == source.text.split():
                    return records
    return []
