"""Opening a voice file, and refusing anything else with a reason."""

import json
import sqlite3
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from unitsel.errors import VoiceFileError
from unitsel.files import StrPath

APPLICATION_ID = int.from_bytes(b"usel")
FORMAT_VERSION = 1


class Database:
    """A connection that threads may share. It is read-only unless ``writable``."""

    def __init__(self, path: StrPath, *, writable: bool = False) -> None:
        self.path = Path(path)
        _check_header(self.path)
        uri = f"{self.path.resolve().as_uri()}?mode={'rw' if writable else 'ro'}"
        self._lock = threading.Lock()
        try:
            self._connection = sqlite3.connect(uri, uri=True, check_same_thread=False, timeout=30)
        except sqlite3.Error as error:
            raise VoiceFileError(f"{path}: cannot be opened: {error}") from None
        self.query("PRAGMA trusted_schema = OFF")

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> list[Any]:
        """Run one statement as a transaction, and return its rows."""
        try:
            with self._lock, self._connection:
                return self._connection.execute(sql, parameters).fetchall()
        except sqlite3.ProgrammingError as error:
            raise VoiceFileError(f"{self.path}: {error}") from None
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if getattr(error, "sqlite_errorname", "").startswith(_SURROUNDINGS):
                raise VoiceFileError(f"{self.path}: {error}") from None
            raise self.damaged(str(error)) from None

    def property(self, name: str) -> Any:
        """A fact about the whole voice."""
        rows = self.query("SELECT value FROM property WHERE name = ?", [name])
        try:
            return json.loads(rows[0][0])
        except (IndexError, TypeError, ValueError):
            raise self.damaged(f"its {name} cannot be read") from None

    def set_property(self, name: str, value: object) -> None:
        """Store a fact about the whole voice."""
        self.query("REPLACE INTO property VALUES (?, ?)", [name, json.dumps(value)])

    def damaged(self, detail: str) -> VoiceFileError:
        """The error for content that no build would have written."""
        return VoiceFileError(f"{self.path}: damaged voice file ({detail}); copy or build it again")

    def close(self) -> None:
        """Release the file."""
        with self._lock:
            self._connection.close()


_SURROUNDINGS = ("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY")


def _check_header(path: Path) -> None:
    """SQLite's 100-byte header tells whose file this is, and how long it should be."""
    if not path.is_file():
        raise VoiceFileError(f"{path}: no such voice file; make one with `voicebuild build`")
    with path.open("rb") as file:
        header = file.read(100)
    if not header.startswith(b"SQLite format 3\0"):
        raise VoiceFileError(f"{path}: not a voice file; make one with `voicebuild build`")
    page_size, pages, version, owner = (
        int.from_bytes(header[at : at + size]) for at, size in ((16, 2), (28, 4), (60, 4), (68, 4))
    )
    if len(header) == 100 and owner != APPLICATION_ID:
        raise VoiceFileError(f"{path}: a SQLite database, but not a unitsel voice")
    if version > FORMAT_VERSION:
        raise VoiceFileError(
            f"{path}: voice format {version} is newer than this release reads "
            f"({FORMAT_VERSION}); upgrade unitsel"
        )
    if path.stat().st_size < max(page_size * pages, 512):
        raise VoiceFileError(f"{path}: the voice file is truncated; copy or build it again")
