import gzip
import hashlib
import subprocess
import sys

import numpy as np
import pytest

from unitsel.errors import UnitselWarning
from voicebuild.corpus import demo
from voicebuild.corpus.audio import load_audio
from voicebuild.corpus.debian import has_apt
from voicebuild.corpus.reading import read_corpus

SCRIPT = """\
; Core Asterisk Sounds in English

beep: [this is a simple beep tone]
join: <beep ascending>
silence/1: (1 second of silence)
letters/dot: dot [.]
help: ... press * to umute, or #.
spy-iax2: IAX (note: does not say "2")
unrecorded: Hello.
"""
RECORDED = ["beep", "join", "silence/1", "letters/dot", "help", "spy-iax2"]


def add_package(repository, name, files):
    control = f"Package: {name}\nVersion: 1\nArchitecture: all\nMaintainer: -\nDescription: -\n"
    tree, package = repository / name, repository / f"{name}.deb"
    for path, content in (files | {"DEBIAN/control": control.encode()}).items():
        (tree / path).parent.mkdir(0o755, parents=True, exist_ok=True)
        (tree / path).write_bytes(content)
    subprocess.run(["dpkg-deb", "-Zgzip", "-b", tree, package], check=True, capture_output=True)
    data = package.read_bytes()
    with (repository / "Packages").open("a") as index:
        index.write(f"{control}Filename: ./{package.name}\nSize: {len(data)}\n")
        index.write(f"SHA256: {hashlib.sha256(data).hexdigest()}\n\n")


@pytest.fixture(autouse=True)
def no_download(monkeypatch):
    monkeypatch.setattr(demo, "fetch", lambda name, folder: folder / name)


@pytest.fixture
def repository(tmp_path, monkeypatch):
    """Confine the real apt to a repository in a folder, with a hook that must not run."""
    if not has_apt():
        pytest.skip("needs apt")
    pytest.importorskip("G722", reason="needs the extra `demo`")
    repository, etc = tmp_path / "repository", tmp_path / "etc"
    repository.mkdir()
    (etc / "apt.conf.d").mkdir(parents=True)
    (etc / "sources.list").write_text(f"deb [trusted=yes] copy:{repository} ./\n")
    hook = f'APT::Update::Post-Invoke {{"touch {tmp_path}/hooked";}};'
    (etc / "apt.conf.d" / "hook").write_text(hook)
    (etc / "first.conf").write_text(f'Dir::Etc "{etc}";\nDir::State::status "/dev/null";\n')
    monkeypatch.setenv("APT_CONFIG", str(etc / "first.conf"))
    return repository


def test_the_packages_become_a_corpus_of_speech_alone(repository, tmp_path, monkeypatch):
    from G722 import G722

    tone = (8000 * np.sin(2 * np.pi * 5000 * np.arange(16000) / 16000)).astype(np.int16)
    sound = G722(16000, 64000).encode(tone.tolist())
    sounds = {f"{demo._SOUNDS}/{name}.g722": sound for name in RECORDED}
    script = {demo._SCRIPT: gzip.compress(SCRIPT.encode())}
    add_package(repository, "asterisk-core-sounds-en", script)
    add_package(repository, "asterisk-core-sounds-en-g722", sounds)

    corpus = read_corpus(demo.demo_corpus(tmp_path / "my demo"))
    texts = {recording.name: recording.text for recording in corpus.recordings}
    assert texts == {"help": "press star to unmute, or pound.", "letters-dot": "dot"}
    assert corpus.rejected == ()
    assert "Allison Smith" in corpus.credit and "CC BY-SA 3.0" in corpus.credit
    samples = load_audio(corpus.recordings[0].audio, 16000)
    assert np.abs(np.fft.rfft(samples)).argmax() == 5000
    assert not (tmp_path / "hooked").exists()

    monkeypatch.delattr(demo, "unpack_packages")
    assert demo.demo_corpus(tmp_path / "my demo") == corpus.path


def test_arctic_stands_in_if_apt_fails(repository, tmp_path):
    with pytest.warns(UnitselWarning, match="apt could not download"):
        assert demo.demo_corpus(tmp_path / "demo") == tmp_path / "demo" / "arctic-slt"
    assert list((tmp_path / "demo").iterdir()) == []


def test_arctic_stands_in_without_apt(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert demo.demo_corpus(tmp_path) == tmp_path / "arctic-slt"


def test_arctic_stands_in_without_the_decoder(tmp_path, monkeypatch):
    monkeypatch.setattr(demo, "has_apt", lambda: True)
    monkeypatch.setitem(sys.modules, "G722", None)
    with pytest.warns(UnitselWarning, match=r"unitsel\[demo\]"):
        assert demo.demo_corpus(tmp_path) == tmp_path / "arctic-slt"
