import json
import shutil

import pytest

from tests.commands import run
from voicebuild.corpus.records import Rejection
from voicebuild.corpus.unrecorded import without_unrecorded


@pytest.fixture
def half_recorded(spoken_corpus, tmp_path):
    """Of 40 prompts 25 are recorded, one of them as an empty file. Another file has no prompt."""
    source, folder = spoken_corpus[0], tmp_path / "me"
    folder.mkdir()
    texts = sorted(source.glob("*.txt"))
    (folder / "script.tsv").write_text("".join(f"{t.stem}\t{t.read_text()}\n" for t in texts))
    for text in texts[:25]:
        shutil.copy(text.with_suffix(".wav"), folder)
    (folder / "s007.wav").write_bytes(b"")
    shutil.copy(source / "s039.wav", folder / "stray.wav")
    return folder


@pytest.mark.parametrize("command", ["check", "build -o {0}.voice", "align -o {0}-labels"])
def test_unread_prompts_are_one_line_beside_the_real_faults(half_recorded, capsys, command):
    assert run(f"voicebuild {command.format(half_recorded)} {half_recorded} --jobs 1") == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line for line in lines if "is missing" in line] == [
        "25 of 40 recorded; the audio file is missing for "
        "s025 (script.tsv, line 26), s026, s027 and 12 more"
    ]
    assert any("s007: " in line for line in lines)
    assert any("stray: no transcript" in line for line in lines)


def test_every_prompt_is_still_accounted_for(half_recorded, capsys):
    run(f"voicebuild check {half_recorded}")
    assert "24 used + 2 rejected + 15 not recorded = 41" in capsys.readouterr().out
    run(f"voicebuild check {half_recorded} --json")
    assert len(json.loads(capsys.readouterr().out)["rejected"]) == 17


def test_one_missing_file_is_an_ordinary_rejection():
    lost = [Rejection("a", "the audio file is missing (a.txt)")]
    assert without_unrecorded(lost, 9) == (lost, [])
