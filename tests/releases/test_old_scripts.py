"""A script that was written for an earlier release runs over what that release left behind."""

import io
import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pytest
import soundfile

import unitsel
from tests import synthetic
from tests.manual import ROOT
from tests.processes import python
from tests.sox import convert_in_place
from unitsel.text.frontend import create_frontend

RELEASES = {"d791402": "0.1.0", "24d356c": "0.1.0"}
HERE = Path(__file__).parent
# These download, or wait for clients. ``phones`` has only the tutorial's voice, and writes nothing.
NOT_RUN = {"voicebuild demo", "voicebuild fetch", "unitsel serve", "unitsel phones"}
SHORTCUTS = {"tune": "--utterances 5", "evaluate": "--no-extras --backend hybrid"}
# The manuals give these options in tables.
FROM_TABLES = {
    "d791402": ["--timings textgrid", "--timings json"],
    "24d356c": ["--timings textgrid", "--timings srt", "--timings vtt", "--format ulaw"],
}


def check_out(commit, folder):
    if not (shutil.which("git") and shutil.which("sox")):
        pytest.skip("needs git and sox on the PATH")
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs the commit {commit} in the git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def script_for(commit, source):
    manual = "".join(
        p.read_text("utf-8") for p in [source / "README.md", *source.glob("docs/*.md")]
    )
    lines = [line for line in (HERE / "manual.txt").read_text().splitlines() if line in manual]
    shown = set(re.findall(r"(?m)^ +(?:\$ )?((?:unitsel|voicebuild) [a-z]+) ", manual))
    assert {" ".join(line.split()[:2]) for line in lines} >= shown - NOT_RUN
    lines = [f"{line} {SHORTCUTS.get(line.split()[1], '')}" for line in lines]
    batch = "unitsel batch -v slt.voice sentences.tsv -o options/"
    return "\n".join([*lines, *(f"{batch} {option}" for option in FROM_TABLES[commit])])


def furnish(desk, corpus):
    """Make the inputs that the manual names, and return their audio."""
    for folder in ("me", "full"):
        (desk / folder).mkdir(parents=True)
    for name in ("cmu_us_slt_arctic", "book"):
        (desk / name).symlink_to(corpus)
    (desk / "bdl.voice").symlink_to("slt.voice")
    for name in ("arctic-slt-test", "flite-wavs"):
        synthetic.write_corpus(desk / name, count=2, seed=1)
    for name in ("sentences.tsv", "news.tsv"):
        (desk / name).write_text("s000\tRed fish keeps the boat.\ns001\tTall king sees snow.\n")
    for name in ("chapter.txt", "README.md"):
        (desk / name).write_text("The moon is blue.")
    label = subprocess.run(python("-m", "unitsel", "labels", "Red."), capture_output=True)
    (desk / "full/red.lab").write_bytes(label.stdout)
    frontend, rng, texts = (
        create_frontend(),
        np.random.default_rng(0),
        list(synthetic.sentences(15)),
    )
    (desk / "novel.txt").write_text(" ".join(texts))
    for number, text in enumerate(texts, 1):
        samples, _ = synthetic.speak(frontend.transcript(text), rng)
        soundfile.write(desk / f"me/s{number:05d}.wav", samples, synthetic.RATE)
    return audio_in(desk)


def audio_in(desk):
    return {path for suffix in ("wav", "flac") for path in desk.rglob(f"*.{suffix}")}


def type_into(source, script, desk):
    """Return the version that ran."""
    environment = os.environ | {"PYTHONPATH": str(source), "LOKY_MAX_CPU_COUNT": "1"}
    options = {"cwd": desk, "env": environment, "capture_output": True, "text": True}
    done = subprocess.run(python(HERE / "typist.py"), input=script, **options)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout.split()[0]


@pytest.mark.parametrize("commit", RELEASES)
def test_a_manuals_commands_run_over_their_old_outputs(commit, spoken_corpus, tmp_path):
    source, desk = check_out(commit, tmp_path / "source"), tmp_path / "desk"
    script, inputs = script_for(commit, source), furnish(desk, spoken_corpus[0])
    assert type_into(source, script, desk) == RELEASES[commit]
    untouched = shutil.copytree(desk, tmp_path / "untouched", symlinks=True)
    outputs = audio_in(desk) - inputs - audio_in(desk / "slt15") - audio_in(desk / "sentences")
    assert {desk / "out.wav", desk / "chapter.flac", desk / "slt.voice.wav"} <= outputs
    for path in outputs:
        convert_in_place(path, "gain", "-1")

    assert type_into(ROOT, script, untouched) == unitsel.__version__
    assert type_into(ROOT, script, desk) == unitsel.__version__

    assert soundfile.info(desk / "out.wav").samplerate == synthetic.RATE
