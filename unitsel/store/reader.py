"""Reading a voice file."""

import json
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Ints
from unitsel.config import Config, default_config
from unitsel.errors import ConfigError
from unitsel.files import StrPath
from unitsel.models.streams import Models
from unitsel.selection.units import Inventory, PhoneSet, is_sound_index
from unitsel.store.arrays import StoredArray
from unitsel.store.database import Database
from unitsel.store.models import read_models
from unitsel.text.contexts import Context
from unitsel.text.frontend import Entry, Frontend, restore_frontend


class UnitRow(NamedTuple):
    """A row of the ``unit`` table, with its recording's name."""

    id: int
    recording: str
    word: str | None
    phone: str
    half: int
    stress: int
    start: float
    frame: int
    frames: int
    f0: float | None
    penalty: float


class RecordingRow(NamedTuple):
    """A row of the ``recording`` table."""

    name: str
    text: str
    seconds: float
    rejection: str | None = None
    suspicion: float | None = None


class VoiceFile:
    """An open voice file. Threads may share it."""

    def __init__(self, path: StrPath, *, writable: bool = False) -> None:
        self.database = Database(path, writable=writable)

    def __enter__(self) -> "VoiceFile":
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    @property
    def language(self) -> str:
        """The code of the front end's language."""
        return self.database.property("language")

    @property
    def credit(self) -> str:
        """The corpus's licence or copyright notice."""
        return self.database.property("credit")

    @property
    def has_units(self) -> bool:
        """Whether there is anything to concatenate."""
        return bool(self.database.query("SELECT 1 FROM unit LIMIT 1"))

    def config(self) -> Config:
        """The voice's settings. Keys that are newer than the voice have their defaults."""
        try:
            return default_config().overlaid(dict(self.database.property("config")))
        except (ConfigError, TypeError, ValueError) as error:
            raise self.database.damaged(f"in its configuration, {error}") from None

    def set_config(self, config: Config) -> None:
        """Replace the voice's settings, if the file was opened as writable."""
        self.database.set_property("config", asdict(config))

    def models(self) -> Models:
        """Load the trees and their distributions."""
        return read_models(self.database)

    def frontend(self, lexicon: StrPath | None = None) -> Frontend:
        """The front end that the voice was built with, and a user's own pronunciations."""
        return restore_frontend(
            self.language,
            self._lookup,
            self._resource,
            lexicon=lexicon,
            listing=self.entries,
            phones=self.phones().durations,
        )

    def entries(self) -> list[Entry]:
        """The whole lexicon."""
        sql = "SELECT word, role, phones FROM pronunciation ORDER BY word, rank"
        return [Entry(*row) for row in self.database.query(sql)]

    def resources(self) -> dict[str, bytes]:
        """All else that the front end stored."""
        return dict(self.database.query("SELECT name, data FROM resource"))

    def phones(self) -> PhoneSet:
        """The phones that the corpus had."""
        return PhoneSet(**self.database.property("phones"))

    def inventory(self) -> Inventory:
        """The units. Only their index is loaded; the rest is read as it is needed."""
        names = ("details", "frames", "audio", "index")
        details, frames, audio, index = (StoredArray(self.database, n) for n in names)
        banned, rows = self._banned(), index.read()
        if not is_sound_index(rows):
            raise self.database.damaged("its units are inconsistent")
        return Inventory(self.phones(), rows, details, frames, audio, banned)

    def units(self, ids: list[int]) -> list[UnitRow]:
        """Describe some units, in the order given."""
        rows = self.database.query(
            "SELECT unit.id, name, word, phone, half, stress, start, frame, frames, f0, penalty "
            "FROM json_each(?) AS wanted CROSS JOIN unit ON unit.id = wanted.value "
            "JOIN recording ON recording.id = unit.recording ORDER BY wanted.key",
            [json.dumps(ids)],
        )
        return [UnitRow(*row) for row in rows]

    def recordings(self) -> list[RecordingRow]:
        """Every recording of the corpus, used or not."""
        sql = "SELECT name, text, seconds, rejection, suspicion FROM recording ORDER BY id"
        return [RecordingRow(*row) for row in self.database.query(sql)]

    def utterances(self, limit: int) -> list[tuple[int, list[Context]]]:
        """The first unit and the contexts of up to ``limit`` evenly spread training utterances."""
        firsts = self.database.query("SELECT first_unit FROM utterance ORDER BY first_unit")
        sql = "SELECT first_unit, contexts FROM utterance WHERE first_unit = ?"
        chosen = firsts[:: max(1, len(firsts) // limit)][:limit]
        rows = [self.database.query(sql, first)[0] for first in chosen]
        return [(first, [tuple(c.split("\t")) for c in text.split("\n")]) for first, text in rows]

    def _lookup(self, word: str) -> list[Entry]:
        sql = "SELECT word, role, phones FROM pronunciation WHERE word = ? ORDER BY rank"
        return [Entry(*row) for row in self.database.query(sql, [word])]

    def _resource(self, name: str) -> bytes | None:
        rows = self.database.query("SELECT data FROM resource WHERE name = ?", [name])
        return rows[0][0] if rows else None

    def _banned(self) -> Ints:
        rows = self.database.query("SELECT unit FROM ban WHERE unit IS NOT NULL")
        if self.database.query("SELECT 1 FROM ban WHERE recording IS NOT NULL LIMIT 1"):
            sql = "SELECT id FROM unit WHERE recording IN (SELECT recording FROM ban)"
            rows += self.database.query(sql)
        return np.array([unit for (unit,) in rows], np.intp)
