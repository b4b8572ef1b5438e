import shutil

import numpy as np
import pytest

from unitsel import Voice
from unitsel.store.bans import list_bans
from voicebuild.commands import main


@pytest.fixture
def voice(voice_path, tmp_path):
    return shutil.copy(voice_path, tmp_path)


def ban(voice, *arguments):
    return main(["ban", voice, *map(str, arguments)])


def speak(path):
    with Voice(path) as voice:
        return voice.synthesize("Green ship takes bread.")


def test_bans_hold_until_they_are_undone(voice, capsys):
    before = speak(voice)
    unit, recording = before.runs[1].units[0], before.runs[-1].recording
    for _ in range(2):
        assert ban(voice, "--unit", unit, "--recording", f"{recording}.wav") == 0
    listed = [line.partition(":")[0] for line in capsys.readouterr().out.splitlines()]
    assert listed == [f"recording {recording}", f"unit {unit}"] * 2
    assert not any(unit in run.units or run.recording == recording for run in speak(voice).runs)
    assert ban(voice, "--undo", "--unit", unit, "--recording", recording) == 0
    assert capsys.readouterr().out == "Nothing is banned.\n"
    np.testing.assert_array_equal(speak(voice).samples, before.samples)


@pytest.mark.parametrize(
    "wrong", [["--unit", 10**30], ["--unit", -1], ["--recording", "s001' OR ''='"]]
)
def test_one_unknown_name_changes_nothing(voice, capsys, wrong):
    assert ban(voice, "--unit", 5, "--recording", "s001", *wrong) == 1
    assert str(wrong[1]) in capsys.readouterr().err
    assert list_bans(voice) == []


def test_undoing_a_unit_of_a_banned_recording_says_so(voice, capsys):
    ban(voice, "--recording", "s000")
    ban(voice, "--undo", "--unit", 0)
    assert "s000 is still banned" in capsys.readouterr().err
