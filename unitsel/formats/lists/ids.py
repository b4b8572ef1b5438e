"""Which column of a table holds the ids. The first of these decides:

1. A column names the recordings.
2. A heading says so.
3. The first column is plainly text. The ids are then in the column most like ids, or in none.
4. By custom the ids come first. That is doubtful if the first column is the most like text.
"""

import re
from collections.abc import Collection
from enum import IntEnum
from itertools import pairwise

from unitsel.formats import cells
from unitsel.formats.cells import Values, mostly
from unitsel.formats.lists.table import ID, NOT_TEXT, SURE_TEXT, TEXT, IsId, Table, matching

Look = IntEnum("Look", "FILES CODES NAMES PHRASES PROSE SENTENCES")
"""What a column looks like, from the most like ids to the most like text."""


def find_ids(table: Table, is_id: IsId, texts: Collection[int]) -> tuple[int | None, bool]:
    """The column, if there is one, and whether to check it. ``texts`` are known not to be it."""
    if table.is_keyed or table.width == 1:
        return (int(0 in texts) if table.is_keyed else None), False
    columns, texts = table.sample, texts or matching(table.headings, SURE_TEXT)
    free = [column for column in range(table.width) if column not in texts]
    headed = [column for column in matching(table.headings, ID) if column in free]
    for column in [*headed, *free]:
        if 2 * sum(map(is_id, columns[column])) > len(columns[column]):
            return column, False
    for column in headed:
        if set(matching(table.headings, TEXT)) - {column} or not cells.is_prose(columns[column]):
            return column, False
    is_text, is_doubtful = _is_text(columns[0], columns[1:])
    others = [column for column in free if column not in matching(table.headings, NOT_TEXT)]
    may_be_ids = cells.is_unique(columns[0]) and not cells.is_prose(columns[0])
    if not is_text and 0 in others and (may_be_ids or not table.headings):
        return 0, is_doubtful and not table.headings
    named = [c for c in others if cells.is_unique(columns[c]) and mostly(cells.is_name, columns[c])]
    if table.headings:  # Only what plainly is an id will do beside a heading that does not say so.
        named = [c for c in named if _look(columns[c]) <= Look.CODES or is_text]
    return min(named, key=lambda column: _look(columns[column]), default=None), is_doubtful


def _is_text(first: Values, others: list[Values]) -> tuple[bool, bool]:
    """Whether the first column is text and not ids, and whether that answer is doubtful."""
    own, most = _look(first), max(map(_look, others))
    has_spaces = all(" " in value for value in first)
    if has_spaces and len(first) > 1 and any(all(map(cells.is_code, each)) for each in others):
        return True, False
    if own == Look.SENTENCES and (has_spaces or most < Look.PROSE):
        return True, False
    if own >= Look.NAMES and most == Look.FILES:
        return True, False
    # "main menu prompt" may be the id of "Welcome", but hardly of "welcome".
    are_small = mostly(lambda value: re.match(r"[a-z\d]", value), others[0])
    if own == Look.PROSE and most <= Look.NAMES and are_small:
        return True, most == Look.NAMES
    return False, own >= Look.PROSE or own > max(most, Look.CODES)


def _look(column: Values) -> Look:
    values = list(filter(None, column))
    numbers = [list(map(int, re.findall(r"\d{1,18}", value))) for value in values]
    is_series = len(values) > 1 and len(set(map(cells.shape, values))) == 1
    counts_up = is_series and all(before < after for before, after in pairwise(numbers))
    are_codes = bool(values) and all(map(cells.is_code, values))
    if mostly(cells.is_audio, values) or (are_codes and counts_up):
        return Look.FILES
    if are_codes or counts_up:
        return Look.CODES
    if cells.is_numeric(values) or 5 * sum(map(cells.is_name, values)) >= 4 * len(values):
        return Look.NAMES
    if mostly(lambda x: cells.is_sentence(x) and not re.fullmatch(r".\.|[a-z]+\.", x), values):
        return Look.SENTENCES  # And not the marks of items, such as "A." or "iv.".
    return (
        Look.PROSE if mostly(cells.is_long, values) and not mostly(bool, numbers) else Look.PHRASES
    )
