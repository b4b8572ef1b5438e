"""The standard streams, which may be closed, full, or files that are appended to."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from unitsel.errors import InputError
from unitsel.files import reported_as

_NAME = "standard output"


@contextmanager
def checked_streams() -> Iterator[None]:
    """Raise a failure to write the results here, where it can be reported, and not at exit."""
    if sys.stderr is None:  # Otherwise ``print`` would send messages to standard output.
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", errors="replace")
    if sys.stdout is None:  # Writing to this fails, as it should.
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        yield
    finally:
        try:
            sys.stdout.flush()
        except OSError as error:
            # What is still buffered must go somewhere, or the interpreter's last flush complains.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise OSError(error.errno, error.strerror, _NAME) from None


@contextmanager
def audio_output(*, force: bool) -> Iterator[BinaryIO]:
    """Standard output, for audio whose header is put right once its length is known.

    After ``>>`` every write lands at the end of the file, so that mode is suspended.
    """
    stream = sys.stdout.buffer
    with reported_as(_NAME), ExitStack() as stack:
        if flags := _appending_flags(stream):
            import fcntl

            if stream.seek(0, os.SEEK_END) and not force:
                raise InputError(f"{_NAME}: audio cannot be added to a file; write it with >")
            fcntl.fcntl(stream, fcntl.F_SETFL, flags & ~os.O_APPEND)
            stack.callback(fcntl.fcntl, stream, fcntl.F_SETFL, flags)
        yield stream


def _appending_flags(stream: BinaryIO) -> int:
    """The status flags of a regular file that is open for appending, or else 0."""
    with suppress(ImportError, OSError):  # Windows has no such flags, and some streams no file.
        import fcntl

        flags = fcntl.fcntl(stream, fcntl.F_GETFL)
        if flags & os.O_APPEND and stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
            return flags
    return 0
