"""Writing the audio formats that need libsndfile."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

import soundfile

from unitsel.arrays import Ints
from unitsel.interrupts import uninterrupted
from unitsel.outputs import MARK

_MOST_SAMPLES = 2**16  # In one call. The Vorbis encoder copies them to its stack.


def write_encoded(file: BinaryIO, blocks: Iterable[Ints], sample_rate: int, kind: str) -> None:
    """Write mono 16-bit samples in the format that libsndfile calls ``kind``."""
    sink = _Sink(file)
    with sink.calling():
        sound = soundfile.SoundFile(sink, "w", sample_rate, 1, format=kind)
        sound.comment = MARK
    try:
        for block in blocks:
            for at in range(0, len(block), _MOST_SAMPLES):
                with sink.calling():
                    sound.write(block[at : at + _MOST_SAMPLES])
    finally:
        with sink.calling():
            sound.close()


class _Sink:
    """A file that keeps its first error for later, since none can pass through libsndfile."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._error: OSError | None = None

    def write(self, data: bytes) -> int:
        self._attempt(lambda: self._file.write(data))
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._attempt(lambda: self._file.seek(offset, whence))

    def tell(self) -> int:
        return self._attempt(self._file.tell)

    @contextmanager
    def calling(self) -> Iterator[None]:
        """Surround a call of libsndfile, after which any error or interruption is raised."""
        try:
            with uninterrupted():
                yield
        finally:
            if self._error:
                raise self._error

    def _attempt(self, action: Callable[[], int]) -> int:
        try:
            return 0 if self._error else action()
        except OSError as error:
            self._error = error
            return 0
