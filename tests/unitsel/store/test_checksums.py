import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from tests.damage import flipped, occupied_bytes, spoken, verifies
from tests.voices import released_voice
from unitsel import VoiceFileError
from unitsel.commands import main
from unitsel.store.bans import change_bans, list_bans
from unitsel.store.database import Database
from unitsel.store.header import FORMAT_VERSION


@pytest.fixture
def voice(tmp_path):
    """A small voice, with a ban of each kind."""
    path = released_voice(FORMAT_VERSION, tmp_path)
    with closing(Database(path)) as database:
        name = database.rows("recording")[0][1]
    change_bans(path, [60], [name])
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("VACUUM")  # A change leaves scraps of free space that nothing lists.
    return path


def test_a_flipped_bit_changes_nothing_or_is_reported_and_never_verifies(voice):
    """Each table and index gets as many flips as the audio, which would otherwise take most."""
    rng, expected, outcomes = np.random.default_rng(0), spoken(voice, "Sam mama."), set()
    for name, offsets in occupied_bytes(voice).items():
        for offset, bit in zip(rng.choice(offsets, 20), rng.integers(8, size=20), strict=True):
            with flipped(voice, [offset], [bit]):
                outcomes.add(spoken(voice, "Sam mama."))
                assert outcomes <= {expected, "damaged"}, (name, offset, bit)
                assert not verifies(voice), (name, offset, bit)
    assert len(outcomes) == 2 and verifies(voice)


def test_every_field_of_the_header_is_verified(voice):
    offsets = occupied_bytes(voice)["sqlite_schema"]
    for offset in offsets[offsets < 100]:
        with flipped(voice, [offset], [offset % 8]):
            assert not verifies(voice), offset


def test_a_word_that_damage_hides_is_not_guessed_instead(voice_path, tmp_path):
    voice = Path(shutil.copy(voice_path, tmp_path))
    with closing(Database(voice)) as database:
        [(word, rank, role, phones)] = database.rows_with("pronunciation", "garden")
    offset = voice.read_bytes().index(word.encode() + rank.to_bytes(3) + f"{role}{phones}".encode())

    with flipped(voice, [offset + 5], [0]):
        assert spoken(voice, "Red garden.") == "damaged"
        assert spoken(voice, "Red moon.") == spoken(voice_path, "Red moon.")


def test_verify_finds_what_no_sentence_would_read(voice, capsys):
    assert main(["info", str(voice), "--verify", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["format"] == FORMAT_VERSION

    with flipped(voice, [voice.read_bytes().index(b"CREATE VIEW word AS") + 20], [5]):
        assert main(["info", str(voice)]) == 0
        assert main(["info", str(voice), "--verify"]) == 1

    assert "damaged voice" in capsys.readouterr().err


def test_bans_and_views_may_be_edited_by_hand(voice):
    with closing(sqlite3.connect(voice)) as connection:
        connection.executescript(
            "DELETE FROM ban WHERE unit IS NULL; CREATE VIEW mine AS SELECT 1; VACUUM"
        )
    assert verifies(voice) and spoken(voice, "Sam.") != "damaged"
    assert [line.partition(":")[0] for line in list_bans(voice)] == ["unit 60"]


def test_a_change_does_not_vouch_for_damage(voice):
    with flipped(voice, [voice.read_bytes().index(b'"join_penalty": ') + 16], [0]):
        with (
            closing(Database(voice, writable=True)) as database,
            pytest.raises(VoiceFileError, match="damaged"),
        ):
            database.set_property("credit", "Mine.")
        assert not verifies(voice)
