"""Looking at a file that SQLite may have open in this process.

On POSIX, closing any descriptor of a file drops every lock that the process holds on it, whichever
thread took the lock; see section 2.2 of https://www.sqlite.org/howtocorrupt.html. So such a file is
opened only by SQLite, which puts off closing its descriptors, or by another process.
"""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from unitsel.files import sqlite_uri

HEADER_BYTES = 100

_PRINT_HEADER = f"""
import os, sys
try:
    os.write(1, os.read(os.open(sys.argv[1], os.O_RDONLY), {HEADER_BYTES}))
except OSError as error:
    sys.exit(error.errno)
"""


def header_fields(path: Path, *pragmas: str) -> list[int]:
    """Fields of the header, by the names of their pragmas. No lock is taken or waited for."""
    address = f"{sqlite_uri(path.resolve())}?mode=ro&immutable=1"
    with closing(sqlite3.connect(address, uri=True)) as connection:
        return [connection.execute(f"PRAGMA {name}").fetchone()[0] for name in pragmas]


def may_be_database(path: Path) -> bool:
    """False for a file that SQLite disowns, and on which it therefore holds no lock."""
    try:
        header_fields(path, "application_id")
    except sqlite3.Error as error:
        return error.sqlite_errorname != "SQLITE_NOTADB"
    return True


def read_header(path: Path) -> bytes:
    """The header's own bytes. This starts a process, so ``header_fields`` is much quicker."""
    if os.name != "posix":
        with path.open("rb") as file:
            return file.read(HEADER_BYTES)
    import subprocess

    command = [sys.executable, "-I", "-S", "-c", _PRINT_HEADER, os.fspath(path)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if done.returncode:
        raise OSError(done.returncode, os.strerror(done.returncode), os.fspath(path))
    return done.stdout
