"""The rows of a list, and finding the header among them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from unitsel.formats.cells import Values, is_code, is_name, is_parted, is_sentence, is_word, mostly

Row = tuple[int, Values]
"""A line's number and its cells."""
IsId = Callable[[str], bool]

MOST_COLUMNS = 100
SAMPLE_ROWS = 200
HEADER_ROWS = 10

# Headings in order of preference, in lower case and with only their letters and digits.
ID = (
    r"(audio|wave?|sound)?(file(name|path|id)?|path)|audio|wave?s?",
    r"(utt|utterance|text|prompt|sentence|recording|clip|audio|item|line)?(id|name)|key",
    r"utt|utterance|recording|clip|item|no|nr|number",
)
SAID = (
    r"normali[sz]ed(text|transcript(ion)?)?",
    r"(raw|spoken|sentence)?(te?xt|transcript(ion)?|sentence)s?",
)
SURE_TEXT = (*SAID, r"(raw|spoken)?prompt(te?xt|sentence)?s?")  # A prompt may be a question.
TEXT = (*SURE_TEXT, r"utterance|words|script|phrase|content|line")
SPEAKER = (r"(speaker|spk|reader|narrator)(id|name)?|clientid", r"voice|talker|actor")
NOT_TEXT = (
    *SPEAKER,
    r"duration\w*|length|seconds|start|end|offset|lang(uage)?|locale|gender|sex|age|accents?",
    r"notes?|comments?|remarks?|directions?|style|emotion|category|split|phone(me)?s?|ipa|pinyin",
)


class BadLine(NamedTuple):
    """A line that gives no prompt. ``name`` is its id, if it has one."""

    line: int
    reason: str
    name: str = ""


@dataclass(frozen=True)
class Table:
    """The rows of a list, without its header.

    Attributes:
        headings: Empty if there is no header.
        cautions: What the reader has assumed, for the user to check.
        is_keyed: Whether the layout itself says that a row is an id and a text.
    """

    rows: Sequence[Row]
    headings: Values = ()
    bad: Sequence[BadLine] = ()
    cautions: Sequence[str] = ()
    delimiter: str = ""
    is_keyed: bool = False

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        widest = max((len(trimmed(cells)) for _, cells in self.rows), default=0)
        least = 2 if self.is_keyed or self.delimiter else 1
        return min(len(self.headings) or max(widest, least), MOST_COLUMNS)

    @cached_property
    def sample(self) -> list[Values]:
        """Each column's values in the first rows."""
        rows = [self.values(cells) for _, cells in self.rows[:SAMPLE_ROWS]]
        return [[row[column] for row in rows] for column in range(self.width)]

    def values(self, cells: Values) -> list[str]:
        """A row's value in each column, on one line."""
        values = [" ".join(cell.split()) for cell in cells[: self.width]]
        return values + [""] * (self.width - len(values))

    def title(self, column: int) -> str:
        """A column as messages name it."""
        heading = self.headings[column] if self.headings else ""
        return f"column {heading!r}" if heading else f"column {column + 1}"


def trimmed(cells: Values) -> Values:
    """A row without the empty cells at its end."""
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell.strip()), default=0)]


def matching(headings: Values, patterns: Sequence[str]) -> list[int]:
    """The columns whose headings match any of the patterns, the best match first."""
    keys = [re.sub(r"\(.*|[\W_]", "", heading.lower()) for heading in headings]
    return [i for pattern in patterns for i, key in enumerate(keys) if re.fullmatch(pattern, key)]


def below_header(rows: Sequence[Row], is_id: IsId, heading: str, delimiter: str = "") -> Table:
    """A table of several columns, without blank rows, comments, its header and titles above that.

    Args:
        heading: The user's name for the text, in lower case. A row that has it is the header.
    """
    rows = [row for row in rows if trimmed(row[1])]
    if rows and _is_title(rows[0][1], [cells for _, cells in rows[1:HEADER_ROWS]], delimiter):
        rows[0] = rows[0][0], [delimiter.join(rows[0][1])]
    top = [[cell.strip(' "') for cell in trimmed(cells)] for _, cells in rows[:HEADER_ROWS]]
    tables = [
        Table([row for row in rows[at + 1 :] if row[1] != rows[at][1]], names, (), (), delimiter)
        for at, names in enumerate(top)
    ]
    for at, table in enumerate(tables):
        if columns := ids_and_text(table.headings):
            above = [row for row in rows[:at] if _is_row(row[1], *columns)]
            is_repeated = len(table.rows) < len(rows) - at - 1
            # Below a row, words such as "item" and "text" are another row.
            if not above or is_repeated or _is_unmistakable(table.headings[columns[0]]):
                return Table([*above, *table.rows], table.headings, delimiter=delimiter)
        elif table.width > 1 and heading and heading in map(str.casefold, table.headings):
            return table
    for (number, cells), table in zip(rows, tables, strict=False):
        if table.width > 1 and not cells[0].startswith("# "):
            if not _is_header(table, is_id):
                break
            is_sure = matching(table.headings, TEXT) or any(map(_is_unmistakable, table.headings))
            cautions = [] if is_sure else [f"line {number}: taken for a header and skipped"]
            return Table(table.rows, table.headings, (), cautions, delimiter)
    return Table([row for row in rows if not row[1][0].startswith("# ")], delimiter=delimiter)


def ids_and_text(names: Values) -> tuple[int, int] | None:
    """Their columns, if a row is a header that names both."""
    if not names or re.search(r"\d", names[0]) or names[-1].endswith((".", "!", "?")):
        return None
    pairs = ((name, text) for name in matching(names, ID) for text in matching(names, TEXT))
    return next((pair for pair in pairs if pair[0] != pair[1]), None)


def _is_unmistakable(heading: str) -> bool:
    """Whether a heading is one for ids that nobody would use as an id."""
    return bool(matching([heading], ID) and re.search(r"(?i)id$|file|path|wav", heading))


def _is_title(cells: Values, below: Sequence[Values], delimiter: str) -> bool:
    """Whether a first line is like "Prompts, May 2024", above rows that a program wrote."""
    is_typed = delimiter in (";", ",") and cells[-1].startswith(" ") and not is_code(cells[0])
    are_written = mostly(lambda row: is_code(row[0]) and is_parted(row[:2], delimiter), below)
    return is_typed and are_written and not matching(cells, ID) and not is_parted(cells, delimiter)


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
    are_words, has_facts = all(map(is_word, words)), matching(names, NOT_TEXT)
    texts = [c for c in matching(names, SURE_TEXT) if not all(map(is_word, table.sample[c]))]
    if _is_unmistakable(names[0]) and (differs or are_words or has_facts):
        return True
    if 0 in texts or (has_facts and (texts or (differs and len(words) > 2))):
        return True
    if len({word[0].isupper() for word in words}) > 1 or len(set(words)) < len(words):
        return False  # As in "intro,Welcome" and "yes,yes".
    return bool(texts or (differs and (are_words or matching(names, (*ID, *TEXT, *NOT_TEXT)))))
