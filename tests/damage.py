"""Flipping a voice's bits, for the tests and for ``benchmarks/safety.py``."""

import sqlite3
from contextlib import closing, contextmanager

import numpy as np

from unitsel import Voice, VoiceFileError
from unitsel.store.verification import verify_voice

_LEAF_TABLE, _LEAF_INDEX = 13, 10
_UNREAD_HEADER = [*range(40, 44), *range(96, 100)]  # SQLite's schema counter and its own version.


def occupied_bytes(path):
    """The offsets of a voice's bytes outside free space, by the table or index that owns them.

    This follows "B-tree Pages" in https://www.sqlite.org/fileformat2.html.
    """
    with closing(sqlite3.connect(path)) as connection:
        pages = connection.execute("SELECT name, pageno, pagetype, unused, pgsize FROM dbstat")
        pages = pages.fetchall()
    content, found = path.read_bytes(), {}
    for name, number, kind, unused, size in pages:
        start = (number - 1) * size
        if kind == "overflow":
            used = np.arange(size) < size - unused
        else:
            used = _used_in_btree(content[start : start + size], 100 if number == 1 else 0)
        if number == 1:
            used[_UNREAD_HEADER] = False
        found.setdefault(name, []).append((start + np.flatnonzero(used)).astype(np.uint32))
    return {name: np.concatenate(parts) for name, parts in found.items()}


def _used_in_btree(page, header):
    def field(at):
        return int.from_bytes(page[at : at + 2])

    pointers = header + (8 if page[header] in (_LEAF_TABLE, _LEAF_INDEX) else 12)
    used = np.ones(len(page), bool)
    used[pointers + 2 * field(header + 3) : field(header + 5)] = False
    free = field(header + 1)
    while free:
        used[free + 4 : free + field(free + 2)] = False
        free = field(free)
    return used


@contextmanager
def flipped(path, offsets, bits):
    """Flip one bit in each of some bytes, for the length of the block."""

    def flip():
        with path.open("r+b") as file:
            for offset, bit in zip(offsets, bits, strict=True):
                file.seek(offset)
                [byte] = file.read(1)
                file.seek(offset)
                file.write(bytes([byte ^ 1 << bit]))

    flip()
    try:
        yield
    finally:
        flip()


def spoken(path, text):
    """The audio with the recordings that it came from, or else "damaged"."""
    try:
        with Voice(path, preload=False) as voice:
            speech = voice.synthesize(text)
    except VoiceFileError as error:
        assert "damaged voice" in str(error) and "\n" not in str(error), error
        return "damaged"
    return speech.samples.tobytes(), speech.runs


def verifies(path):
    try:
        verify_voice(path)
    except VoiceFileError:
        return False
    return True
