"""Writing audio a block at a time. WAV needs no codec library, which keeps start-up short."""

import struct
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.errors import InputError
from unitsel.files import StrPath, replacing
from unitsel.outputs import MARK

FULL_SCALE = 32768
_MOST_WAV_BYTES = 2**32 - 38
_COMPRESSED = {".flac": "FLAC", ".ogg": "OGG", ".mp3": "MP3", ".aiff": "AIFF", ".au": "AU"}
_UNWRITABLE = (".aac", ".aif", ".m4a", ".mp4", ".opus", ".pcm", ".raw", ".webm", ".wma")
_MP3_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_UNKNOWN_AU_SIZE = 2**32 - 1


def to_pcm(samples: Floats) -> Ints:
    """Round samples in [-1, 1] to 16 bits, clipping any beyond."""
    return np.rint(samples * FULL_SCALE).clip(-FULL_SCALE, FULL_SCALE - 1).astype("<i2")


def write_audio(path: StrPath, blocks: Iterable[Floats], sample_rate: int) -> None:
    """Write mono audio atomically, as WAV unless the extension names another format.

    The file's metadata has ``MARK``, so that a later command may replace it.
    """
    suffix = Path(path).suffix.lower()
    if suffix in _UNWRITABLE:
        raise InputError(f"{path}: cannot write this format; use .wav, {', '.join(_COMPRESSED)}")
    kind = _COMPRESSED.get(suffix)
    if kind == "MP3" and sample_rate not in _MP3_RATES:
        raise InputError(f"{path}: MP3 has no sample rate of {sample_rate} Hz; use .ogg or .flac")
    with replacing(path) as scratch, scratch.open("wb") as file:
        if kind is None:
            write_wav(file, blocks, sample_rate)
        elif kind == "AU":
            _write_au(file, blocks, sample_rate)
        else:
            from unitsel.formats.encoding import write_encoded

            write_encoded(file, map(to_pcm, blocks), sample_rate, kind)


def write_wav(file: BinaryIO, blocks: Iterable[Floats], sample_rate: int) -> None:
    """Write 16-bit WAV as the blocks arrive.

    The samples start at byte 44, and the metadata follows them. On a pipe the header gives the
    greatest length, and there is no metadata, which would be taken for samples.
    """
    origin = file.tell() if file.seekable() else None
    metadata = _chunk(b"LIST", b"INFO" + _chunk(b"ISFT", MARK.encode() + b"\0"))
    file.write(_wav_header(sample_rate, _MOST_WAV_BYTES, 0))
    size = 0
    for block in blocks:
        size += 2 * len(block)
        if size + len(metadata) > _MOST_WAV_BYTES and origin is not None:
            raise InputError("the audio is past the 4 GB limit of WAV; write a .flac file")
        file.write(to_pcm(block).tobytes())
        file.flush()
    if origin is not None:
        file.write(metadata)
        file.seek(origin)
        file.write(_wav_header(sample_rate, size, len(metadata)))
        file.seek(0, 2)


def _wav_header(sample_rate: int, size: int, metadata_size: int) -> bytes:
    layout = _chunk(b"fmt ", struct.pack("<HHIIHH", 1, 1, sample_rate, 2 * sample_rate, 2, 16))
    whole = 36 + size + metadata_size
    return struct.pack("<4sI4s24s4sI", b"RIFF", whole, b"WAVE", layout, b"data", size)


def _chunk(name: bytes, content: bytes) -> bytes:
    """A RIFF chunk, padded to an even length."""
    return struct.pack("<4sI", name, len(content)) + content + bytes(len(content) % 2)


def _write_au(file: BinaryIO, blocks: Iterable[Floats], sample_rate: int) -> None:
    """Sun's format has room for an annotation, which libsndfile cannot write."""
    header, linear_16_bit = struct.Struct(">4s5I24s"), 3
    layout = (linear_16_bit, sample_rate, 1, MARK.encode())
    file.write(header.pack(b".snd", header.size, _UNKNOWN_AU_SIZE, *layout))
    size = sum(file.write(to_pcm(block).astype(">i2").tobytes()) for block in blocks)
    if file.seekable():
        file.seek(0)
        file.write(header.pack(b".snd", header.size, min(size, _UNKNOWN_AU_SIZE), *layout))
