import os

import numpy as np
import pytest
import soundfile

from unitsel import InputError, Speech

SPEECH = Speech(np.zeros(160, np.float32), 16000)


def test_replacing_a_private_file_keeps_it_private(tmp_path):
    path = tmp_path / "a.wav"
    path.touch(0o600)
    SPEECH.save(path)
    assert (path.stat().st_mode & 0o777, soundfile.info(path).frames) == (0o600, 160)


@pytest.mark.skipif(os.name != "posix" or os.geteuid(), reason="only root can give a file away")
def test_replacing_a_file_keeps_its_owner(tmp_path):
    path = tmp_path / "a.wav"
    path.touch()
    os.chown(path, 1234, 5678)
    SPEECH.save(path)
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678) and path.stat().st_size


@pytest.mark.parametrize(
    ("name", "message"),
    [("new/", "names a folder"), ("file/a.wav", "not a folder"), ("a.m4a", "cannot write")],
)
def test_an_output_that_cannot_be_what_it_says_is_refused(tmp_path, name, message):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=message):
        SPEECH.save(f"{tmp_path}/{name}")
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
