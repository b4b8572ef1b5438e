"""Pronunciation dictionaries: CMUdict, Kaldi, Montreal Forced Aligner, Festival, TSV and CSV."""

import csv
import re
import warnings
from typing import NamedTuple

from unitsel.errors import InputError, UnitselWarning
from unitsel.files import StrPath
from unitsel.formats.textfile import numbered_lines, read_text

MOST_ENTRIES = 1_000_000
MOST_LINE_CHARACTERS = 1000

_COMMENTS = (";;", "# ", "##", "//")
_HEADINGS = ("phones", "phonemes", "pronunciation", "pron", "transcription", "arpabet", "ipa")
_TITLE_LINES = 3  # How many lines may stand above a heading.


class Row(NamedTuple):
    """One pronunciation as it was written, and its line in the file."""

    word: str
    phones: str
    line: int


def read_lexicon(path: StrPath) -> list[Row]:
    """The pronunciations in a file, in its order. Those of phrases are left out, with a warning."""
    text = read_text(path)
    if text.count("\n") > MOST_ENTRIES:
        raise InputError(f"{path}: the lexicon is past the limit of {MOST_ENTRIES:,} lines")
    lines = [(n, line.strip()) for n, line in numbered_lines(text) if not _is_comment(line.strip())]
    for number, line in lines:
        if len(line) > MOST_LINE_CHARACTERS:
            limit = f"the limit of {MOST_LINE_CHARACTERS} characters"
            raise InputError(f"{path}, line {number}: past {limit}; give one word a line")
    rows = _below_heading([Row(*_fields(line), number) for number, line in lines])
    for row in rows:
        if not (row.word and row.phones):
            remedy = "write a word, a space or a tab, and its phones"
            raise InputError(f"{path}, line {row.line}: no word or no phones; {remedy}")
    if phrase := next((row for row in rows if " " in row.word), None):
        message = f"{path}, line {phrase.line}: entries of several words are left out"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    return [row for row in rows if " " not in row.word]


def _is_comment(line: str) -> bool:
    unmarked = line in ("#", "MNCL") or line.startswith("sep=")  # Festival's and Excel's first lines.
    return unmarked or line.startswith(_COMMENTS) or not line.strip(',;\t" ')


def _fields(line: str) -> tuple[str, str]:
    """A line's word, without any number of a variant, and its phones."""
    if entry := re.fullmatch(r'\(\s*"([^"]+)"\s+\S+\s+(\(.*\))\s*\)', line):
        return entry[1], _festival_phones(entry[2])
    word, *rest = _cells(line.partition(" # ")[0])
    phones = " ".join(rest).split()
    while len(phones) > 1 and re.fullmatch(r"[0-9]+\.[0-9]+", phones[0]):  # Probabilities.
        del phones[0]
    return re.sub(r"(?<=.)\([0-9]+\)$", "", " ".join(word.split())), " ".join(phones)


def _cells(line: str) -> list[str]:
    if "\t" in line:
        return [cell[1:-1] if cell[:1] == cell[-1:] == '"' else cell for cell in line.split("\t")]
    if parted := re.match(r'(?:"[^"]+"|[^\s,;|]+) ?([,;|])', line):
        return next(csv.reader([line], delimiter=parted[1], skipinitialspace=True))
    return line.split()


def _festival_phones(syllables: str) -> str:
    """From "(((hh ax) 0) ((l ow) 1))", with each syllable's stress on its first vowel letter."""
    marked = [
        re.sub(r"(?<!\S)[aeiou@]\S*", rf"\g<0>{stress}", phones, count=1)
        for phones, stress in re.findall(r"\(\(([^()]+)\)\s*([0-9])\)", syllables)
    ]
    return " ".join((" ".join(marked) or syllables.strip("()")).split())


def _below_heading(rows: list[Row]) -> list[Row]:
    for index, row in enumerate(rows[: _TITLE_LINES + 1]):
        if row.phones.lower() in _HEADINGS:
            return rows[index + 1 :]
    return rows
