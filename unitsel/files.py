"""Writing a file so that readers see the old content or the new, never a part."""

import errno
import os
import signal
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from unitsel.errors import InputError

StrPath = str | os.PathLike[str]

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_ABANDONED_SECONDS = 3600
_unfinished: set[Path] = set()


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a scratch path beside ``path``, which takes its place if the block succeeds."""
    target = Path(path)
    if os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"{path}: names a folder; give the name of a file to write")
    if target.exists() and not target.is_file():  # A device or a pipe must not be replaced.
        yield target
        return
    target = Path(os.path.realpath(target))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{path}: {target.parent} is not a folder") from None
    scratch = target.with_name(f".{os.urandom(6).hex()}.part{target.suffix}")
    _unfinished.add(scratch)
    try:
        yield scratch
        with suppress(FileNotFoundError):  # What was private stays so.
            scratch.chmod(target.stat().st_mode & 0o777)
        scratch.replace(target)
    except OSError as error:
        if error.errno in _NO_ROOM:  # A failed write names no file, or else the scratch file.
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        scratch.unlink(missing_ok=True)
        _unfinished.discard(scratch)


@contextmanager
def tidy_termination() -> Iterator[None]:
    """Have SIGTERM and SIGHUP delete the scratch files of ``replacing`` as they end the process."""

    def end(number: int, _frame: object) -> None:
        for scratch in list(_unfinished):
            with suppress(OSError):
                scratch.unlink()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # A container's first process is not ended by a default action.

    taken = []
    with suppress(ValueError):  # Only the main thread may set a handler.
        for number in signal.Signals:
            if number.name in ("SIGTERM", "SIGHUP") and signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, end)
                taken.append(number)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def clear_abandoned(path: StrPath) -> None:
    """Delete the scratch files that ``replacing`` left beside ``path`` when it was killed."""
    target = Path(path).resolve()
    for scratch in target.parent.glob(f".{'[0-9a-f]' * 12}.part*"):
        with suppress(OSError):
            if scratch.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                scratch.unlink()


def refuse_overwriting(
    output: StrPath, *inputs: StrPath | int | Mapping[str, object] | None
) -> None:
    """Stop a slip on the command line from replacing an input, given by name or by descriptor.

    Inputs that are no files, such as settings in a dictionary, are passed over.
    """
    target = Path(output)
    for source in inputs:
        if source is None or isinstance(source, Mapping):
            continue
        if target.is_file() and _is_same_file(target, source):
            raise InputError(f"{output}: the output would replace an input; choose another name")


def _is_same_file(target: Path, source: StrPath | int) -> bool:
    try:
        status = os.fstat(source) if isinstance(source, int) else Path(source).stat()
    except OSError:  # Whatever reads it will say so.
        return False
    return os.path.samestat(target.stat(), status)


def require_writable(path: StrPath) -> None:
    """Refuse an output before long work, rather than after it."""
    target = Path(path).resolve()
    folder = next(parent for parent in (*target.parents, target) if parent.exists())
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: is not a file; give the name of a file to write")
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot write in {folder}")
