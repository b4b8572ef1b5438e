"""Finding the header among the first rows of a table, and the titles above it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from unitsel.formats.cells import Values, is_code, is_name, is_parted, is_sentence, is_word, mostly
from unitsel.formats.lists.table import ID, NOT_TEXT, SURE_TEXT, TEXT, IsId, Row, Table, trimmed

_HEADER_ROWS = 10
_DOUBT = "line {}: taken for a header and skipped"


def below_header(rows: Sequence[Row], is_id: IsId, heading: str, delimiter: str) -> Table:
    """A table of several columns, without blank rows, comments, its header and titles above that.

    A header names the ids and the text, or has the user's ``heading``, or else is the first row.
    """
    rows = [row for row in rows if trimmed(row[1])]
    if rows and _is_title(rows[0][1], [cells for _, cells in rows[1:_HEADER_ROWS]], delimiter):
        rows[0] = rows[0][0], [delimiter.join(rows[0][1])]
    first = None
    for at, (number, cells) in enumerate(rows[:_HEADER_ROWS]):
        names = [cell.strip(' "') for cell in trimmed(cells)]
        table = Table([row for row in rows[at + 1 :] if row[1] != cells], names, delimiter)
        if columns := ids_and_text(table):
            above = [row for row in rows[:at] if _is_row(row[1], *columns)]
            is_repeated = len(table.rows) < len(rows) - at - 1
            # Below a row, words such as "item" and "text" are another row.
            if not above or is_repeated or columns[0] in _sure_ids(table):
                return replace(table, rows=[*above, *table.rows])
        elif names[1:] and heading and heading in map(str.casefold, names):
            return table
        if names[1:] and not first and not cells[0].startswith("# "):
            is_sure = table.headed(TEXT) or _sure_ids(table)
            first = replace(table, cautions=[] if is_sure else [_DOUBT.format(number)])
    if first and _is_header(first, is_id):
        return first
    return Table([row for row in rows if not row[1][0].startswith("# ")], (), delimiter)


def below_heading(rows: Sequence[Row], heading: str, is_sheet: bool) -> Table:
    """A table of one column. Only a spreadsheet has titles, or a heading that is not known."""
    [values] = Table(rows).sample
    known = Table([], values[: _HEADER_ROWS if is_sheet else 1]).headed(SURE_TEXT)
    for at, value in enumerate(values[: _HEADER_ROWS if is_sheet else 1]):
        table, is_top = Table(rows[at + 1 :], [value]), is_sheet and at == 0
        is_known, [below] = is_word(value) and at in known, table.sample
        if value.casefold() == heading or (is_known and is_top):
            return table
        stands_out = is_top and is_word(value) and below and all(map(is_sentence, below))
        if stands_out or (is_known and not all(map(is_word, below))):
            return replace(table, cautions=[_DOUBT.format(rows[at][0])])
        if is_sentence(value):
            break
    return Table(rows)


def ids_and_text(table: Table) -> tuple[int, int] | None:
    """Their columns, if the headings name both."""
    names = table.headings
    if not names or re.search(r"\d", names[0]) or names[-1].endswith((".", "!", "?")):
        return None
    pairs = ((name, text) for name in table.headed(ID) for text in table.headed(TEXT))
    return next((pair for pair in pairs if pair[0] != pair[1]), None)


def _sure_ids(table: Table) -> list[int]:
    """The columns that have a heading for ids which nobody would use as an id."""
    return [c for c in table.headed(ID) if re.search(r"(?i)id$|file|path|wav", table.headings[c])]


def _is_title(cells: Values, below: Sequence[Values], delimiter: str) -> bool:
    """Whether a first line is like "Prompts, May 2024", above rows that a program wrote."""
    is_typed = cells[-1].startswith(" ") and not is_parted(cells, delimiter)
    are_written = mostly(lambda row: is_code(row[0]) and is_parted(row[:2], delimiter), below)
    return is_typed and are_written and not (is_code(cells[0]) or Table([], cells).headed(ID))


def _is_row(cells: Values, ids: int, texts: int) -> bool:
    """Whether a line above a header holds an id and a text, rather than a title or a note."""
    if len(trimmed(cells)) <= max(ids, texts):
        return False
    name, text = cells[ids].strip(), cells[texts]
    is_text = any(map(str.isalpha, text)) and not text.startswith(" ")
    return is_code(name) or (is_text and (is_name(name) or is_sentence(text)))


def _is_header(table: Table, is_id: IsId) -> bool:
    """Judge headings that do not name both the ids and the text.

    The fewer of them are known words, the more they must differ from the values below.
    """
    names, words = table.headings, list(filter(None, table.headings))
    are_short = all(word[0].isalpha() and len(word.split()) <= 4 for word in words)
    are_values = any(is_sentence(word) or is_id(word) for word in words)
    if not are_short or are_values or re.search(r"\d", names[0]):
        return False
    differs = any(
        name and not kind(name) and 5 * sum(map(kind, values)) >= 4 * len(values) > 0
        for name, values in zip(names, table.sample, strict=False)
        for kind in (is_sentence, is_code, is_id, lambda value: value[:1].isdigit())
    )
    are_words, has_facts = all(map(is_word, words)), table.headed(NOT_TEXT)
    texts = [c for c in table.headed(SURE_TEXT) if not all(map(is_word, table.sample[c]))]
    if 0 in _sure_ids(table) and (differs or are_words or has_facts):
        return True
    is_wide = len(words) > 2 and (differs or _sure_ids(table))
    if 0 in texts or (has_facts and (texts or is_wide)):
        return True
    if len({word[0].isupper() for word in words}) > 1 or len(set(words)) < len(words):
        return False  # As in "intro,Welcome" and "yes,yes".
    return bool(texts or (differs and (are_words or table.headed((*ID, *TEXT, *NOT_TEXT)))))
