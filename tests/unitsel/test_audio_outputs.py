"""Audio replaces audio, but a recording is never lost."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from tests.commands import contents, run
from tests.sox import convert_in_place
from tests.voices import released_voice
from unitsel.outputs import SYNTHETIC, holds
from unitsel.store.reader import VoiceFile


@pytest.fixture(autouse=True)
def desk(voice_path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.voice").symlink_to(voice_path)


def record(name, seconds=1.0):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(name, np.sin(np.arange(round(16000 * seconds)) / 9) / 4, 16000)
    return Path(name).read_bytes()


def write(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding=encoding)


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3", "aiff", "au"])
def test_audio_with_no_sign_of_being_a_recording_is_replaced_without_a_word(capsys, suffix):
    record(f"out/hello.{suffix}")
    write("sentences.tsv", "hello\tRed fish.\n")
    write("out/story.txt", "Hello, said the king.\nThe moon was red, and so was he.\n")

    assert run(f"unitsel say -v a.voice Red. -o out/hello.{suffix}") == 0

    assert holds(f"out/hello.{suffix}", SYNTHETIC) and "warning" not in capsys.readouterr().err
    assert sorted(path.name for path in Path("out").iterdir()) == [f"hello.{suffix}", "story.txt"]


@pytest.mark.parametrize(
    ("recording", "transcript", "text"),
    [
        ("c/a1.wav", "c/a1.txt", "Red fish."),
        ("c/a1.flac", "c/a1.lab", "Red fish."),
        ("c/a1.wav", "c/a1.normalized.txt", "Red fish."),
        ("c/a1.mp3", "c/a1.srt", "1\n00:00:00,000 --> 00:00:01,000\nRed fish.\n"),
        ("c/wav/a1.wav", "c/etc/txt.done.data", '( a1 "Red fish." )'),
        ("c/wavs/a1.wav", "c/metadata.csv", "a1|Red fish.|Red fish."),
        ("c/audio/a1.wav", "c/manifest.json", '{"audio_filepath": "audio/a1.wav", "text": "Red."}'),
        ("c/clips/a1.mp3", "c/validated.tsv", "client_id\tpath\tsentence\n7\ta1.mp3\tRed fish."),
        ("c/a1.wav", "c/wav.scp", "a1 c/a1.wav"),
        ("c/1-2-3.flac", "c/1-2.trans.txt", "1-2-3 RED FISH\n1-2-4 BLUE MOON"),
        ("c/wav48_silence_trimmed/p1/p1_1_mic1.flac", "c/txt/p1/p1_1.txt", "Red fish."),
        ("c/s00007.wav", "c/script.tsv", "s00009\tBlue moon.\ns00007\tRed fish."),
        ("c/Zoë 1.wav", "c/takes.csv", "File;Text\nZoë 1.wav;Red fish."),
        ("c/002.wav", "c/script.txt", "1. Blue moon.\n2. Red fish."),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_recording_in_a_corpus_needs_force(capsys, recording, transcript, text, encoding):
    original = record(recording)
    write(transcript, text, encoding)
    command = f"unitsel say -v a.voice Blue. -o '{recording}'"

    assert run(command) == 1

    [message] = capsys.readouterr().err.splitlines()
    assert "this is a recording" in message and transcript in message and "--force" in message
    assert Path(recording).read_bytes() == original
    assert run(f"{command} --force") == 0 and holds(recording, SYNTHETIC)


@pytest.mark.parametrize(
    "command",
    [
        "unitsel batch -v a.voice c/metadata.csv -o c/wavs",
        "unitsel say -v a.voice Red. -o link.wav",
        "voicebuild build elsewhere -o c/wavs/a1",
    ],
)
def test_a_corpus_is_refused_before_anything_is_written(tmp_path, capsys, command):
    record("c/wavs/a1.wav")
    write("c/metadata.csv", "new|Tall king.\na1|Red fish.\n")
    Path("link.wav").symlink_to("c/wavs/a1.wav")
    before = contents(tmp_path)

    assert run(command) == 1

    assert "this is a recording" in capsys.readouterr().err and contents(tmp_path) == before


def test_the_voice_knows_its_recordings_wherever_they_are(spoken_corpus, capsys):
    shutil.copy(spoken_corpus[0] / "s003.wav", ".")
    record("s004.wav")

    assert run("unitsel say -v a.voice Red. -o s003.wav") == 1
    assert "a recording that a.voice was built from" in capsys.readouterr().err
    assert run("unitsel say -v a.voice Red. -o s004.wav") == 0


def test_so_does_a_voice_of_the_first_format(tmp_path):
    voice = released_voice(1, tmp_path)
    with VoiceFile(voice) as file:
        row = file.recordings()[0]
    record(f"{row.name}.wav", row.seconds)
    assert run(f"unitsel say -v {voice} Sam. -o {row.name}.wav") == 1


def test_one_match_in_a_batch_may_be_chance_so_it_is_kept_and_not_refused(spoken_corpus):
    for name in ("s001", "s002"):
        record(f"out/{name}.wav")
    original = Path(shutil.copy(spoken_corpus[0] / "s003.wav", "out")).read_bytes()
    write("set.tsv", "s001\tRed.\ns002\tBlue.\ns003\tGreen.\n")

    assert run("unitsel batch -v a.voice set.tsv -o out") == 0

    assert [path.read_bytes() for path in Path("out").glob("*.bak")] == [original]


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("unitsel say -v a.voice Red. -o x.wav", "unrelated.txt"),
        ("unitsel say -v a.voice Red. -o x.wav --timings srt", "unrelated.txt"),
        ("unitsel say -v a.voice Red. -o x.wav", "x.txt"),
        ("unitsel say -v a.voice Red. -o x.wav", "prompts.tsv"),
        ("unitsel say -v a.voice -f x.txt -o x.wav", "x.txt"),
        ("unitsel batch -v a.voice prompts.tsv -o .", "prompts.tsv"),
        ("unitsel batch -v a.voice metadata.csv -o .", "metadata.csv"),
    ],
)
def test_a_script_that_converts_its_speech_runs_again_and_again(capsys, command, text):
    write(text, "Red fish." if text.endswith(".txt") else "x\tRed fish.\n")

    for _ in range(3):
        assert run(command) == 0
        convert_in_place("x.wav")
        assert not holds("x.wav", SYNTHETIC)

    assert "warning" not in capsys.readouterr().err and not list(Path().glob("*.bak"))


@pytest.mark.parametrize(
    ("command", "text"), [("say -f x.txt -o x.wav", "x.txt"), ("batch set.tsv -o .", "set.tsv")]
)
def test_a_recording_of_the_very_text_is_kept_even_if_it_took_the_place_of_speech(
    capsys, command, text
):
    write(text, "Red fish." if text.endswith(".txt") else "x\tRed fish.\n")
    command = f"unitsel {command} -v a.voice"
    assert run(command) == 0
    original = record("x.wav", 3)

    assert run(f"{command} --rate 9") == 1 and not list(Path().glob("*.bak"))
    assert run(command) == 0

    assert "x.wav.1.bak, since it may be a recording" in capsys.readouterr().err
    assert Path("x.wav.1.bak").read_bytes() == original and holds("x.wav", SYNTHETIC)


def test_a_list_in_an_encoding_that_cannot_be_told_still_marks_a_corpus():
    record("a1.wav")
    write("list.tsv", "a1\t今天天气很好，我们去公园。", "gbk")
    assert run("unitsel say -v a.voice Red. -o a1.wav") == 1


@pytest.mark.parametrize(
    ("recording", "seconds", "transcript", "text"),
    [
        ("c/part1.wav", 61, "c/book.txt", "The tall king keeps a red fish. " * 40),
        ("c/day1/a1.wav", 1, "c/metadata.csv", "a1|Red fish."),
        ("c/day1/a1.wav", 1, "c/etc/txt.done.data", '( a1 "Red fish." )'),
    ],
    ids=["audiobook", "LJSpeech", "Festvox"],
)
def test_what_only_may_be_part_of_a_corpus_is_kept(recording, seconds, transcript, text):
    original = record(recording, seconds)
    write(transcript, text)
    assert run(f"unitsel say -v a.voice Red. -o {recording}") == 0
    assert Path(f"{recording}.1.bak").read_bytes() == original
