"""A writer that is killed as it commits leaves a hot journal."""

import shutil
import subprocess
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import voicebuild
from tests.damage import spoken, verifies
from tests.processes import UNITSEL, python
from unitsel import Voice
from unitsel.files import sqlite_uri
from unitsel.store.bans import change_bans, list_bans

# With so small a cache, SQLite writes to the voice before the transaction ends.
KILLED_WRITER = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
connection.execute("PRAGMA cache_size = 1")
connection.execute("INSERT INTO ban SELECT id, NULL FROM unit")
connection.execute("UPDATE page SET data = zeroblob(9000)")
os._exit(9)
"""


def interrupt_a_change(voice):
    subprocess.run(python("-c", KILLED_WRITER, voice), check=False)
    assert Path(f"{voice}-journal").stat().st_size


@pytest.fixture
def voice(voice_path, tmp_path):
    return Path(shutil.copy(voice_path, tmp_path))


def test_opening_rolls_the_change_back(voice, voice_path):
    interrupt_a_change(voice)
    assert voice.read_bytes() != voice_path.read_bytes()

    assert spoken(voice, "Red moon.") == spoken(voice_path, "Red moon.")

    assert voice.read_bytes() == voice_path.read_bytes()
    assert list(voice.parent.iterdir()) == [voice]


def test_a_reader_that_was_already_open_recovers_too(voice, voice_path):
    with Voice(voice, preload=False) as reader:
        interrupt_a_change(voice)
        samples = reader.synthesize("Red moon.").samples
    assert samples.tobytes() == spoken(voice_path, "Red moon.")[0]


def test_a_reader_that_cannot_write_names_the_remedy(voice, unprivileged):
    interrupt_a_change(voice)
    for path in [*voice.parent.iterdir(), voice.parent]:
        path.chmod(0o555)

    done = unprivileged(UNITSEL, "info", voice)

    [message] = done.stderr.splitlines()
    assert done.returncode == 1 and "interrupted" in message and "write access" in message


@pytest.mark.parametrize("old_voice", ["kept", "deleted"])
def test_a_new_voice_does_not_inherit_the_journal(voice, spoken_corpus, old_voice):
    interrupt_a_change(voice)
    if old_voice == "deleted":
        voice.unlink()

    voicebuild.build(spoken_corpus[0], voice, jobs=1, fresh=True)

    assert list(voice.parent.iterdir()) == [voice]
    change_bans(voice, [3], [])
    assert verifies(voice) and len(list_bans(voice)) == 1


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PurePosixPath("/home/zoë/a?.voice"), "file:///home/zo%C3%AB/a%3F.voice"),
        (PureWindowsPath(r"C:\My voices\a.voice"), "file:///C:/My%20voices/a.voice"),
        (PureWindowsPath(r"\\server\share\a.voice"), "file:////server/share/a.voice"),
    ],
)
def test_no_uri_has_a_host_which_sqlite_would_refuse(path, uri):
    assert sqlite_uri(path) == uri
