"""Nothing that we do with a voice drops a lock that this process holds on it."""

import os
import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.processes import python
from tests.voices import released_voice
from unitsel import Voice
from unitsel.outputs import PAGE, VOICE, holds
from unitsel.store.upgrading import upgrade_voice
from unitsel.store.verification import verify_voice

WRITER = "import sqlite3, sys; sqlite3.connect(sys.argv[1], 0).execute('BEGIN IMMEDIATE')"
USES = {
    "open": lambda path: Voice(path, preload=False).close(),
    "verify": verify_voice,
    "upgrade": upgrade_voice,
    "recognise": lambda path: (holds(path, VOICE), holds(path, PAGE)),
}


@pytest.mark.parametrize("use", USES)
def test_another_process_stays_locked_out(tmp_path, use):
    voice, same_file = released_voice(1, tmp_path), tmp_path / "link.voice"
    os.link(voice, same_file)  # An upgrade gives the first name to a new file.

    with closing(sqlite3.connect(same_file)) as connection:
        connection.execute("BEGIN IMMEDIATE")
        USES[use](voice)
        other = subprocess.run(python("-c", WRITER, same_file), capture_output=True, text=True)

    assert "database is locked" in other.stderr
