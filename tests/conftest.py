import os
import shutil
import subprocess
from pathlib import Path

import pytest

import voicebuild
from tests import synthetic
from tests.processes import python
from voicebuild.commands import main

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real corpora and reference files, which is not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("needs the reference corpora in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests' builds out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def spoken_corpus(tmp_path_factory):
    """A folder of 40 synthetic sentences, and each one's true phone timings. Do not change it."""
    folder = tmp_path_factory.mktemp("corpus")
    return folder, synthetic.write_corpus(folder)


@pytest.fixture(scope="session")
def voice_path(spoken_corpus, tmp_path_factory):
    """A voice that speaks ``synthetic.WORDS`` from units. Copy it before changing it."""
    path = tmp_path_factory.mktemp("voice") / "synthetic.voice"
    voicebuild.build(spoken_corpus[0], path, jobs=1)
    return path


@pytest.fixture(scope="session")
def prior(tmp_path_factory):
    """The file of a prior that two synthetic speakers trained."""
    folder = tmp_path_factory.mktemp("prior")
    for name, f0, scale in ("low", 100, 0.95), ("high", 200, 1.08):
        synthetic.write_corpus(folder / name, 30, seed=f0, f0=f0, formant_scale=scale)
        (folder / name / "COPYING").write_text(f"The {name} speaker's notice.")
    corpora, path = [str(folder / "low"), str(folder / "high")], folder / "a.prior"
    assert main(["prior", *corpora, "-o", str(path), "--jobs", "1"]) == 0
    return path


@pytest.fixture
def unprivileged():
    """Run a Python program so that permissions hold, as they do not for root."""
    prefix = []
    if os.name != "posix":
        pytest.skip("needs POSIX permissions")
    if os.geteuid() == 0:
        prefix = ["setpriv", "--bounding-set", "-dac_override"]
        if not shutil.which("setpriv") or subprocess.run([*prefix, "true"]).returncode:
            pytest.skip("root needs setpriv to give up overriding permissions")

    def run(program, *arguments, **options):
        command = python("-c", program, *arguments)
        return subprocess.run([*prefix, *command], capture_output=True, text=True, **options)

    return run
