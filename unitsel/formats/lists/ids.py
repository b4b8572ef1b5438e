"""Which column of a table holds the ids. The first of these decides:

1. A column names the recordings.
2. A heading says so.
3. The first column is plainly text. The ids are then in a column of names, or in none.
4. By custom the ids come first.
"""

import re
from collections.abc import Collection, Sequence

from unitsel.formats import cells
from unitsel.formats.cells import Values, counts_up, is_code, is_name, is_prose, is_unique, mostly
from unitsel.formats.lists.table import ID, NOT_TEXT, SURE_TEXT, TEXT, IsId, Table


def find_ids(table: Table, is_id: IsId, texts: Collection[int]) -> tuple[int | None, bool]:
    """The column, if there is one, and whether to check it. ``texts`` are known not to be it."""
    if table.is_keyed or table.width == 1:
        return (int(0 in texts) if table.is_keyed else None), False
    columns, texts = table.sample, texts or table.headed(SURE_TEXT)
    free = [column for column in range(table.width) if column not in texts]
    headed = [column for column in table.headed(ID) if column in free]
    for column in [*headed, *free]:
        if 2 * sum(map(is_id, columns[column])) > len(columns[column]):
            return column, False
    for column in headed:
        if set(table.headed(TEXT)) - {column} or not is_prose(columns[column]):
            return column, False
    free = [column for column in free if column not in table.headed(NOT_TEXT)]
    is_text, is_doubtful = _is_text(columns[0], columns[1:])
    if 0 in free and not is_text and (is_unique(columns[0]) or not table.headings):
        return 0, is_doubtful and not table.headings
    names = [c for c in free if is_unique(columns[c]) and mostly(is_name, columns[c])]
    names.sort(key=lambda c: (not mostly(is_code, columns[c]), not counts_up(columns[c])))
    return next(iter(names), None), is_doubtful


def _is_text(first: Values, others: Sequence[Values]) -> tuple[bool, bool]:
    """Whether the first column is text and not ids, and whether that answer is doubtful."""
    are_sentences, are_names = mostly(cells.is_sentence, first), mostly(is_name, first)
    are_files = [mostly(cells.is_audio, values) for values in (first, *others)]
    if are_files[0] or mostly(is_code, first) or (counts_up(first) and not are_sentences):
        return False, False
    coded = [x for x in others if all(map(is_code, x)) and (counts_up(x) or not are_names)]
    if any(are_files) or (first[1:] and any(map(is_unique, coded))):
        return not (are_names and any(map(is_prose, others))), False
    are_marks = mostly(lambda value: re.fullmatch(r".\.|[a-z]+\.", value), first)  # "A.", "iv."
    if are_marks or not is_prose(first):
        return False, are_marks or all(map(counts_up, others))
    if are_sentences:
        return True, False
    # "main menu prompt" may be the id of "Welcome", but hardly of "welcome".
    are_small = mostly(lambda value: re.match(r"[a-z\d]", value), others[0])
    return are_small and not any(map(is_prose, others)), True
