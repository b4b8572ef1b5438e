"""Results of build stages, kept on disk under a digest of everything that went into them.

An entry appears whole or not at all, so a killed build resumes from its last finished piece.
"""

import hashlib
import os
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from unitsel import __version__
from unitsel.files import StrPath, replacing

Result = TypeVar("Result")


def digest(*parts: object) -> str:
    """A key for values whose ``repr`` is complete and stable. It changes with each release."""
    return hashlib.sha256(repr((__version__, parts)).encode()).hexdigest()[:32]


def file_digest(path: StrPath) -> str:
    """A key for a file's content."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


@dataclass(frozen=True)
class Cache:
    """A folder with a subfolder for each stage. Deleting any of it between builds is safe."""

    folder: Path

    @classmethod
    def at(cls, folder: StrPath | None = None) -> "Cache":
        """The cache in ``folder``, or else in the user's cache folder."""
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        return cls(Path(folder or home / "unitsel").resolve())

    def path(self, stage: str, name: str) -> Path:
        """Where a stage keeps a file. Write it with ``replacing``."""
        return self.folder / stage / name

    def remember(self, stage: str, key: str, compute: Callable[[], Result]) -> Result:
        """The stored result, or else a new one, which is stored."""
        path = self.path(stage, f"{key}.pickle")
        try:
            with path.open("rb") as file:
                return pickle.load(file)
        except (FileNotFoundError, EOFError, pickle.UnpicklingError):
            pass
        result = compute()
        with replacing(path) as scratch, scratch.open("wb") as file:
            pickle.dump(result, file, pickle.HIGHEST_PROTOCOL)
        return result
