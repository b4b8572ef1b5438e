"""Excel workbooks (ECMA-376). A formula gives its last value."""

import re
import warnings
import zipfile
from dataclasses import replace
from itertools import islice

from unitsel.errors import InputError
from unitsel.formats.cells import mostly
from unitsel.formats.lists.header import below_heading
from unitsel.formats.lists.json import as_text
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import MOST_COLUMNS, TEXT, Row, Table, trimmed
from unitsel.textfile import MOST_BYTES

SUFFIXES = (".xlsx", ".xlsm")

_MOST_ROWS = 2**20  # As in Excel.
_MOST_GROWTH, _FREE_BYTES = 100, 2**22  # A real workbook unpacks to 5 to 20 times its size.
_ESCAPED_CONTROL = r"_x00[01][0-9A-Fa-f]_"


def claims(source: Source) -> bool:
    return source.path.suffix.lower() in SUFFIXES


def read(source: Source) -> Table:
    """The visible sheet that names recordings, or has a heading for text, or is no mere cover."""
    tables = {name: _table(source, rows) for name, rows in _sheets(source).items() if rows}
    if len(tables) < 2:
        return next(iter(tables.values()), Table([]))
    longest = max(len(table.rows) for table in tables.values())

    def merit(name: str) -> tuple[bool, ...]:
        table = tables[name]
        has_ids = any(mostly(source.evidence.is_id, values) for values in table.sample)
        return has_ids, bool(table.headed(TEXT)), 2 * len(table.rows) > longest

    best = max(tables, key=merit)
    others = ", ".join(repr(name) for name in tables if name != best)
    caution = f"read the sheet {best!r}, and not {others}; to read another, hide the rest"
    return replace(tables[best], cautions=[caution, *tables[best].cautions])


def _table(source: Source, rows: list[Row]) -> Table:
    """Without the empty columns on either side."""
    used = {column for _, cells in rows for column, cell in enumerate(cells) if cell}
    rows = [(number, cells[min(used) : max(used) + 1]) for number, cells in rows]
    return source.table(rows) if len(used) > 1 else below_heading(rows, source.choice.heading, True)


def _sheets(source: Source) -> dict[str, list[Row]]:
    """Shared strings let the cells hold far more than the XML does, so both are limited."""
    import openpyxl

    left = limit = min(_FREE_BYTES + _MOST_GROWTH * source.path.stat().st_size, MOST_BYTES)
    too_large = InputError(f"{source.path}: unpacks to over {limit >> 20} MB; save it as CSV")
    sheets: dict[str, list[Row]] = {}
    with source.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > limit:
                raise too_large
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            for sheet in (each for each in book.worksheets if each.sheet_state == "visible"):
                sheet.reset_dimensions()  # Some programs state them wrongly.
                rows = sheet.iter_rows(max_col=MOST_COLUMNS, values_only=True)
                for number, row in enumerate(islice(rows, _MOST_ROWS), 1):
                    texts = trimmed(list(map(as_text, row))) if row.count(None) < len(row) else []
                    if (left := left - sum(map(len, texts))) < 0:
                        raise too_large
                    cells = [re.sub(_ESCAPED_CONTROL, " ", text) for text in texts]
                    sheets.setdefault(sheet.title, []).extend([(number, cells)] if cells else [])
        except InputError:
            raise
        except Exception:  # openpyxl lets the errors of every parser below it through.
            message = f"{source.path}: not a workbook that can be read; save it as CSV"
            raise InputError(message) from None
    return sheets
