"""The rows of a list, and what its headings mean."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from unitsel.formats.cells import Values

Row = tuple[int, Values]
"""A line's number and its cells."""
IsId = Callable[[str], bool]

MOST_COLUMNS = 100
SAMPLE_ROWS = 200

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
    r"notes?|comments?|remarks?|directions?|style|emotion|category|tags|split",
    r"phone(me)?s?|ipa|pinyin",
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
    delimiter: str = ""
    bad: Sequence[BadLine] = ()
    cautions: Sequence[str] = ()
    is_keyed: bool = False

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        widest = max((len(trimmed(cells)) for _, cells in self.rows), default=0)
        least = 2 if self.is_keyed or self.delimiter else 1
        return min(len(self.headings) or max(widest, least), MOST_COLUMNS)

    @cached_property
    def sample(self) -> list[Values]:
        """Each column's values in the first rows, but for a title above them."""
        rows = [self.values(cells) for _, cells in self.rows[:SAMPLE_ROWS]]
        if rows[1:] and self.width > 1 and not any(rows[0][1:]):
            del rows[0]
        return [[row[column] for row in rows] for column in range(self.width)]

    def values(self, cells: Values) -> list[str]:
        """A row's value in each column, on one line."""
        values = [" ".join(cell.split()) for cell in cells[: self.width]]
        return values + [""] * (self.width - len(values))

    def headed(self, patterns: Sequence[str]) -> list[int]:
        """The columns whose headings match any of the patterns, the best match first."""
        keys = [re.sub(r"\(.*|[\W_]", "", heading.lower()) for heading in self.headings]
        return [at for each in patterns for at, key in enumerate(keys) if re.fullmatch(each, key)]

    def title(self, column: int) -> str:
        """A column as messages name it."""
        heading = self.headings[column] if self.headings else ""
        return f"column {heading!r}" if heading else f"column {column + 1}"


def trimmed(cells: Values) -> Values:
    """A row without the empty cells at its end."""
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell.strip()), default=0)]
