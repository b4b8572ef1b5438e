"""Writing a voice file, which appears whole or not at all."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import Any

from numpy.typing import NDArray

from unitsel.config import Config
from unitsel.errors import VoiceFileError
from unitsel.files import StrPath, replacing
from unitsel.models.streams import Models
from unitsel.resources import resource_folder
from unitsel.selection.units import PhoneSet
from unitsel.store.arrays import write_array
from unitsel.store.models import write_models
from unitsel.store.reader import RecordingRow
from unitsel.text.frontend import Entry


class VoiceWriter:
    """Fills the tables of ``db/schema.sql``. Recordings are numbered from 0 in the order given."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def describe(self, config: Config, phones: PhoneSet, credit: str) -> None:
        """Store the settings, the phones and the corpus's credit."""
        self._properties(config=asdict(config), phones=asdict(phones), credit=credit)

    def language(self, code: str, entries: Iterable[Entry], resources: Mapping[str, bytes]) -> None:
        """Store what a front end needs."""
        self._properties(language=code)
        rows = sorted((e.word, rank, e.role, e.phones) for rank, e in enumerate(entries))
        self._insert("pronunciation", 4, rows)
        self._insert("resource", 2, resources.items())

    def models(self, models: Models) -> None:
        """Store the trees and their distributions."""
        write_models(self._connection, models)

    def recordings(self, rows: Iterable[RecordingRow]) -> None:
        """List the corpus."""
        self._insert("recording", 6, ((number, *row) for number, row in enumerate(rows)))

    def utterance(self, first_unit: int, recording: int, contexts: str) -> None:
        """Store the contexts of an utterance's phones."""
        self._insert("utterance", 3, [(first_unit, recording, contexts)])

    def units(self, rows: Iterable[tuple[Any, ...]]) -> None:
        """Store rows with the fields of ``UnitRow``, but the recording's number for its name."""
        self._insert("unit", 11, rows)

    def array(self, name: str, blocks: Iterable[NDArray[Any]]) -> None:
        """Store an array that arrives in blocks of rows."""
        write_array(self._connection, name, blocks)

    def _properties(self, **values: object) -> None:
        self._insert("property", 2, ((name, json.dumps(value)) for name, value in values.items()))

    def _insert(self, table: str, columns: int, rows: Iterable[tuple[Any, ...]]) -> None:
        self._connection.executemany(
            f"INSERT INTO {table} VALUES ({','.join('?' * columns)})", rows
        )


@contextmanager
def create_voice(path: StrPath) -> Iterator[VoiceWriter]:
    """Yield a writer of a new voice, which replaces ``path`` if the block succeeds."""
    schema = (resource_folder("db") / "schema.sql").read_text(encoding="utf-8")
    with replacing(path) as scratch:
        try:
            with closing(sqlite3.connect(scratch)) as connection:
                connection.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
                connection.executescript(schema)
                yield VoiceWriter(connection)
                connection.commit()
        except sqlite3.OperationalError as error:
            raise VoiceFileError(f"{path}: cannot be written: {error}") from None
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
