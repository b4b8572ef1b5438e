import subprocess

import pytest
import soundfile

from tests.processes import python

SAVE = """
import resource, sys
import numpy as np
from unitsel import Speech
name, seconds, room = sys.argv[1], *map(int, sys.argv[2:])
resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
try:
    Speech(np.sin(np.arange(16000 * seconds) ** 1.5).astype("f4") / 4, 16000).save(name)
except OSError as error:
    print(error.filename, error.strerror)
"""


def save(folder, name, seconds, room=2**30):
    command = python("-c", SAVE, folder / name, seconds, room)
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


def test_minutes_of_speech_are_saved_as_vorbis(tmp_path):
    assert save(tmp_path, "a.ogg", 200) == (0, "", "")
    assert soundfile.info(tmp_path / "a.ogg").frames == 3_200_000


@pytest.mark.parametrize("name", ["a.flac", "a.mp3", "a.ogg", "a.aiff", "a.au", "a.wav"])
def test_running_out_of_room_is_one_error_and_leaves_nothing(tmp_path, name):
    assert save(tmp_path, name, 10, room=5000) == (0, f"{tmp_path / name} File too large\n", "")
    assert not list(tmp_path.iterdir())
