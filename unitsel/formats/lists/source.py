"""A file that is to be read as a list, what else is known of it, and what parts its columns."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from unitsel.errors import InputError
from unitsel.formats.cells import counts_up, is_audio, is_code, is_name, is_parted, mostly
from unitsel.formats.lists.header import below_header, ids_and_text
from unitsel.formats.lists.table import ID, SAMPLE_ROWS, IsId, Row, Table
from unitsel.textfile import numbered_lines, read_text

if TYPE_CHECKING:
    from unitsel.text.frontend import Frontend

SAMPLE_CHARACTERS = 2**16

_FENCE = r"(?m)^```\w*$"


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
        text = read_text(self.path)
        first = re.search(_FENCE, text)
        return re.sub(_FENCE, "", text) if first and not is_in_quotes(text, first.start()) else text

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
        return self.path.suffix.lower() in (".csv", ".tsv")

    def table(self, rows: Sequence[Row], delimiter: str = "") -> Table:
        """The table of some rows, of which one may be a header."""
        return below_header(rows, self.evidence.is_id, self.choice.heading, delimiter)

    def misfit(self, line: int, fault: str) -> Misfit:
        """The error for a line that breaks a layout's rules."""
        return Misfit(f"{self.path}, line {line}: {fault}; correct it, or try --layout loose")

    def _proofs(self, mark: str) -> tuple[bool, ...]:
        """What speaks for a mark, the strongest first."""
        top = io.StringIO(self.text[:SAMPLE_CHARACTERS])
        is_unpaired = is_in_quotes(self.text, len(self.text))  # A CSV writer pairs every quote.
        sample = csv.reader(top, delimiter=mark, quotechar=None if is_unpaired else '"')
        table = self.table(list(enumerate(islice(sample, SAMPLE_ROWS))), mark)
        rows = [cells for _, cells in table.rows if len(cells) > 1]
        if 2 * len(rows) < len(table.rows):
            return (bool(ids_and_text(table)),)

        def have(test: IsId, columns: int | None = None) -> bool:
            return mostly(lambda row: any(test(cell.strip()) for cell in row[:columns]), rows)

        is_tight = mostly(lambda row: is_parted(row, mark), rows)
        is_meant = is_tight or self.is_sheet
        has_series = any(counts_up([row[at] for row in rows]) for at in (0, -1))
        is_counted = has_series or (is_tight and have(str.isdigit, 1))
        are_codes_ids = is_meant or len(self.lines) > 1  # Not so in "B12, he said."
        has_ids = have(self.evidence.is_id) or (are_codes_ids and have(is_code, 1))
        has_codes = (is_tight and have(is_code)) or (are_codes_ids and have(is_audio))
        has_header = bool(table.headings) and (is_tight or mark.join(table.headings) in self.text)
        has_names = (is_tight and len(rows) > 1 and have(is_name)) or (is_meant and is_counted)
        are_all = len(rows) == len(table.rows)
        is_customary = is_tight and (mark in "\t|" or (self.is_sheet and are_all))
        is_told = are_all and (self.choice.number > 1 or self.choice.layout in ("csv", "loose"))
        heads_ids = bool(table.headed(ID)) and not table.cautions
        return heads_ids, has_ids, has_codes, has_header, has_names, is_customary, is_told


def is_in_quotes(text: str, at: int) -> bool:
    """Whether a quote is open at a place, as it is inside a quoted cell."""
    return text.count('"', 0, at) % 2 == 1
