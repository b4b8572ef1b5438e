"""Running the programs of Debian's ``sptk``, and speech-like spectra to give them."""

import shutil
import subprocess

import numpy as np
import pytest


def sptk(program, values, *options):
    """What a program writes when it reads ``values``; the test is skipped without SPTK."""
    if not shutil.which("sptk"):
        pytest.skip("needs Debian's sptk")
    data = np.asarray(values, np.float32).tobytes()
    command = ["sptk", program, *map(str, options)]
    output = subprocess.run(command, input=data, capture_output=True, check=True).stdout
    return np.frombuffer(output, np.float32).astype(float)


def random_cepstra(frames, size, seed=0):
    """Mel-cepstra that decay as speech's do, with a range of about 50 dB."""
    return np.random.default_rng(seed).normal(size=(frames, size)) / np.arange(size).clip(min=1)
