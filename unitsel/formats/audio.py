"""Writing audio a block at a time. WAV needs no codec library, which keeps start-up short."""

import struct
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.errors import InputError
from unitsel.files import StrPath, replacing

FULL_SCALE = 32768
_MOST_WAV_BYTES = 2**32 - 38
_COMPRESSED = {".flac": "FLAC", ".ogg": "OGG", ".mp3": "MP3", ".aiff": "AIFF", ".au": "AU"}
_UNWRITABLE = (".aac", ".aif", ".m4a", ".mp4", ".opus", ".pcm", ".raw", ".webm", ".wma")


def to_pcm(samples: Floats) -> Ints:
    """Round samples in [-1, 1] to 16 bits, clipping any beyond."""
    return np.rint(samples * FULL_SCALE).clip(-FULL_SCALE, FULL_SCALE - 1).astype("<i2")


def write_audio(path: StrPath, blocks: Iterable[Floats], sample_rate: int) -> None:
    """Write mono audio atomically, as WAV unless the extension names another format."""
    suffix = Path(path).suffix.lower()
    if suffix in _UNWRITABLE:
        raise InputError(f"{path}: cannot write this format; use .wav, {', '.join(_COMPRESSED)}")
    kind = _COMPRESSED.get(suffix)
    with replacing(path) as scratch, scratch.open("wb") as file:
        if kind is None:
            write_wav(file, blocks, sample_rate)
        else:
            from unitsel.formats.encoding import write_encoded

            write_encoded(file, map(to_pcm, blocks), sample_rate, kind)


def write_wav(file: BinaryIO, blocks: Iterable[Floats], sample_rate: int) -> None:
    """Write 16-bit WAV as the blocks arrive. On a pipe the header gives the greatest length."""
    origin = file.tell() if file.seekable() else None
    file.write(_header(_MOST_WAV_BYTES, sample_rate))
    size = 0
    for block in blocks:
        size += 2 * len(block)
        if size > _MOST_WAV_BYTES and origin is not None:
            raise InputError("the audio is past the 4 GB limit of WAV; write a .flac file")
        file.write(to_pcm(block).tobytes())
        file.flush()
    if origin is not None:
        file.seek(origin)
        file.write(_header(size, sample_rate))
        file.seek(0, 2)


def _header(size: int, sample_rate: int) -> bytes:
    layout = struct.pack("<IHHIIHH", 16, 1, 1, sample_rate, 2 * sample_rate, 2, 16)
    return struct.pack("<4sI8s20s4sI", b"RIFF", 36 + size, b"WAVEfmt ", layout, b"data", size)
