"""A file that is to be read as a list, what else is known of it, and what parts its columns."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from unitsel.errors import InputError
from unitsel.formats.cells import (
    UNSPACED,
    Values,
    is_audio,
    is_code,
    is_name,
    is_sentence,
    mostly,
)
from unitsel.formats.lists.table import SAMPLE_ROWS, IsId, Row, Table, below_header, trimmed
from unitsel.textfile import numbered_lines, read_text

if TYPE_CHECKING:
    from unitsel.text.frontend import Frontend

_SAMPLE_CHARACTERS = 2**16


class Misfit(InputError):
    """A file breaks the rules of a layout."""


@dataclass(frozen=True, slots=True)
class Choice:
    """What the user has said of a list.

    Attributes:
        text_column: The heading of the text, or its column's number, counted from 1.
        speaker: The only speaker whose rows are wanted.
        layout: The reader to use, whatever the file looks like.
    """

    text_column: str | int | None = None
    speaker: str | None = None
    layout: str | None = None

    @property
    def number(self) -> int:
        """The text's column, or 0 unless it is named by its number."""
        return int(self.text_column or 0) if re.fullmatch(r"\d{1,3}", str(self.text_column)) else 0

    @property
    def heading(self) -> str:
        """The text's heading in lower case, if it is named by that."""
        return "" if self.number else str(self.text_column or "").casefold()


@dataclass(frozen=True, slots=True)
class Evidence:
    """What a caller knows apart from the list. Each is consulted only when there is a doubt.

    Attributes:
        is_id: Whether a value is an id that the caller expects.
        seconds: The length of an id's recording, if it has one.
        frontend: Gives the front end of the text's language.
    """

    is_id: IsId = lambda _: False
    seconds: Callable[[str], float | None] = lambda _: None
    frontend: "Callable[[], Frontend] | None" = None


@dataclass(frozen=True)
class Source:
    """What every layout is given."""

    path: Path
    choice: Choice
    evidence: Evidence

    @cached_property
    def text(self) -> str:
        """The file's text. A list that was pasted from Markdown loses its fences."""
        return re.sub(r"(?m)^```\w*$", "", read_text(self.path))

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """Those that are not blank, with their numbers."""
        return numbered_lines(self.text)

    @cached_property
    def delimiter(self) -> str:
        """The mark with the best proof that it parts columns, or nothing if none has any."""
        proofs = {mark: self._proofs(mark) for mark in "\t|;," if mark in self.text}
        return max((m for m in proofs if any(proofs[m])), key=proofs.__getitem__, default="")

    @property
    def is_sheet(self) -> bool:
        """Whether the file's name says that a spreadsheet wrote it."""
        return self.path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm")

    def table(self, rows: Sequence[Row], delimiter: str = "") -> Table:
        """The table of some rows, of which one may be a header."""
        return below_header(rows, self.evidence.is_id, self.choice.heading, delimiter)

    def misfit(self, line: int, fault: str) -> Misfit:
        """The error for a line that breaks a layout's rules."""
        return Misfit(f"{self.path}, line {line}: {fault}; correct it, or try --layout loose")

    def _proofs(self, mark: str) -> tuple[bool, ...]:
        """The strongest first. Prose has commas and semicolons too, so they need more."""
        sample = csv.reader(io.StringIO(self.text[:_SAMPLE_CHARACTERS]), delimiter=mark)
        table = self.table(list(enumerate(islice(sample, SAMPLE_ROWS))))
        rows, is_id = [cells for _, cells in table.rows], self.evidence.is_id
        is_apart = are_apart if mark in ";," else lambda *cells: all(map(str.strip, cells))
        is_declared = self.is_sheet or self.choice.number > 1 or bool(self.choice.layout)

        def has_id(cells: Values) -> bool:
            name, *rest = (cell.strip() for cell in cells)
            is_coded = is_code(name) or is_audio(name)
            is_tight = bool(rest) and is_apart(*cells[:2])
            if rest and (any(map(is_id, [name, *rest])) or (is_coded and len(rows) > 1)):
                return True
            return is_tight and (is_coded or (name.isdigit() and not rest[0][:1].isdigit()))

        def has_name(cells: Values) -> bool:
            ends = [(cells[0], *cells[:2]), (cells[-1], *cells[-2:])] if cells[1:] else []
            return any(is_name(name.strip()) and is_apart(*pair) for name, *pair in ends)

        are_parted = bool(rows) and all(len(cells) > 1 for cells in rows)
        have_codes = len(rows) > 1 and all(any(is_code(c.strip()) for c in row) for row in rows)
        are_enough = len(rows) > 2 or (len(rows) > 1 and all(is_sentence(x[0]) for x in rows))
        is_tight = any(is_apart(*pair) for cells in rows for pair in pairwise(cells))
        is_headed = bool(table.headings) and (not rows or mostly(lambda cells: cells[1:], rows))
        return (
            is_headed and not table.cautions,
            mostly(has_id, rows) or (are_parted and have_codes),
            are_enough and mostly(has_name, rows),
            is_headed and is_tight,
            mark in "\t|" and mostly(lambda cells: sum(map(bool, trimmed(cells))) > 1, rows),
            is_declared
            and are_parted
            and (is_tight or not self.is_sheet or self.choice.number > 1),
        )


def are_apart(left: str, right: str) -> bool:
    """Whether the comma or semicolon between two cells is a program's, and not a sentence's own.

    A sentence's own comes before a space, inside a number, or inside Chinese or Japanese.
    """
    is_in_number = left[-1:].isdigit() and re.match(r"\d{3}\b(?!\.\d)", right)
    is_unspaced = re.match(f"[{UNSPACED}]", right) and re.search(f"[{UNSPACED}]", left)
    return bool(right) and not (right[0].isspace() or is_in_number or is_unspaced)
