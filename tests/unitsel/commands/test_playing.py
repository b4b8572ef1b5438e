import os
import shutil
import sys

import numpy as np
import pytest
import soundfile

from unitsel import Voice

TEXT = "Green fish keeps the boat. Tall king."
BROKEN = "echo no such device >&2; exit 1"

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the players are shell scripts")


@pytest.fixture
def install(tmp_path, monkeypatch, capsys):
    """Be at a terminal whose only programs are the shell scripts that are given."""
    folder = tmp_path / "bin"
    folder.mkdir()

    def install(**scripts):
        for name, script in scripts.items():
            (folder / name).write_text(f"#!/bin/sh\nPATH={os.defpath}\n{script}\n")
            (folder / name).chmod(0o755)
        monkeypatch.setenv("PATH", str(folder))
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)

    return install


def test_the_first_player_that_works_gets_all_the_speech(say, install, voice_path, tmp_path):
    install(paplay=BROKEN, aplay='cp "$2" "heard$(ls | wc -l | xargs).wav"')
    assert say(TEXT) == 0
    heard = [soundfile.read(path)[0] for path in sorted(tmp_path.glob("heard*.wav"))]
    with Voice(voice_path) as voice:
        assert np.concatenate(heard) == pytest.approx(voice.synthesize(TEXT).samples, abs=1e-4)


@pytest.mark.parametrize(
    ("players", "options", "message"),
    [
        ({}, [], "install alsa-utils, SoX or ffmpeg, or write a file with -o"),
        ({"aplay": BROKEN, "play": "exit 3"}, [], "aplay: no such device; play: exit status 3"),
        ({"ffplay": "echo Failed to open file >&2"}, [], "ffplay: Failed to open file"),
        ({"aplay": ""}, ["--timings", "srt"], "give -o a name"),
        ({"aplay": ""}, ["--format", "mp3"], "give -o too"),
    ],
)
def test_what_cannot_be_played_is_explained(say, install, capsys, players, options, message):
    install(**players)
    assert say(TEXT, *options) == 1
    assert message in capsys.readouterr().err


def test_a_script_that_forgets_its_output_is_still_stopped(say, capsys):
    with pytest.raises(SystemExit, match="2"):
        say(TEXT)
    assert "required: -o/--output" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("aplay"), reason="needs aplay")
def test_aplay_itself_plays_into_a_device_that_is_a_file(say, install, voice_path, tmp_path):
    device = 'pcm.!default { type file; slave.pcm { type null }; file "heard.raw"; format raw }'
    (tmp_path / "alsa.conf").write_text(device)
    install(aplay=f'ALSA_CONFIG_PATH={tmp_path}/alsa.conf exec {shutil.which("aplay")} "$@"')
    assert say("Tall king.") == 0
    with Voice(voice_path) as voice:
        spoken = voice.synthesize("Tall king.").samples
    heard = np.fromfile(tmp_path / "heard.raw", "<i2")[: len(spoken)] / 32768
    assert heard == pytest.approx(spoken, abs=1e-4)
