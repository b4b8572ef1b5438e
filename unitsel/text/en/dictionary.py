"""The built-in pronunciations: those of gruut-lang-en, with our corrections."""

import sqlite3
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from pathlib import Path

from unitsel.text.en.package import data_file
from unitsel.text.en.phones import from_ipa
from unitsel.text.lexicon import Entry

_ROWS = "SELECT word, role, phonemes FROM word_phonemes"
_DISORDER = 8  # The table has no index, but each word is this near its place in sorted order.


def lookup(word: str) -> list[Entry]:
    """The entries of a word in lower case."""
    if word in _corrections():
        return _corrections()[word]
    (last,) = _database().execute("SELECT max(id) FROM word_phonemes").fetchone()
    near = bisect_left(range(last), word, key=_word_at)
    query = f"{_ROWS} WHERE id BETWEEN ? AND ? AND word = ? ORDER BY id"
    return _converted(_database().execute(query, (near - _DISORDER, near + _DISORDER, word)))


def entries() -> Iterator[Entry]:
    """Every entry."""
    corrections = _corrections()
    for word, rows in groupby(_database().execute(f"{_ROWS} ORDER BY id"), lambda row: row[0]):
        if word not in corrections:
            yield from _converted(rows)
    for corrected in corrections.values():
        yield from corrected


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
    address = f"{data_file('lexicon.db').as_uri()}?immutable=1"
    return sqlite3.connect(address, uri=True, check_same_thread=False, cached_statements=0)


@cache
def _corrections() -> dict[str, list[Entry]]:
    corrections: dict[str, list[Entry]] = {}
    for line in Path(__file__).with_name("corrections.txt").read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            word, _, readings = line.partition(" ")
            parts = (reading.strip().rpartition(":") for reading in readings.split("|"))
            corrections[word] = [Entry(word, role, phones) for role, _, phones in parts]
    return corrections
