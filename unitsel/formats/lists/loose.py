"""The last resort, for delimited lines that were typed by hand and keep no format's rules.

A quote counts only where it encloses a whole cell, and never swallows the next row. Where a row has
too many cells, the surplus came of delimiters in a text, and is joined again.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from unitsel.formats.cells import Values, are_apart, is_code
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import MOST_COLUMNS, SAMPLE_ROWS, TEXT, Row, Table, trimmed

_QUOTED = r'(?s) *"(.*)" *'
_INSIDE = r'\\"|""|[^"\n]'  # A character between quotes.


def claims(source: Source) -> bool:
    return bool(source.delimiter)


def read(source: Source) -> Table:
    mark = source.delimiter or ","
    table = source.table(list(_split(source.text, mark)), mark)
    sample = [cells for _, cells in table.rows[:SAMPLE_ROWS] if len(cells) > 1]
    usual = median_low([len(cells) for cells in sample] or [2])
    asked = min(source.choice.number, usual)
    width = len(table.headings) or (usual if mark in "\t|" else max(_width(sample), asked))
    whole = [cells for cells in sample if len(cells) == width]
    words = [sum(len(cells[at].split()) for cells in whole) for at in range(width)]
    wordiest = max(reversed(range(width)), key=words.__getitem__) if whole else 1
    text = next(iter(table.headed(TEXT)), wordiest)
    # Where a space follows the delimiters too, nothing tells them from a sentence's own commas.
    clear = whole or [cells for cells in sample if is_code(cells[0]) or cells[0].isdigit()]
    is_spaced = clear and all(cell[:1] == " " for cells in clear for cell in cells[1:width])
    starts = [text] if is_spaced else range(min(width, MOST_COLUMNS))
    starts = sorted(starts, key=lambda at: abs(at - text))
    rows = [(line, _fitted(cells, mark, width, starts)) for line, cells in table.rows]
    # A header may stand out only now that the columns line up.
    table = replace(table, rows=rows) if table.headings else source.table(rows, mark)
    assumed = (
        f"keeps no layout's rules; assumed {width} columns parted by {mark!r}, and that any "
        f"further {mark!r} and any unpaired quote belong to the text"
    )
    return replace(table, cautions=[*table.cautions, assumed])


def unquoted(cell: str) -> str:
    """A cell without the quotes that enclose it, and without its escapes."""
    if (quoted := re.fullmatch(_QUOTED, cell)) and '"' not in re.sub(r'["\\]"', "", quoted[1]):
        cell = quoted[1].replace('""', '"')
    return re.sub(r'\\([",;])', r"\1", cell)


def _split(text: str, mark: str) -> Iterator[Row]:
    """Each row's cells, with their quotes still in place."""
    delimiter = rf"(?:[\t|]|[{mark}](?!\s|\d\d\d\b))"  # Not a sentence's comma, nor a number's.
    plain_id = r'(?:"[^\s"]+"|[\w./-]*[A-Za-z_-]\d+(?:\.\w+)?)'  # Quoted, or like a1.wav.
    next_row = rf'[^"\n]*{delimiter}|{plain_id}[{mark}]'
    wrapped = rf'"(?:{_INSIDE}|\n(?!{next_row}))*"(?= *[{mark}\n])'
    cell = rf'((?: *(?:{wrapped}|"(?:{_INSIDE})*"))?[^{mark}\n]*)([{mark}\n])'
    line, cells = 1, []
    for found in re.finditer(cell, text + "\n"):
        cells.append(found[1])
        if found[2] == "\n":
            yield line, trimmed(cells)
            line, cells = line + 1 + "".join(cells).count("\n"), []


def _parts(left: str, right: str) -> bool:
    return are_apart(left, right) or all(re.fullmatch(_QUOTED, cell) for cell in (left, right))


def _width(rows: Sequence[Values]) -> int:
    """Two columns, those that every row plainly has beyond them, or one of a few speakers."""
    further = min((sum(_parts(*pair) for pair in pairwise(row[1:])) for row in rows), default=0)
    if further or not rows or any(len(row) < 3 for row in rows):
        return 2 + further
    if all(row[1] == row[2].strip() for row in rows):  # A text and its normalised form.
        return 3
    is_typed_alike = all(row[1].startswith(" ") == row[2].startswith(" ") for row in rows)
    for names in ({row[1].strip() for row in rows}, {row[-1].strip() for row in rows}):
        if is_typed_alike and 5 * len(names) <= len(rows) and all(map(str.isalpha, names)):
            return 3
    return 2


def _fitted(cells: Values, mark: str, width: int, starts: Sequence[int]) -> Values:
    """Join the run of cells, from one of ``starts``, that has most of a sentence's own commas."""
    if (surplus := len(cells) - width) > 0:
        own = [mark in ";," and not _parts(*pair) for pair in pairwise(cells)]
        at = max(starts, key=lambda at: sum(own[at : at + surplus]))
        joined = (mark if mark in ";," else " ").join(cells[at : at + surplus + 1])
        is_closed = re.fullmatch(_QUOTED, cells[at]) and not own[at]  # What follows is a note.
        cells = [*cells[:at], cells[at] if is_closed else joined, *cells[at + surplus + 1 :]]
    return [cell if mark == "|" and '""' not in cell else unquoted(cell) for cell in cells]
