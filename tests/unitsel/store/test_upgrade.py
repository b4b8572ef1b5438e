import json
import sqlite3
from contextlib import closing

import numpy as np
import pytest
import sqlite_utils

from tests.damage import spoken, verifies
from tests.voices import released_voice
from unitsel import Voice
from unitsel.store.arrays import StoredArray
from unitsel.store.bans import change_bans, list_bans
from unitsel.store.header import FORMAT_VERSION
from unitsel.store.reader import VoiceFile
from voicebuild.commands import main


@pytest.fixture
def old(tmp_path):
    return released_voice(1, tmp_path)


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def contents(path):
    with VoiceFile(path) as file:
        return {
            "properties": [row for row in file.database.rows("property") if row[0] != "schema"],
            "language": (file.entries(), file.resources()),
            "corpus": (file.recordings(), file.utterances(99), file.units(range(999))),
            "audio": file.inventory().audio.read().tobytes(),
            "banned": file.inventory().banned.tolist(),
            "unknown": StoredArray(file.database, "unknown").read().tobytes(),
        }


def test_format_1_is_spoken_from_without_being_changed(old):
    before = old.read_bytes()
    assert spoken(old, "Sam mama.") != "damaged" and verifies(old)
    assert old.read_bytes() == before


def test_an_upgrade_keeps_all_that_the_voice_had(old, capsys):
    execute(
        old,
        """INSERT INTO pronunciation VALUES ('masa', 0, '', 's a m');
        INSERT INTO resource VALUES ('mine', x'00ff');
        INSERT INTO property VALUES ('note', '[1,   2]');
        INSERT INTO page VALUES (9000, x'01000200');
        INSERT INTO array VALUES ('unknown', '"<i2"', '[2]', 9000, 2);""",
    )
    with VoiceFile(old, writable=True) as file:
        file.set_tuned_weights({"join_penalty": 3.25})
        name = file.recording(1).name
    change_bans(old, [5], [name])
    before, bans, size = contents(old), list_bans(old), old.stat().st_size
    with Voice(old) as voice:
        speech = voice.synthesize("Sam mama.")

    assert main(["upgrade", str(old)]) == 0

    assert f"from format 1 to {FORMAT_VERSION}" in capsys.readouterr().out
    assert (contents(old), list_bans(old)) == (before, bans) and len(before["banned"]) > 1
    assert verifies(old) and old.stat().st_size < size
    with Voice(old) as voice:
        again = voice.synthesize("Sam mama.")
    assert again.runs == speech.runs
    assert np.std(again.samples - speech.samples) < 0.03 * np.std(speech.samples)
    assert list(old.parent.iterdir()) == [old]


def test_an_upgraded_voice_has_the_tables_of_a_new_one(old, voice_path):
    def layout(path):
        with closing(sqlite_utils.Database(path)) as database:
            owners = [*database.tables, *database.views]
            columns = {o.name: list(o.columns_dict) for o in owners if o.name[0] != "_"}
            return columns, database.triggers_dict

    main(["upgrade", str(old)])
    assert layout(old) == layout(voice_path)


def test_an_english_voice_gains_its_dictionary_s_notice(old):
    execute(
        old,
        f"""UPDATE property SET value = '"en-GB"' WHERE name = 'language';
        UPDATE property SET value = '{json.dumps("By Amy.")}' WHERE name = 'credit'""",
    )
    main(["upgrade", str(old)])
    with VoiceFile(old) as file:
        assert file.credit.startswith("By Amy.\n\n")
        assert "Copyright (C) 1993-2015 Carnegie Mellon University" in file.credit


def test_a_current_voice_and_a_damaged_one_are_left_alone(old, tmp_path, capsys):
    current = released_voice(FORMAT_VERSION, tmp_path)
    execute(old, "DELETE FROM page WHERE id = 20")
    before = current.read_bytes(), old.read_bytes()

    assert [main(["upgrade", str(path)]) for path in (current, old)] == [0, 1]

    output = capsys.readouterr()
    assert "already" in output.out and f"{old}: damaged voice" in output.err
    assert (current.read_bytes(), old.read_bytes()) == before
