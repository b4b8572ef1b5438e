"""A text on each line, or a single column below a heading."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from unitsel.formats.cells import are_apart, is_sentence, is_word
from unitsel.formats.lists import csv
from unitsel.formats.lists.loose import unquoted
from unitsel.formats.lists.source import Misfit, Source
from unitsel.formats.lists.table import (
    HEADER_ROWS,
    SAMPLE_ROWS,
    SURE_TEXT,
    Row,
    Table,
    matching,
    trimmed,
)


def claims(source: Source) -> bool:
    return True


def read(source: Source) -> Table:
    lines = [(number, line) for number, line in source.lines if line.strip('\t|;, "')]
    rows: list[Row] = [(number, [unquoted(line.rstrip("\t;,"))]) for number, line in lines]
    with suppress(Misfit):
        records = [row for row in csv.records(source, ",") if trimmed(row[1])]
        if source.is_sheet and all(len(trimmed(cells)) == 1 for _, cells in records):
            return one_column(source, records)
    if not source.choice.layout and (table := one_column(source, rows)).headings:
        return table
    cautions = []
    for mark in "" if source.choice.layout else ";,":
        parts = [line.split(mark) for _, line in lines[:SAMPLE_ROWS]]
        pairs = (pair for cells in parts for pair in pairwise(cells) if not pair[0][-1:].isdigit())
        if all(cells[1:] for cells in parts) and any(are_apart(*pair) for pair in pairs):
            doubt = f"took each whole line for a text, though {mark!r} may part columns"
            cautions.append(f"{doubt}; --text-column names the text")
    return Table([(number, [line]) for number, line in source.lines], cautions=cautions)


def one_column(source: Source, rows: Sequence[Row]) -> Table:
    """The table below its heading, if any. Only a spreadsheet has titles or an unknown heading."""
    [values] = Table(rows).sample
    for at, value in enumerate(values[: HEADER_ROWS if source.is_sheet else 1]):
        below, is_first = values[at + 1 :], source.is_sheet and at == 0
        is_known = is_word(value) and bool(matching([value], SURE_TEXT))
        if value.casefold() == source.choice.heading or (is_known and is_first):
            return Table(rows[at + 1 :], [value])
        is_odd = is_first and is_word(value) and not matching(below[:HEADER_ROWS], SURE_TEXT)
        if (is_known and not all(map(is_word, below))) or (
            is_odd and below and all(map(is_sentence, below))
        ):
            caution = f"line {rows[at][0]}: taken for a header and skipped"
            return Table(rows[at + 1 :], [value], cautions=[caution])
        if is_sentence(value):
            break
    return Table(rows)
