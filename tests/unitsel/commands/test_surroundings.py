"""Streams, folders and homes that are closed, full or read-only, and Ctrl-C at awkward moments."""

import os
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import psutil
import pytest
import soundfile

import unitsel
from tests.processes import UNITSEL, VOICEBUILD, eventually, python, running
from unitsel import InputError, Speech, Voice
from unitsel.caches import temporary_cache
from unitsel.store import flac

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux")

NO_ROOM = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))\n"
# As NumPy does, a module that is interrupted as it loads reports something else.
INTERRUPTED_IMPORT = """
import signal, sys
class Interrupter:
    def find_spec(self, name, *_):
        if name == {!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError if name == "numpy" else KeyboardInterrupt
sys.meta_path.insert(0, Interrupter())
"""


def shell(arguments, redirection, folder, program=UNITSEL):
    command = f"{shlex.join(python('-c', program, *arguments))} {redirection}"
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONUNBUFFERED"}
    return subprocess.run(
        command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize(
    "command", ["--version", "words Red.", "say -v {} Red. -o - --backend parametric"]
)
def test_an_unusable_standard_output_gets_one_line(voice_path, tmp_path, command, redirection):
    done = shell(command.format(voice_path).split(), redirection, tmp_path)

    [message] = done.stderr.splitlines()
    assert done.returncode == 1 and message.startswith("unitsel: standard output: ")


def test_a_closed_standard_error_sends_nothing_to_standard_output(tmp_path):
    done = shell(["info", "missing.voice"], "2>&-", tmp_path)
    assert (done.returncode, done.stdout) == (1, "")


def test_appending_gives_one_true_header_or_a_refusal(voice_path, tmp_path):
    arguments = ["say", "-v", voice_path, "Red moon.", "-o", "-"]
    with Voice(voice_path) as voice:
        voice.synthesize("Red moon.").save(tmp_path / "expected.wav")

    first, second = (shell(arguments, ">> a.wav", tmp_path) for _ in range(2))

    assert (first.returncode, second.returncode) == (0, 1) and "cannot be added" in second.stderr
    assert (tmp_path / "a.wav").read_bytes() == (tmp_path / "expected.wav").read_bytes()


@pytest.mark.parametrize("module", ["argparse", "numpy"])
@pytest.mark.parametrize(("program", "command"), [(UNITSEL, "say"), (VOICEBUILD, "upgrade")])
def test_ctrl_c_during_imports_is_quiet(tmp_path, program, command, module):
    done = shell([command, "--help"], "", tmp_path, INTERRUPTED_IMPORT.format(module) + program)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_ctrl_c_that_a_callback_swallows_still_ends_the_command(voice_path, tmp_path):
    swallowing = (
        "import ctypes, signal, unitsel.commands.say as say\n"
        "interrupt = ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))\n"
        "say._report_fallbacks = lambda _: interrupt()\n"
    )
    command = python("-c", swallowing + UNITSEL, "say", "-v", voice_path, "Red.", "-o", "a.wav")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr, list(tmp_path.iterdir())) == (-signal.SIGINT, b"", [])


def test_workers_leave_ctrl_c_to_the_command_even_as_they_start(voice_path, tmp_path):
    (tmp_path / "many.txt").write_text("Red moon finds warm bread.\n" * 2000)
    command = python("-c", UNITSEL, "batch", "-v", voice_path, "many.txt", "-o", "out", "--jobs", 2)

    with running(command, cwd=tmp_path, stderr=subprocess.PIPE, process_group=0) as process:
        children = psutil.Process(process.pid).children
        for worker in eventually(lambda: [c for c in children() if "unitsel.pool" in c.cmdline()]):
            worker.send_signal(signal.SIGINT)
        eventually(lambda: list(tmp_path.glob("out/*")) or process.poll() is not None)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == ("", 130)

    assert len(list(tmp_path.glob("out/*"))) < 2000
    assert not list(tmp_path.glob("out/.*"))


def test_ctrl_c_while_audio_is_decoded_is_not_taken_for_damage(voice_path, monkeypatch):
    class Interrupted(flac.io.BytesIO):
        def readinto(self, buffer):
            signal.raise_signal(signal.SIGINT)
            return super().readinto(buffer)

    with Voice(voice_path) as voice, pytest.raises(KeyboardInterrupt):
        monkeypatch.setattr(flac.io, "BytesIO", Interrupted)
        voice.synthesize("Red moon.")


def test_mp3_at_a_rate_that_it_lacks_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a\.mp3: MP3 has no sample rate of 20000 Hz"):
        Speech(np.zeros(2000), 20000).save(tmp_path / "a.mp3")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("trouble", ["full", "read-only"])
@pytest.mark.parametrize("command", ["batch", "tune"])
def test_a_folder_that_cannot_be_written_stops_the_command_once(
    voice_path, tmp_path, unprivileged, command, trouble
):
    """If ``tune`` came to its search, it would find that taken away."""
    (tmp_path / "set.txt").write_text("Red moon.\nWarm bread.\nTall king.\n")
    (tmp_path / "out").mkdir()
    shutil.copy(voice_path, tmp_path / "out/a.voice")
    program, arguments, named = {
        "batch": (UNITSEL, "-v out/a.voice set.txt -o out", "out/0001.wav"),
        "tune": (
            f"import voicebuild.tuning.stage as s; del s._fit\n{VOICEBUILD}",
            "out/a.voice",
            "",
        ),
    }[command]
    (tmp_path / "out").chmod(0o755 if trouble == "full" else 0o555)

    done = unprivileged(
        NO_ROOM * (trouble == "full") + program, command, *arguments.split(), cwd=tmp_path
    )

    [message] = done.stderr.splitlines()
    assert done.returncode == 1 and f": {named or arguments}: " in message
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["a.voice"]


def test_a_read_only_install_works_with_no_home(voice_path, tmp_path, unprivileged):
    install = tmp_path / "install"
    for name in ("unitsel", "voicebuild", "configs", "db"):
        source = Path(unitsel.__file__).parents[1] / name
        shutil.copytree(source, install / name, ignore=shutil.ignore_patterns("*.nb?"))
    for folder in [install, *install.rglob("*/")]:
        folder.chmod(0o555)
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("XDG", "NUMBA"))}
    options = {"cwd": install, "env": inherited | {"HOME": str(install), "TMPDIR": str(tmp_path)}}
    (tmp_path / "mlsa.toml").write_text('[generation]\nvocoder = "pulse"')
    say = f"say Red. -v {voice_path} -o {tmp_path}/a.wav --config {tmp_path}/mlsa.toml"
    builder = "import voicebuild.pipeline as p; print(p.__file__, p.Options().store.folder)"

    spoken = unprivileged(UNITSEL, *say.split(), "--backend", "parametric", **options)
    loaded = unprivileged(builder, **options)

    assert (spoken.returncode, spoken.stderr) == (0, "")
    assert soundfile.read(tmp_path / "a.wav")[0].any()
    module, cache = map(Path, loaded.stdout.split())
    assert module.is_relative_to(install) and cache.parent == tmp_path
    assert list(cache.rglob("mlsa*.nbi"))


def test_a_temporary_cache_that_others_can_write_to_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("unitsel.caches._SHARED", ())
    folder = temporary_cache()
    assert folder.parent == tmp_path
    folder.chmod(0o777)
    assert temporary_cache() is None
