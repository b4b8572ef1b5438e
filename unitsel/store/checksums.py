"""CRC-32 checksums over a voice's tables.

A table is divided, in the order of its first column, into blocks that leave no gap between them.
Reading a key reads and checks its whole block. That shows not only that the rows found are right,
but that none has gone missing, as one does when a bit flips in its key or in the B-tree above it.
"""

import json
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

Row = tuple[Any, ...]
Key = int | str

SCHEMA = "SELECT name, type, tbl_name, sql FROM sqlite_master"

_LEAST_INTEGER = -(2**63)
_JSON = json.JSONEncoder(check_circular=False, default=lambda blob: [zlib.crc32(blob)])


class Layout(NamedTuple):
    """How a table is divided.

    Attributes:
        order: The columns that sort it. The first is the key.
        keys: The distinct keys in a block, or 0 for a table that is always read whole.
        least: Less than or equal to any key.
    """

    order: tuple[str, ...]
    keys: int = 0
    least: Key = ""


LAYOUTS = {
    "property": Layout(("name",)),
    "question": Layout(("id",)),
    "array": Layout(("name",)),
    "ban": Layout(("unit", "recording")),
    "_sqlite_migrations": Layout(("id",)),  # sqlite-utils keeps this in an upgraded voice.
    "pronunciation": Layout(("word", "rank"), 24),
    "resource": Layout(("name",), 1),
    "recording": Layout(("id",), 8, _LEAST_INTEGER),
    "utterance": Layout(("first_unit",), 4, _LEAST_INTEGER),
    "unit": Layout(("id",), 64, _LEAST_INTEGER),
}
"""Every table but ``page``, each of whose rows has a checksum of its own."""


class Block(NamedTuple):
    """A row of the ``checksum`` table: the keys from ``first`` up to ``stop``, or to the end."""

    name: str
    first: Key
    stop: Key | None
    crc: int | None = None

    def query(self) -> tuple[str, list[Any]]:
        """The statement that selects the block's rows, with its parameters."""
        layout = LAYOUTS[self.name]
        order = f"ORDER BY {', '.join(layout.order)}"
        if not layout.keys:
            return f"SELECT * FROM {self.name} {order}", []
        key, stop = layout.order[0], b"" if self.stop is None else self.stop  # Blobs sort last.
        sql = f"SELECT * FROM {self.name} WHERE {key} >= ? AND {key} < ? {order}"
        return sql, [self.first, stop]

    def checksum(self, rows: Sequence[Row]) -> int:
        """What ``crc`` should be if these are the block's rows."""
        return crc_of([self.name, self.first, self.stop, rows])

    def matches(self, rows: Sequence[Row]) -> bool:
        """Whether these are the block's rows. Editing the bans by hand clears their checksum."""
        return self.crc == self.checksum(rows) or self == Block("ban", "", None)

    def covers(self, key: Any) -> bool:
        """Whether a key's rows would be in this block."""
        return self.first <= key and (self.stop is None or key < self.stop)


def crc_of(values: object) -> int:
    """The CRC-32 of some values as JSON, in which a blob stands as a list of its own CRC-32."""
    return zlib.crc32(_JSON.encode(values).encode())


def page_checksum(number: int, data: bytes) -> int:
    """The CRC-32 of a page, started from its id so that no page can stand in for another."""
    return zlib.crc32(data, number)


def schema_checksums(definitions: Sequence[Row]) -> dict[str, int]:
    """A checksum for each row of ``SCHEMA``, by name."""
    return {row[0]: crc_of(row) for row in definitions}


def seal(connection: sqlite3.Connection) -> None:
    """Store the checksums of a finished voice."""
    schema = schema_checksums(connection.execute(SCHEMA).fetchall())
    connection.execute("REPLACE INTO property VALUES ('schema', ?)", [json.dumps(schema)])
    for table in LAYOUTS:
        if table in schema:
            seal_table(connection, table)


def seal_table(connection: sqlite3.Connection, table: str) -> None:
    """Store the checksums of a table as it now is."""
    connection.execute("DELETE FROM checksum WHERE name = ?", [table])
    for block in _blocks(connection, table):
        crc = block.checksum(connection.execute(*block.query()).fetchall())
        connection.execute("INSERT INTO checksum VALUES (?, ?, ?, ?)", block._replace(crc=crc))


def _blocks(connection: sqlite3.Connection, table: str) -> Iterator[Block]:
    (key, *_), size, least = LAYOUTS[table]
    cuts = []
    if size:
        keys = connection.execute(f"SELECT DISTINCT {key} FROM {table} ORDER BY {key}").fetchall()
        cuts = [cut for (cut,) in keys[size::size]]
    for first, stop in zip([least, *cuts], [*cuts, None], strict=True):
        yield Block(table, first, stop)
