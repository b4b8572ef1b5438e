"""Writing a file so that readers see the old content or the new, never a part."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from unitsel.errors import InputError

StrPath = str | os.PathLike[str]

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_ABANDONED_SECONDS = 3600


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


def clear_abandoned(path: StrPath) -> None:
    """Delete the scratch files that ``replacing`` left beside ``path`` when it was killed."""
    target = Path(path).resolve()
    for scratch in target.parent.glob(f".{'[0-9a-f]' * 12}.part*"):
        with suppress(OSError):
            if scratch.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                scratch.unlink()


def refuse_overwriting(output: StrPath, *inputs: StrPath | None) -> None:
    """Stop a slip on the command line from replacing one of a command's own inputs."""
    target = Path(output)
    for source in inputs:
        if source and target.is_file() and Path(source).exists() and target.samefile(source):
            raise InputError(f"{output}: the output would replace an input; choose another name")


def require_writable(path: StrPath) -> None:
    """Refuse an output before long work, rather than after it."""
    target = Path(path).resolve()
    folder = next(parent for parent in (*target.parents, target) if parent.exists())
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: is not a file; give the name of a file to write")
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot write in {folder}")
