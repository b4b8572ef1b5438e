"""The steps from each voice format to the next.

`voicebuild upgrade` applies them to a copy of the voice, and then computes its checksums. A step
leaves alone whatever it does not know, and a voice that was built in its format or a later one.
"""

import json
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlite_utils import Database, Migrations

from unitsel.store.arrays import dtype_from
from unitsel.store.checksums import page_checksum
from unitsel.store.writer import VoiceWriter, sql_script

_PAGES_AT_ONCE = 500

migrations = Migrations("unitsel")


@migrations(transactional=False)  # Scripts commit. A copy that fails is thrown away.
def format_2(database: Database) -> None:
    """Add checksums, views and the recordings' sources, and compress the units."""
    if database.execute("PRAGMA user_version").fetchone()[0] >= 2:
        return
    recordings = database.table("recording")
    recordings.add_column("source", str)
    recordings.add_column("source_start", float, not_null_default=0)
    recordings.add_column("held_out", int, not_null_default=0)
    database.table("page").add_column("crc", int, not_null_default=0)
    database.executescript(sql_script("checksums.sql") + sql_script("views.sql"))
    database.conn.create_function("page_checksum", 2, page_checksum)
    database.conn.create_function("compress", 1, lambda text: zlib.compress(text.encode()))
    with database.atomic():
        writer = VoiceWriter(database)
        if database.table("unit").count:
            writer.audio(_blocks(database, "audio"))
            writer.frames(partial(_blocks, database, "frames"))
            writer.details(partial(_blocks, database, "details"))
            for name in ("audio", "frames", "details"):
                _delete_array(database, name)
        database.execute("UPDATE page SET crc = page_checksum(id, data) WHERE crc = 0")
        database.execute("UPDATE utterance SET contexts = compress(contexts)")
        writer.finish()
        database.execute("PRAGMA user_version = 2")


def _blocks(database: Database, name: str) -> Iterator[NDArray[Any]]:
    """The rows of an array of format 1."""
    array = database.table("array").get(name)
    remaining, *row_shape = json.loads(array["shape"])
    pages = _pages_of(array)
    for first in pages[::_PAGES_AT_ONCE]:
        bounds = [first, min(first + _PAGES_AT_ONCE, pages.stop)]
        found = database.execute("SELECT data FROM page WHERE id >= ? AND id < ?", bounds)
        content = b"".join(data for (data,) in found)
        rows = np.frombuffer(content, dtype_from(array["dtype"])).reshape(-1, *row_shape)
        yield rows[:remaining]
        remaining -= len(rows)


def _delete_array(database: Database, name: str) -> None:
    pages = _pages_of(database.table("array").get(name))
    database.table("page").delete_where("id >= ? AND id < ?", [pages.start, pages.stop])
    database.table("array").delete(name)


def _pages_of(array: dict[str, Any]) -> range:
    count = -(-json.loads(array["shape"])[0] // array["rows_per_page"])
    return range(array["first_page"], array["first_page"] + count)
