"""No command replaces what it did not write, unless it is forced to."""

import os
import shlex
import shutil
import struct
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest
import soundfile

import unitsel.commands
import voicebuild.commands
from tests.processes import UNITSEL, eventually, python, running
from unitsel import InputError, Speech
from unitsel.outputs import SPEECH, VOICE, holds

PRAAT = 'File type = "ooTextFile"\nObject class = "TextGrid"\n\nxmin = 0 \nxmax = 1 \n'


def run(command):
    program, *arguments = shlex.split(command)
    return {"unitsel": unitsel, "voicebuild": voicebuild}[program].commands.main(arguments)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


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
    Path("s001.TextGrid").write_text(PRAAT)
    Path("s001.lab").write_text("Blue moon.")
    Path("s001.json").write_text('{"speaker": "me"}')
    Path("index.html").write_text("<!doctype html><title>My site</title>")
    Path("sentences.tsv").write_text("mine\tRed fish.\n")
    Path("hts.htsvoice").write_text("[GLOBAL]\nHTS_VOICE_VERSION:1.0\nCOMMENT:\n")
    return tmp_path


@pytest.mark.parametrize(
    ("command", "victim"),
    [
        ("unitsel batch -v a.voice corpus/metadata.csv -o corpus/wavs", "corpus/wavs/s000.wav"),
        ("unitsel batch -v a.voice corpus/metadata.csv -o . --timings json", "s001.json"),
        ("unitsel say -v a.voice Red. -o corpus/wavs/s000.wav", "corpus/wavs/s000.wav"),
        ("unitsel say -v a.voice Red. -o other.voice", "other.voice"),
        ("unitsel say -v a.voice Red. -o s001.wav --timings textgrid", "s001.TextGrid"),
        ("unitsel explain -v a.voice Red. -o other.voice", "other.voice"),
        ("unitsel explain -v a.voice Red. -o index.html", "index.html"),
        ("voicebuild build corpus -o corpus/metadata.csv", "corpus/metadata.csv"),
        ("voicebuild build corpus -o corpus/wavs/s000.wav", "corpus/wavs/s000.wav"),
        ("voicebuild build corpus -o corpus/wavs/s000", "corpus/wavs/s000.wav"),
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

    assert (holds(ours, SPEECH), holds(recording, SPEECH)) == (True, False)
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
