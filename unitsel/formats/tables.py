"""Tables of ids and texts, as scripts, spreadsheets and people write them.

The ``csv`` module will not do: one unclosed quote makes it swallow the rows that follow, and
people leave the commas in a sentence unquoted.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

Line = tuple[int, str]

_SAMPLE_LINES = 200
_HEADER_LINES = 10
_MOST_COLUMNS = 100
# Column headings in order of preference, in lower case and with only their letters.
_ID_HEADINGS = (
    r"(audio|wave?|sound)?(file(name|path|id)?|path)|audio|wave?s?",
    r"(utt|utterance|text|prompt|sentence|recording|clip|audio|item|line)?(id|name)|key",
    r"utt|utterance|recording|clip|item|no|nr|number",
)
_TEXT_HEADINGS = (
    r"normali[sz]ed(text|transcript(ion)?)?",
    r"(raw|spoken|prompt|sentence)?(te?xt|transcript(ion)?|sentence|prompt)s?",
    r"utterance|words|script|phrase|content|line",
)
_SURE_HEADING = r"(?i)id$|file|path|wav"
_CODE = r"[A-Za-z]-?\d|\d[A-Za-z]|\d-\d|_|\w\.[A-Za-z]\w{2,3}$"
# What follows a sentence's own comma: a space, the rest of a number, or a script without spaces.
_PROSE = r" |\d{3}\b(?!\.\d)|[\u3040-\u9fff]"
_QUOTED = r'\s*+"((?>(?:[^"\\]+|""|\\.)*))"\s*'


@dataclass(frozen=True, slots=True)
class Row:
    """A row's id and text, either of which may be empty."""

    line: int
    name: str
    text: str


@dataclass(frozen=True, slots=True)
class _Layout:
    """Which of ``width`` columns holds the id, and which hold the text, best first."""

    delimiter: str
    width: int
    name: int
    texts: Sequence[int]

    def row(self, number: int, line: str) -> Row:
        values = _fitted(line, self.delimiter, self.width, self.texts[0])
        text = next((values[column] for column in self.texts if values[column]), "")
        return Row(number, values[self.name].strip('"'), text)


_Table = tuple[Sequence[Line], _Layout]


def read_table(lines: Sequence[Line], is_id: Callable[[str], bool]) -> list[Row] | None:
    """The rows below the header, if any, or None where the lines are not a table.

    ``is_id`` recognises ids that the caller expects, which settles doubtful cases.
    """
    lines = [(n, line.replace("\xa0", " ")) for n, line in lines if line.strip('\t|;, "')]
    for delimiter in "\t|;,":
        if table := _with_header(lines, delimiter) or _without_header(lines, delimiter, is_id):
            body, layout = table
            return [layout.row(*line) for line in _unwrapped(body, delimiter)]
    spaced = [Row(n, *f"{line.strip()} ".split(" ", 1)) for n, line in lines]
    return spaced if 2 * sum(is_id(row.name) for row in spaced) > len(spaced) else None


def _with_header(lines: Sequence[Line], delimiter: str) -> _Table | None:
    """Titles above the header are dropped, and so is the header wherever it is repeated.

    Below a row, words such as "item" and "text" are another row, unless they come again.
    """
    for at, (_, header) in enumerate(lines[:_HEADER_LINES]):
        if layout := _named_layout(_cells(header, delimiter), delimiter):
            above = [line for line in lines[:at] if _is_row(line, layout)]
            body = [line for line in [*above, *lines[at:]] if line[1] != header]
            repeated = len(body) < len(above) + len(lines) - at - 1
            if not above or repeated or re.search(_SURE_HEADING, layout.row(0, header).name):
                return body, layout
    return None


def _is_row(line: Line, layout: _Layout) -> bool:
    """Whether a line above a header holds an id and a text, rather than a title or a note."""
    row = layout.row(*line)
    if not row.text or _is_coded(row.name):
        return bool(row.text)
    if layout.delimiter in ",;" and f"{row.name}{layout.delimiter} " in line[1]:
        return False
    named = re.fullmatch(r"[\w/-]+", row.name) or row.text.endswith((".", "!", "?"))
    return bool(named) and any(map(str.isalpha, row.text))


def _without_header(
    lines: Sequence[Line], delimiter: str, is_id: Callable[[str], bool]
) -> _Table | None:
    sample = [line for _, line in lines[:_SAMPLE_LINES]]
    width = min(_width(sample, delimiter), _MOST_COLUMNS)
    rows = [_fitted(line, delimiter, width, 1) for line in sample]
    columns = list(zip(*rows, strict=True))
    name = _id_column(columns, is_id)
    if not name and not _is_table(sample, delimiter, is_id):
        return None
    # The wordiest columns hold text. Between bars, the later is the normalised one.
    letters = {i: sum(map(str.isalpha, "".join(set(cells)))) for i, cells in enumerate(columns)}
    del letters[name]
    texts = [column for column, count in letters.items() if 2 * count >= max(letters.values())]
    return lines, _Layout(delimiter, width, name, texts[::-1] if delimiter == "|" else texts)


def _id_column(columns: Sequence[Sequence[str]], is_id: Callable[[str], bool]) -> int:
    """The first column, unless another holds the expected ids, or codes that follow sentences."""
    for index, cells in enumerate(columns):
        if 2 * sum(map(is_id, cells)) > len(cells):
            return index
    if columns and len(columns[0]) > 1 and all(" " in cell for cell in columns[0]):
        return next((i for i, cells in enumerate(columns) if all(map(_is_coded, cells))), 0)
    return 0


def _is_coded(cell: str) -> bool:
    """Whether a cell is like ``a01``, ``intro_b`` or ``wavs/intro.wav``."""
    return bool(re.fullmatch(r"[\w./\\:-]+", cell) and re.search(_CODE, cell))


def _cells(line: str, delimiter: str) -> list[str]:
    """Split a line, leaving its quotes in place and dropping empty cells at its end."""
    if delimiter in "\t|":
        cells = line.split(delimiter, _MOST_COLUMNS)
    else:
        cell = rf"((?:{_QUOTED})?(?>(?:\\.|[^{delimiter}])*)){delimiter}"
        cells = [found[1] for found in re.finditer(cell, f"{line} {delimiter}")]
    while len(cells) > 1 and cells[-1].strip() in ("", '""'):
        cells.pop()
    return cells or [line]


def _value(cell: str, delimiter: str) -> str:
    """A cell without its quoting. Between bars, as in LJSpeech, quotes belong to the text."""
    quoted = re.fullmatch(_QUOTED, cell)
    if quoted and (delimiter != "|" or '""' in cell):
        cell = quoted[1].replace('""', '"')
    return re.sub(r'\\([",;])', r"\1", cell).strip()


def _named_layout(cells: Sequence[str], delimiter: str) -> _Layout | None:
    """The layout that these cells declare, if they are a header."""
    if re.search(r"\d", cells[0]) or cells[-1].rstrip().endswith((".", "!", "?")):
        return None
    headings = [re.sub(r"\(.*|[\W_]", "", cell.lower()) for cell in cells[:_MOST_COLUMNS]]

    def matching(patterns: Sequence[str]) -> list[int]:
        return [i for p in patterns for i, word in enumerate(headings) if re.fullmatch(p, word)]

    for name in matching(_ID_HEADINGS):
        if texts := [column for column in matching(_TEXT_HEADINGS) if column != name]:
            return _Layout(delimiter, len(headings), name, texts)
    return None


def _is_table(lines: Sequence[str], delimiter: str, is_id: Callable[[str], bool]) -> bool:
    """Whether half of the lines begin with an id. Prose has commas too, so they need more proof."""
    count = 0
    parts = [line.partition(delimiter) for line in lines]
    filled = any(rest.strip() for _, _, rest in parts)
    for first, found, rest in parts:
        name = first.strip().strip('"')
        if not (rest.strip() or is_id(name) or _is_coded(name) or (filled and " " not in name)):
            continue  # A plain line with a stray delimiter at its end.
        if found and name and "|" not in name:
            count += delimiter in "\t|" or is_id(name) or _looks_like_id(name, rest, len(lines))
    return count > 0 and 2 * count >= len(lines)


def _looks_like_id(name: str, rest: str, lines: int) -> bool:
    tight = not rest.startswith(" ")
    if name.isdigit():  # Not "1,000 people came" or "1984, he said".
        return tight and not rest[:1].isdigit()
    if _is_coded(name):
        return tight or lines > 1
    if re.search(r"(?i)\.(wav|flac|ogg|mp3)$", name):
        return True
    return bool(tight and rest and lines > 2 and re.fullmatch(r"[\w/-]+", name, re.ASCII))


def _width(lines: Sequence[str], delimiter: str) -> int:
    """The usual number of columns, not counting commas that look like a sentence's own."""
    rows = [cells for line in lines if len(cells := _cells(line, delimiter)) > 1]
    if delimiter in "\t|":
        return median_low([len(cells) for cells in rows] or [2])
    breaks = (sum(_are_apart(*pair) for pair in pairwise(cells[1:])) for cells in rows)
    return 2 + min(breaks, default=0)


def _are_apart(left: str, right: str) -> bool:
    """Whether the delimiter between two cells parts columns, rather than a sentence."""
    return not re.match(_PROSE, right) or all(re.fullmatch(_QUOTED, c) for c in (left, right))


def _fitted(line: str, delimiter: str, width: int, text_column: int) -> list[str]:
    """Exactly ``width`` values. Surplus cells came of delimiters in the text, and rejoin it."""
    cells = _cells(line, delimiter)
    text = slice(text_column, text_column + max(len(cells) - width, 0) + 1)
    parts = cells[text]
    if len(parts) > 1 and not (re.fullmatch(_QUOTED, parts[0]) and _are_apart(*parts[:2])):
        cells[text] = [(" " if delimiter in "\t|" else delimiter).join(parts)]
    return [_value(cell, delimiter) for cell in cells[:width]] + [""] * (width - len(cells))


def _unwrapped(lines: Sequence[Line], delimiter: str) -> Iterator[Line]:
    """Rejoin a quoted cell that holds line breaks, unless that would swallow a row."""
    at = 0
    while at < len(lines):
        number, line = lines[at]
        at += 1
        if line.count('"') % 2 and f'{delimiter}"' in line:
            for end, (_, later) in enumerate(lines[at : at + _HEADER_LINES], at + 1):
                if re.match(rf'[^"]*[\t|]|"?[^\s"]+"?[{delimiter}]\S|\S*\d[{delimiter}]', later):
                    break
                if later.count('"') % 2:
                    line, at = " ".join([line, *(part for _, part in lines[at:end])]), end
                    break
        yield number, line
