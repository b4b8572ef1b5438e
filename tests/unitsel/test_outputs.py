"""No command replaces an input or, unless it is forced to, a protected or foreign file."""

import os
import shutil
import struct
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest
import soundfile

import voicebuild
from tests.commands import contents, run
from tests.processes import UNITSEL, eventually, python, running
from unitsel import InputError, Speech
from unitsel.outputs import SYNTHETIC, VOICE, holds


@pytest.fixture
def desk(spoken_corpus, voice_path, tmp_path, monkeypatch):
    """The current folder, with a corpus, two voices and other things that a user has made."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "corpus/wavs").mkdir(parents=True)
    for name in ("s000", "s001"):
        shutil.copy(spoken_corpus[0] / f"{name}.wav", "corpus/wavs")
    Path("corpus/metadata.csv").write_text("new|Tall king.\ns000|Red fish.\ns001|Blue moon.\n")
    for name in ("a.voice", "other.voice"):
        shutil.copy(voice_path, name)
    Path("story.txt").write_text("The tall king keeps a red fish. The moon is blue.")
    Path("s001.TextGrid").write_text("My notes.")
    Path("s001.lab").write_text("Blue moon.")
    Path("s001.json").write_text('{"speaker": "me"}')
    Path("index.html").write_text("<!doctype html><title>My site</title>")
    Path("sentences.tsv").write_text("mine\tRed fish.\n")
    Path("hts.htsvoice").write_text("[GLOBAL]\nHTS_VOICE_VERSION:1.0\nCOMMENT:\n")
    return tmp_path


@pytest.mark.parametrize(
    ("command", "victim"),
    [
        ("unitsel batch -v a.voice corpus/metadata.csv -o . --timings json", "s001.json"),
        ("unitsel say -v a.voice Red. -o corpus/metadata.csv", "corpus/metadata.csv"),
        ("unitsel say -v a.voice Red. -o corpus/metadata.csv --format raw", "corpus/metadata.csv"),
        ("unitsel say -v a.voice Red. -o other.voice", "other.voice"),
        ("unitsel say -v a.voice Red. -o s001.wav --timings textgrid", "s001.TextGrid"),
        ("unitsel explain -v a.voice Red. -o other.voice", "other.voice"),
        ("unitsel explain -v a.voice Red. -o index.html", "index.html"),
        ("voicebuild build corpus -o corpus/metadata.csv", "corpus/metadata.csv"),
        ("voicebuild build corpus -o corpus/wavs/s000.wav", "corpus/wavs/s000.wav"),
        ("voicebuild subset story.txt --minutes 1 -o corpus/metadata.csv", "corpus/metadata.csv"),
        ("voicebuild subset story.txt --minutes 1 -o other.voice", "other.voice"),
        ("voicebuild adapt a.voice corpus -o story.txt", "story.txt"),
        ("voicebuild interpolate a.voice other.voice -o story.txt", "story.txt"),
        ("voicebuild export a.voice -o other.voice", "other.voice"),
        ("voicebuild export a.voice -o hts.htsvoice", "hts.htsvoice"),
        ("voicebuild align corpus -o .", "s001.TextGrid"),
        ("voicebuild align corpus -o . --format lab", "s001.lab"),
        ("voicebuild subset story.txt --minutes 1 -o sentences.tsv", "sentences.tsv"),
        ("voicebuild evaluate a.voice --test sentences.tsv -o .", "index.html"),
        ("voicebuild listen ../evaluation -o .", "index.html"),
        ("voicebuild listen corpus --answers s001.json -o .", "index.html"),
        ("voicebuild demo -o .", "sentences.tsv"),
    ],
)
def test_another_kind_of_file_is_refused_before_anything_is_written(desk, capsys, command, victim):
    before = contents(desk)

    assert run(command) == 1

    [message] = capsys.readouterr().err.splitlines()
    assert f": {victim}: this is not " in message and "--force" in message
    assert contents(desk) == before


@pytest.mark.parametrize(
    "command",
    [
        "unitsel batch -v a.voice corpus/metadata.csv -o corpus/wavs --timings json",
        "unitsel say -v a.voice Red. -o s001.wav --timings textgrid",
        "unitsel explain -v a.voice Red. -o index.html",
        "voicebuild interpolate a.voice other.voice -o story.txt",
        "voicebuild export a.voice -o other.voice",
        "voicebuild subset story.txt --minutes 1 -o sentences.tsv",
        "voicebuild evaluate a.voice --test sentences.tsv -o . --no-extras --jobs 1",
    ],
)
def test_force_overrides_and_a_command_may_replace_its_own_output(desk, command):
    before = contents(desk)

    assert run(f"{command} --force") == 0

    assert any(path.read_bytes() != content for path, content in before.items())
    assert run(command) == 0


@pytest.mark.parametrize(
    "command",
    [
        "unitsel say -v a.voice -f story.txt -o story.txt",
        "unitsel say -v a.voice Red. -o a.voice",
        "unitsel batch -v a.voice sentences.json -o . --timings json",
        "unitsel explain -v a.voice -f story.txt -o story.txt",
        "voicebuild build corpus -o corpus/metadata.csv",
        "voicebuild build corpus -o corpus/wavs/s000.wav",
        "voicebuild build corpus -o corpus/wavs/s000",
        "voicebuild adapt a.voice corpus -o a.voice",
        "voicebuild adapt a.voice corpus -o corpus/metadata.csv --jobs 1",
        "voicebuild interpolate a.voice other.voice -o other.voice",
        "voicebuild export a.voice -o a.voice",
        "voicebuild align labelled -o labelled --format lab",
        "voicebuild subset story.txt --minutes 1 --lexicon my.dict -o my.dict",
        "voicebuild evaluate a.voice --test results.csv -o .",
        "voicebuild listen corpus --answers results.json -o .",
    ],
)
def test_an_input_is_not_replaced_even_by_force(desk, capsys, command):
    Path("labelled").mkdir()
    for file in ("corpus/wavs/s001.wav", "s001.lab"):
        shutil.copy(file, "labelled")
    Path("sentences.json").write_text('{"id": "sentences", "text": "Red fish."}')
    Path("results.csv").write_text("one,Red fish.\ntwo,Blue moon.\n")
    Path("results.json").write_text("{}")
    Path("my.dict").write_text("red r eh1 d\n")
    before = contents(desk)

    assert run(f"{command} --force") == 1

    assert "would replace an input" in capsys.readouterr().err
    assert contents(desk) == before


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("unitsel say -v a.voice Red. -o out.wav", "out.wav"),
        ("unitsel say -v a.voice Red. -o out.wav --timings srt", "out.srt"),
        ("voicebuild subset story.txt --minutes 1 -o script.tsv", "script.tsv"),
        ("voicebuild interpolate a.voice other.voice -o mix.voice", "mix.voice"),
    ],
)
def test_a_write_protected_file_needs_force_and_stays_protected(desk, capsys, command, output):
    assert run(command) == 0
    Path(output).chmod(0o440)
    before = Path(output).stat()

    assert run(command) == 1
    assert f"{output}: this is write-protected" in capsys.readouterr().err
    assert os.path.samestat(Path(output).stat(), before)

    assert run(f"{command} --force") == 0
    assert not os.path.samestat(Path(output).stat(), before)
    assert Path(output).stat().st_mode == before.st_mode


def test_a_voice_with_units_is_kept_when_one_with_none_takes_its_place(desk, capsys):
    full = Path(shutil.copy("a.voice", "full.voice")).read_bytes()
    command = "voicebuild interpolate a.voice other.voice -o full.voice"

    assert [run(command), run(command)] == [0, 0]

    assert capsys.readouterr().err.count("full.voice.1.bak, since it has units") == 1
    assert [path.read_bytes() for path in desk.glob("*.bak")] == [full]
    assert Path("full.voice").read_bytes() != full


@pytest.mark.parametrize(
    "command",
    [
        "unitsel say -v a.voice Red. -o loop",
        "unitsel batch -v a.voice sentences.tsv -o loop",
        "voicebuild build corpus -o loop",
        "voicebuild build loop -o new.voice",
        "voicebuild subset story.txt --minutes 1 -o loop",
        "voicebuild evaluate a.voice -o loop",
        "voicebuild listen loop -o test",
        "voicebuild segment corpus -o loop/new",
    ],
)
def test_a_loop_of_links_gets_one_line(desk, capsys, command):
    Path("loop").symlink_to("loop")

    assert run(command) == 1

    [message] = capsys.readouterr().err.splitlines()
    assert "loop" in message


@pytest.mark.parametrize("kind", ["textgrid", "lab", "hts"])
def test_alignments_may_be_written_again(spoken_corpus, voice_path, tmp_path, kind):
    command = f"voicebuild align {spoken_corpus[0]} -o {tmp_path} --format {kind} --jobs 1"
    assert [run(command), run(command)] == [0, 0]


def test_the_library_guards_a_build_too(spoken_corpus, desk):
    with pytest.raises(InputError, match="this is not a voice"):
        voicebuild.build(spoken_corpus[0], "story.txt", jobs=1)
    voicebuild.build(spoken_corpus[0], "story.txt", jobs=1, force=True)
    assert holds("story.txt", VOICE)


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3", "aiff", "au"])
def test_our_speech_is_told_from_a_recording_in_every_format(tmp_path, suffix):
    samples = np.random.default_rng(0).integers(-9000, 9000, 80_000) / 32768
    ours, recording = tmp_path / f"ours.{suffix}", tmp_path / f"recording.{suffix}"
    Speech(samples, 16000).save(ours)
    soundfile.write(recording, samples, 16000)

    assert (holds(ours, SYNTHETIC), holds(recording, SYNTHETIC)) == (True, False)
    if suffix not in ("ogg", "mp3"):
        np.testing.assert_array_equal(soundfile.read(ours)[0], samples)


def test_the_mark_leaves_a_plain_wav_header(tmp_path):
    Speech(np.full(160, 0.5), 16000).save(tmp_path / "a.wav")

    content = (tmp_path / "a.wav").read_bytes()
    assert struct.unpack("<I", content[4:8]) == (len(content) - 8,)
    with wave.open(str(tmp_path / "a.wav")) as file:
        assert file.readframes(999) == content[44:364] == b"\0\x40" * 160


def test_the_next_command_clears_the_scratch_file_of_a_killed_one(voice_path, tmp_path):
    waiting = python("-c", UNITSEL, "say", "-v", voice_path, "-o", tmp_path / "a.wav")
    another = f"unitsel say -v {voice_path} Red. -o {tmp_path / 'b.wav'}"

    with running(waiting, stdin=subprocess.PIPE):
        [scratch] = eventually(lambda: list(tmp_path.iterdir()))
        os.utime(scratch, (1000, 1000))
        assert run(another) == 0 and scratch.exists()

    assert scratch.exists() and run(another) == 0
    assert list(tmp_path.iterdir()) == [tmp_path / "b.wav"]
