"""What a user has changed is kept, and what is ours and untouched is replaced or removed."""

import json
import shutil
from pathlib import Path

import pytest

from tests.commands import contents, run
from unitsel.manifest import Manifest

EVALUATE = "voicebuild evaluate a.voice --test one.tsv -o report --no-extras --jobs 1 --backend"


@pytest.fixture(autouse=True)
def desk(voice_path, spoken_corpus, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.voice").symlink_to(voice_path)
    Path("corpus").symlink_to(spoken_corpus[0])
    Path("one.tsv").write_text("one\tRed fish.\n")
    Path("story.txt").write_text("The tall king keeps a red fish. The moon is blue.")


def backups():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*.bak")}


def publish(texts, series=""):
    with Manifest("out", "test").drafting(series) as drafts:
        for name, text in texts.items():
            (drafts / name).parent.mkdir(exist_ok=True)
            (drafts / name).write_text(text)


def published():
    found = contents(Path("out")).items()
    return {p.relative_to("out").as_posix(): c.decode() for p, c in found if p.suffix != ".json"}


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("unitsel say -v a.voice Red. -o x.wav --timings srt", "x.srt"),
        ("unitsel say -v a.voice Red. -o x.wav --timings vtt --force", "x.vtt"),
        ("unitsel say -v a.voice Red. -o x.wav --timings json", "x.json"),
        ("unitsel batch -v a.voice one.tsv -o out --timings textgrid", "out/one.TextGrid"),
        ("voicebuild subset story.txt --minutes 1 -o script.tsv", "script.tsv"),
        ("voicebuild align corpus -o out --jobs 1", "out/s001.TextGrid"),
        ("voicebuild align corpus -o out --jobs 1 --format lab", "out/s001.lab"),
        (f"{EVALUATE} hybrid", "report/results.csv"),
    ],
)
def test_a_changed_output_is_moved_aside_and_an_untouched_one_is_not(capsys, command, output):
    assert [run(command), run(command)] == [0, 0] and not backups()
    edited = b"Mine: " + Path(output).read_bytes()
    Path(output).write_bytes(edited)

    assert [run(command), run(command)] == [0, 0]

    assert backups() == {f"{output}.1.bak": edited}
    assert capsys.readouterr().err.count(f"kept the old file as {output}.1.bak") == 1
    assert Path(output).read_bytes()[:20] == edited[6:26]


@pytest.mark.parametrize(
    ("kind", "name", "text"),
    [
        ("srt", "x.srt", "1\n00:00:01,000 --> 00:00:02,000\nMine\n\n"),
        ("vtt", "x.vtt", "WEBVTT\n\nNOTE Mine\n"),
        ("textgrid", "x.TextGrid", 'File type = "ooTextFile"\nObject class = "TextGrid"\n'),
    ],
)
def test_a_file_that_no_manifest_knows_is_kept_too(kind, name, text):
    Path(name).write_text(text, encoding="utf-16")
    assert run(f"unitsel say -v a.voice Red. -o x.wav --timings {kind}") == 0
    assert backups() == {f"{name}.1.bak": text.encode("utf-16")}


def test_an_evaluation_and_a_listening_test_leave_nothing_stale():
    listen = "voicebuild listen report -o test --trials 1"
    assert [run(f"{EVALUATE} hybrid parametric"), run(listen)] == [0, 0]
    old_clips = set(Path("test/clips").iterdir())
    Path("test/index.html").write_text("Mine.")

    assert [run(f"{EVALUATE} hybrid"), run(listen)] == [0, 0]

    assert [path.name for path in Path("report/audio").iterdir()] == ["hybrid"]
    assert [path.name for path in Path("report/spectrograms").iterdir()] == ["hybrid"]
    assert len(list(Path("report/keys").iterdir())) == 2
    assert old_clips and not any(map(Path.exists, old_clips))
    assert backups() == {"test/index.html.1.bak": b"Mine."}


def test_an_alignment_is_stale_once_its_recording_has_gone(spoken_corpus):
    shutil.copytree(spoken_corpus[0], "mine")
    align = "voicebuild align mine -o out --jobs 1"
    assert [run(align), run(f"{align} --format lab")] == [0, 0]
    Path("mine/s001.wav").unlink()

    assert run(align) == 0

    assert [len(list(Path("out").glob(f"*.{suffix}"))) for suffix in ("TextGrid", "lab")] == [
        39,
        40,
    ]


def test_only_untouched_files_of_the_same_series_are_stale():
    publish({"other": "1"}, series="another corpus")
    publish({"old/untouched": "1", "changed": "1", "protected": "1"})
    Path("out/changed").write_text("mine")
    Path("out/protected").chmod(0o444)

    publish({"new": "2"})

    assert published() == {"other": "1", "changed": "mine", "protected": "1", "new": "2"}
    assert not Path("out/old").exists()


def test_no_backup_replaces_another():
    for edit in ("first", "second"):
        Path("out").mkdir(exist_ok=True)
        Path("out/a").write_text(edit)
        with pytest.warns(UserWarning, match="kept the old file"):
            publish({"a": "ours"})
    assert published() == {"a": "ours", "a.1.bak": "first", "a.2.bak": "second"}


def test_a_command_that_fails_leaves_the_folder_as_it_was():
    publish({"a": "1"})
    before = contents(Path("out"))
    with pytest.raises(TypeError):
        publish({"a": "2", "b": None})
    assert contents(Path("out")) == before


@pytest.mark.parametrize("damage", ["", "[1]", '{"a": 1}', '{"a": {"x": 1}}', "\0"])
def test_a_damaged_manifest_vouches_for_nothing(damage):
    publish({"a": "1"})
    Path("out/.unitsel/test.json").write_text(damage)
    with pytest.warns(UserWarning, match="kept the old file"):
        publish({"a": "2"})
    assert published() == {"a": "2", "a.1.bak": "1"}


def test_a_manifest_cannot_have_a_file_outside_its_folder_removed():
    publish({"a": "1"})
    manifest = Path("out/.unitsel/test.json")
    manifest.write_text(json.dumps({"../a": json.loads(manifest.read_text())["a"]}))
    Path("a").write_text("1")
    publish({"b": "2"})
    assert Path("a").exists()
