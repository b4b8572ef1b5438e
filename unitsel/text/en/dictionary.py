"""The built-in pronunciations: those of gruut-lang-en, with our corrections and additions."""

import re
import sqlite3
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path

from unitsel.files import sqlite_uri
from unitsel.text.en.package import data_file
from unitsel.text.en.phones import from_ipa
from unitsel.text.lexicon import Entry

_ROWS = "SELECT word, role, phonemes FROM word_phonemes"
_DISORDER = 8  # The table has no index, but each word is this near its place in sorted order.
_BLOCK = 128  # SQLite scans so many rows sooner than we could halve them.


def lookup(word: str) -> list[Entry]:
    """The entries of a word in lower case."""
    if own := own_entries(word):
        return own
    end = _BLOCK * bisect_left(range(0, _last_row(), _BLOCK), word, key=_word_at)
    query = f"{_ROWS} WHERE id BETWEEN ? AND ? AND word = ? ORDER BY id"
    rows = _database().execute(query, (end - _BLOCK - _DISORDER, end + _DISORDER, word))
    return _converted(rows)


def own_entries(word: str) -> list[Entry]:
    """The entries of a word in lower case, if it is among our corrections and additions."""
    text, key = _own_text(), f"\n{word} "
    start = -1 if " " in word or word.startswith("#") else text.find(key)
    if start < 0:
        return []
    readings = text[start + len(key) : text.index("\n", start + 1)]
    parts = (reading.strip().rpartition(":") for reading in readings.split("|"))
    return [Entry(word, role, phones) for role, _, phones in parts]


def entries() -> Iterator[Entry]:
    """Every entry."""
    ours = dict.fromkeys(re.findall(r"(?m)^[^#\s]\S*", _own_text()))
    rows = _database().execute(f"{_ROWS} ORDER BY id")
    yield from _converted(row for row in rows if row[0] not in ours)
    for word in ours:
        yield from own_entries(word)


@cache
def _last_row() -> int:
    return _database().execute("SELECT max(id) FROM word_phonemes").fetchone()[0]


@lru_cache(maxsize=4096)  # Every search starts with the same few rows.
def _word_at(row: int) -> str:
    query = f"{_ROWS} WHERE id >= ? AND instr(word, '.') = 0 LIMIT 1"  # Those are out of order.
    return _database().execute(query, (row,)).fetchone()[0]


def _converted(rows: Iterable[tuple[str, str, str]]) -> list[Entry]:
    return [
        Entry(word, role.removeprefix("gruut:"), " ".join(map(_phone, ipa.split())))
        for word, role, ipa in rows
    ]


_phone = cache(from_ipa)


@cache
def _database() -> sqlite3.Connection:
    address = f"{sqlite_uri(data_file('lexicon.db'))}?immutable=1"
    return sqlite3.connect(address, uri=True, check_same_thread=False, cached_statements=0)


@cache
def _own_text() -> str:
    """Our own files. Searching them for a sentence's words is quicker than parsing them."""
    files = (Path(__file__).with_name(name) for name in ("corrections.txt", "additions.txt"))
    return "".join(f"\n{file.read_text('utf-8')}\n" for file in files)
