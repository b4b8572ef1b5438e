"""Voices of earlier releases, and comparing the results of two builds."""

import lzma
from pathlib import Path

import numpy as np

from unitsel.store.reader import VoiceFile


def released_voice(version, folder):
    """Unpack the small voice that is kept of a format."""
    packed = Path(__file__).parent / "data" / f"format-{version}.voice.xz"
    path = folder / f"format-{version}.voice"
    path.write_bytes(lzma.decompress(packed.read_bytes()))
    return path


def assert_same_voice(path, expected_path):
    """The same trees and units, with distributions and stored features equal to rounding."""
    with VoiceFile(path) as file, VoiceFile(expected_path) as expected:
        streams, expected_streams = file.models().streams, expected.models().streams
        assert streams.keys() == expected_streams.keys()
        for name, stream in streams.items():
            other = expected_streams[name]
            for part in ("roots", "questions", "children"):
                assert np.array_equal(getattr(stream.forest, part), getattr(other.forest, part))
            for part in ("mean", "variance", "voiced"):
                assert np.allclose(getattr(stream, part), getattr(other, part), 1e-4, 1e-6)
        for sql in ("SELECT * FROM utterance", "SELECT id, phone, start FROM unit"):
            assert file.database.query(sql) == expected.database.query(sql)
        audio, expected_audio = (f.inventory().audio.read(0, None) for f in (file, expected))
        assert np.abs(audio.astype(int) - expected_audio).max() <= 1
