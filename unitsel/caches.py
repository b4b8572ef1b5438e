"""Where caches go, even for a user with no writable home, as in many containers."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

_SHARED = ("/tmp", "/var/tmp", "/dev/shm")


def user_cache() -> Path | None:
    """The user's cache folder, unless it can neither be written nor made."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute()
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
    except (RuntimeError, OSError):  # There is no home, or no way into it.
        return None
    return folder if nearest.is_dir() and os.access(nearest, os.W_OK) else None


def temporary_cache() -> Path | None:
    """A folder among the temporary files that lasts from run to run.

    Caches hold pickles, so one that another user could have written to is passed over.
    """
    if sys.platform == "win32":
        return Path(os.environ["TEMP"], "unitsel") if "TEMP" in os.environ else None
    for parent in filter(None, [os.environ.get("TMPDIR"), *_SHARED]):
        folder = Path(parent, f"unitsel-{os.getuid()}")
        with suppress(OSError):
            folder.mkdir(0o700, exist_ok=True)
            status = folder.lstat()
            is_private = status.st_uid == os.getuid() and not status.st_mode & 0o077
            if stat.S_ISDIR(status.st_mode) and is_private and os.access(folder, os.W_OK):
                return folder
    return None


def prepare_numba_cache() -> bool:
    """See that numba has somewhere to keep compiled code, and return whether it has.

    It tries the package's folder and then the user's cache. If both are read-only, merely importing
    a function with ``cache=True``, ours or librosa's, raises an error.
    """
    if os.environ.get("NUMBA_CACHE_DIR") or user_cache():
        return True
    if (folder := temporary_cache()) is None:
        return False
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "numba")  # Worker processes inherit this.
    if numba := sys.modules.get("numba"):
        numba.config.reload_config()
    return True
