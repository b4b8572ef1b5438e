"""The ways in which speech becomes the bytes of a response, a step for each sentence."""

import io
import tempfile
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import BinaryIO, cast

from unitsel.formats.audio import audio_writer
from unitsel.formats.audio_formats import MP3_RATES, AudioFormat, next_rate
from unitsel.speech import Speech

Steps = Generator[bytes, None, None]
"""Each step does a little work, and gives whatever bytes are ready, perhaps none."""

Delivery = Callable[[Iterator[Speech], int], Steps]
"""It is given the parts of some speech and their sample rate."""

MEDIA_TYPES = {
    "wav": "audio/wav",
    "flac": "audio/flac",
    "opus": "audio/ogg",
    "mp3": "audio/mpeg",
    "aiff": "audio/aiff",
    "au": "audio/basic",
    "raw": "audio/pcm",
}
_PIECE_BYTES = 2**20  # A longer file waits on the disk, and is read in pieces of this size.


def streamed(audio_format: AudioFormat) -> Delivery:
    """Deliver each sentence as soon as it is spoken, as ``say`` does to a pipe."""

    def steps(parts: Iterator[Speech], sample_rate: int) -> Steps:
        pipe = _Pipe()
        with audio_writer(pipe, sample_rate, _fitted(audio_format, sample_rate)) as write:
            for part in parts:
                write(part.samples)
                yield pipe.take()
        yield pipe.take()

    return steps


def whole(audio_format: AudioFormat) -> Delivery:
    """Deliver a complete file, whose header has its length, as ``say`` writes it."""

    def steps(parts: Iterator[Speech], sample_rate: int) -> Steps:
        with tempfile.SpooledTemporaryFile(_PIECE_BYTES) as spool:
            file = cast(BinaryIO, spool)
            with audio_writer(file, sample_rate, _fitted(audio_format, sample_rate)) as write:
                for part in parts:
                    write(part.samples)
                    yield b""
            file.seek(0)
            yield from iter(partial(file.read, _PIECE_BYTES), b"")

    return steps


def _fitted(audio_format: AudioFormat, sample_rate: int) -> AudioFormat:
    """A client cannot ask for a sample rate, so MP3 gets one that it has."""
    if audio_format.codec == "mp3":
        return AudioFormat("mp3", next_rate(MP3_RATES, sample_rate))
    return audio_format


class _Pipe(io.BytesIO):
    """Bytes that leave once they are taken."""

    def seekable(self) -> bool:
        return False

    def take(self) -> bytes:
        data = self.getvalue()
        self.seek(0)
        self.truncate()
        return data
