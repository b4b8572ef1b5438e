"""Pronunciation dictionaries: CMUdict, Kaldi, Montreal Forced Aligner, Festival, TSV and CSV."""

import csv
import re
import warnings
from typing import NamedTuple

from unitsel.errors import InputError, UnitselWarning
from unitsel.files import StrPath
from unitsel.textfile import numbered_lines, read_text

MOST_ENTRIES = 1_000_000
MOST_LINE_CHARACTERS = 1000

_COMMENTS = (";;", "# ", "##", "//")
_PHONES_HEADINGS = (
    "phones",
    "phonemes",
    "pronunciation",
    "pron",
    "transcription",
    "arpabet",
    "ipa",
    "respelling",
    "sounds like",
    "say as",
)
_WORD_HEADINGS = ("word", "words", "spelling", "grapheme", "term", "entry")
_TITLE_LINES = 3  # How many lines may stand above a heading.


class Row(NamedTuple):
    """One pronunciation as it was written, and its line in the file.

    ``gaps`` is the delimiter, or a space, if the phones were gathered from several cells. The line
    does not then show where the word ends and where the pronunciation does.
    """

    word: str
    phones: str
    line: int
    gaps: str = ""


class _Layout(NamedTuple):
    delimiter: str = ""
    word: int = 0
    phones: slice = slice(1, None)


def read_lexicon(path: StrPath, *, phrases: bool = False) -> list[Row]:
    """The pronunciations in a file, in its order.

    Without ``phrases``, entries of several words are left out, with a warning.
    """
    text = read_text(path)
    if text.count("\n") > MOST_ENTRIES:
        raise InputError(f"{path}: the lexicon is past the limit of {MOST_ENTRIES:,} lines")
    lines = [
        (n, line.strip(" ")) for n, line in numbered_lines(text) if not _is_comment(line.strip())
    ]
    for number, line in lines:
        if len(line) > MOST_LINE_CHARACTERS:
            limit = f"the limit of {MOST_LINE_CHARACTERS} characters"
            raise InputError(f"{path}, line {number}: past {limit}; give one word a line")
    rows = _rows(lines)
    if not rows:
        warnings.warn(f"{path}: the lexicon has no entries", UnitselWarning, stacklevel=2)
    for row in rows:
        if not (row.word and row.phones):
            remedy = "write a word, a space or a tab, and its phones"
            raise InputError(f"{path}, line {row.line}: no word or no phones; {remedy}")
    if phrases:
        return rows
    if phrase := next((row for row in rows if " " in row.word), None):
        message = f"{path}, line {phrase.line}: entries of several words are left out"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    return [row for row in rows if " " not in row.word]


def _is_comment(line: str) -> bool:
    unmarked = line in ("#", "MNCL") or line.startswith(
        "sep="
    )  # Festival's and Excel's first lines.
    return unmarked or line.startswith(_COMMENTS) or not line.strip(',;\t" ')


def _rows(lines: list[tuple[int, str]]) -> list[Row]:
    """The entries below the heading, if there is one."""
    for index, (_, heading) in enumerate(lines[: _TITLE_LINES + 1]):
        if layout := _layout(heading):
            return [_row(line, number, layout) for number, line in lines[index + 1 :]]
    # A line that starts with several words does not show its own delimiter, but the others may.
    common = next((mark for mark in ",;" if all(_has_cells(line, mark) for _, line in lines)), "")
    return [_row(line, number, _Layout(common)) for number, line in lines]


def _has_cells(line: str, delimiter: str) -> bool:
    return _delimiter(line) in ("", delimiter) and bool(re.match(rf"[^#]*?\w\.?{delimiter}.", line))


def _layout(line: str) -> _Layout | None:
    """What a line says of the columns, if it is a heading."""
    delimiter = _delimiter(line)
    cells = [cell.strip().lower() for cell in _cells(line, delimiter)]
    phones = next((i for i, cell in enumerate(cells) if cell in _PHONES_HEADINGS), None)
    word = next((i for i, cell in enumerate(cells) if cell in _WORD_HEADINGS), None)
    if phones == 1 and len(cells) == 2:
        return _Layout(delimiter)
    if phones is None or word is None:
        return None
    return _Layout(delimiter, word, slice(phones, phones + 1))


def _row(line: str, number: int, layout: _Layout) -> Row:
    """A line's word, without any number of a variant, and its phones."""
    if entry := re.fullmatch(r'\(\s*"([^"]+)"\s+\S+\s+(\(.*\))\s*\)', line.strip()):
        return Row(entry[1], _festival_phones(entry[2]), number)
    delimiter = layout.delimiter or _delimiter(line)
    cells = _cells(line.partition(" # ")[0], delimiter)
    word = cells[layout.word] if layout.word < len(cells) else ""
    phones = " ".join(cells[layout.phones]).split()
    while len(phones) > 1 and re.fullmatch(r"[0-9]+\.[0-9]+", phones[0]):  # Probabilities.
        del phones[0]
    word = re.sub(r"(?<=.)\([0-9]+\)$", "", " ".join(word.split()))
    gathered = sum(bool(cell.strip()) for cell in cells[layout.phones]) > 1
    return Row(word, " ".join(phones), number, (delimiter or " ") if gathered else "")


def _delimiter(line: str) -> str:
    """What parts the cells of a line; empty for spaces."""
    if "\t" in line.strip():
        return "\t"
    found = re.match(r'(?:"[^"]+"|[^\s,;|]+) ?([,;|])', line)
    return found[1] if found else ""


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == "\t":  # A quote here may be SAMPA's stress mark, with none to close it.
        return [cell[1:-1] if cell[:1] == cell[-1:] == '"' else cell for cell in line.split("\t")]
    if delimiter:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    quoted = re.fullmatch(r'"([^"]+)" (.+)', line)
    return list(quoted.groups()) if quoted else line.split()


def _festival_phones(syllables: str) -> str:
    """From "(((hh ax) 0) ((l ow) 1))", with each syllable's stress on its first vowel letter."""
    marked = [
        re.sub(r"(?<!\S)[aeiou@]\S*", rf"\g<0>{stress}", phones, count=1)
        for phones, stress in re.findall(r"\(\(([^()]+)\)\s*([0-9])\)", syllables)
    ]
    return " ".join((" ".join(marked) or syllables.strip("()")).split())
