"""The rollback journal that SQLite keeps beside a voice while ``ban`` or ``tune`` commits.

If the writer is killed, the journal is *hot*: the voice is whole only once it has been rolled back.
SQLite pairs the two by name alone, so a journal must never outlive its voice.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from unitsel.errors import VoiceFileError
from unitsel.files import StrPath, replacing, sqlite_uri

BUSY_SECONDS = 30
"""How long to wait for another process's commit."""

_SUFFIXES = ("-journal", "-wal", "-shm")  # The last two appear if a user has turned on WAL mode.
_CANNOT_WRITE = ("SQLITE_CANTOPEN", "SQLITE_IOERR", "SQLITE_PERM", "SQLITE_READONLY")


def recover(path: Path) -> None:
    """Roll back a hot journal, which a read-only connection cannot do."""
    if not any(companion.exists() for companion in _companions(path)):
        return
    address = f"{sqlite_uri(path.resolve())}?mode=rw"
    try:
        with closing(sqlite3.connect(address, uri=True, timeout=BUSY_SECONDS)) as connection:
            connection.execute("PRAGMA user_version")  # Any reading does it.
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith(_CANNOT_WRITE):
            raise VoiceFileError(
                f"{path}: a change was interrupted, and undoing it needs write access; run "
                "`unitsel info` on it as its owner, or on a copy made with its -journal file"
            ) from None


@contextmanager
def replacing_voice(path: StrPath) -> Iterator[Path]:
    """As ``replacing``, but the old voice's journal goes with it.

    The old voice is recovered first, so that it is whole if the process dies before the new one
    takes its place.
    """
    with replacing(path) as scratch:
        try:
            yield scratch
        finally:
            _remove_companions(scratch)
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(VoiceFileError):
            recover(Path(path))
        _remove_companions(Path(path))


def _remove_companions(path: Path) -> None:
    for companion in _companions(path):
        if companion.exists():
            companion.unlink(missing_ok=True)


def _companions(path: Path) -> list[Path]:
    return [Path(f"{path.resolve()}{suffix}") for suffix in _SUFFIXES]
