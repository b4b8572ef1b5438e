"""Arrays that are stored in pages, and read whole, by range or by scattered rows."""

import json
import math
import threading
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitsel.arrays import Ints
from unitsel.store.database import Database

_PAGE_BYTES = 12_000  # Three of SQLite's own pages hold this much.
_CACHE_BYTES = 160 << 20


class StoredArray:
    """A read-only array in a voice file."""

    def __init__(self, database: Database, name: str) -> None:
        self._database, self._name = database, name
        sql = "SELECT dtype, shape, first_page, rows_per_page FROM array WHERE name = ?"
        try:
            [(dtype, shape, self._first_page, self._page_rows)] = database.query(sql, [name])
            description = json.loads(dtype)
            fields = description if isinstance(description, str) else map(tuple, description)
            self.dtype = np.dtype(fields if isinstance(fields, str) else list(fields))
            self._rows, *self._row_shape = json.loads(shape)
            self._pages = math.ceil(self._rows / self._page_rows)
        except (TypeError, ValueError, ZeroDivisionError):
            raise database.damaged(f"array {name} is missing") from None
        self._lock = threading.Lock()
        self._cache: NDArray[Any] | None = None
        self._slots = np.zeros(0, np.intp)
        self._filled = 0

    def __len__(self) -> int:
        return self._rows

    def read(self, start: int = 0, stop: int | None = None) -> NDArray[Any]:
        """Consecutive rows, straight from the file."""
        stop = self._rows if stop is None else stop
        first, last = start // self._page_rows, (stop - 1) // self._page_rows
        pages = self._database.query(
            "SELECT data FROM page WHERE id BETWEEN ? AND ?",
            [self._first_page + int(first), self._first_page + int(last)],
        )
        return self._decode(pages, last - first + 1)[start % self._page_rows :][: stop - start]

    def take(self, rows: Ints) -> NDArray[Any]:
        """Any rows, through a cache of pages that is emptied when it is full."""
        pages, within = np.divmod(rows, self._page_rows)
        with self._lock:
            cache = self._cache_with(pages)
            return cache.take(self._slots[pages] * self._page_rows + within, axis=0)

    def _cache_with(self, pages: Ints) -> NDArray[Any]:
        size = self._page_rows
        missing = _distinct(pages if self._cache is None else pages[self._slots[pages] < 0])
        if self._cache is None or (self._filled + len(missing)) * size > len(self._cache):
            missing = _distinct(pages)
            page_bytes = size * self.dtype.itemsize * math.prod(self._row_shape)
            capacity = max(min(_CACHE_BYTES // page_bytes, self._pages), len(missing))
            if self._cache is None or len(self._cache) < capacity * size:
                self._cache = np.empty((capacity * size, *self._row_shape), self.dtype)
            self._slots, self._filled = np.full(self._pages, -1), 0
        raw = self._cache.reshape(-1).view(np.uint8).reshape(len(self._cache) // size, -1)
        for start in range(0, len(missing), 100):
            group = missing[start : start + 100]
            found = self._database.query(
                f"SELECT data FROM page WHERE id IN ({','.join('?' * len(group))}) ORDER BY id",
                (group + self._first_page).tolist(),
            )
            slots = slice(self._filled, self._filled + len(group))
            raw[slots] = self._decode(found, len(group)).view(np.uint8).reshape(len(group), -1)
            self._slots[group], self._filled = np.arange(slots.start, slots.stop), slots.stop
        return self._cache

    def _decode(self, pages: list[Any], count: int) -> NDArray[Any]:
        try:
            data = np.frombuffer(b"".join([page for (page,) in pages]), self.dtype)
            return data.reshape(count * self._page_rows, *self._row_shape)
        except (TypeError, ValueError):
            raise self._database.damaged(f"array {self._name} is incomplete") from None


def _distinct(values: Ints) -> Ints:
    return np.flatnonzero(np.bincount(values.ravel()))


def write_array(connection: Any, name: str, blocks: Iterable[NDArray[Any]]) -> None:
    """Store consecutive blocks of rows as one array. Zeros fill its last page."""
    [(first_page,)] = connection.execute("SELECT coalesce(max(id), 0) + 1 FROM page")
    rows, rest = 0, None
    for block in blocks:
        if rest is None:
            rest, row_bytes = block[:0], block.dtype.itemsize * math.prod(block.shape[1:])
            page_rows = max(1, _PAGE_BYTES // row_bytes)
        rows, rest = rows + len(block), np.concatenate([rest, block]) if len(rest) else block
        whole = len(rest) - len(rest) % page_rows
        pages = ([rest[at : at + page_rows].tobytes()] for at in range(0, whole, page_rows))
        connection.executemany("INSERT INTO page (data) VALUES (?)", pages)
        rest = rest[whole:]
    if rest is None:
        raise ValueError("an array needs at least one block")
    if len(rest):
        page_rows = min(page_rows, rows)
        last = rest.tobytes().ljust(page_rows * row_bytes, b"\0")
        connection.execute("INSERT INTO page (data) VALUES (?)", [last])
    dtype = json.dumps(rest.dtype.descr if rest.dtype.names else rest.dtype.str)
    shape = json.dumps([rows, *rest.shape[1:]])
    connection.execute(
        "INSERT INTO array VALUES (?, ?, ?, ?, ?)", [name, dtype, shape, first_page, page_rows]
    )
