"""SoX, as another reader of the audio that we write."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest


def read_with_sox(path, rate, *layout):
    """The samples at ``rate``. ``layout`` describes a file that has no header."""
    if path.endswith(".opus"):  # Debian's SoX is built without Opus.
        _run("opusdec", "--quiet", path, f"{path}.wav")
        path += ".wav"
    return np.frombuffer(_run("sox", *layout, path, "-t", "f32", "-r", str(rate), "-"), "f4")


def convert_in_place(path, *effects):
    """What a script does to speech for a telephone. SoX drops a WAV file's metadata."""
    converted = Path(path).with_stem("converted")
    _run("sox", path, "-r", "8000", converted, *effects)
    converted.replace(path)


def _run(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"needs {program} on the PATH")
    return subprocess.run([program, *arguments], capture_output=True, check=True).stdout


def snr(samples, reference):
    """The signal-to-noise ratio in decibels of samples that are as long as their reference."""
    assert abs(len(samples) - len(reference)) <= 2
    length = min(len(samples), len(reference))
    noise = samples[:length] - reference[:length]
    return 10 * np.log10(np.sum(reference**2) / max(np.sum(noise**2), 1e-12))
