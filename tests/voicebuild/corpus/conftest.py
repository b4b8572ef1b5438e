import io

import numpy as np
import pytest
import soundfile

from unitsel.text.frontend import create_frontend


@pytest.fixture(scope="session")
def wav_bytes():
    """Half a second of a tone, as a WAV file."""
    file = io.BytesIO()
    soundfile.write(file, 0.3 * np.sin(np.arange(4000) / 5), 8000, format="WAV")
    return file.getvalue()


@pytest.fixture
def make_folder(tmp_path, wav_bytes):
    """Write recordings by name, and other files from a mapping of names to text or bytes."""

    def make(audio, files):
        root = tmp_path / "mi corpus é"
        root.mkdir(exist_ok=True)
        for name, content in (dict.fromkeys(audio, wav_bytes) | files).items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return root

    return make


@pytest.fixture(scope="session")
def english():
    return create_frontend("en")


@pytest.fixture(scope="session")
def speech_like():
    """Samples at 8 kHz: four loud syllables a second, between pauses of faint noise."""

    def make(seconds, pause=0.25):
        time = np.arange(round(8000 * seconds)) / 8000
        voice = (0.3 - 0.1 * np.cos(2 * np.pi * 4 * time)) * np.sin(2 * np.pi * 200 * time)
        samples = np.pad(voice, round(8000 * pause))
        return samples + np.random.default_rng(0).normal(0, 1e-3, len(samples))

    return make


@pytest.fixture
def record(tmp_path):
    """Write a corpus from a mapping of names to pairs of text and samples at 8 kHz."""

    def record(items):
        folder = tmp_path / "corpus"
        folder.mkdir()
        for name, (text, samples) in items.items():
            soundfile.write(folder / f"{name}.wav", samples, 8000)
            (folder / f"{name}.txt").write_text(text, "utf-8")
        return folder

    return record
