"""What every corpus reader returns."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Recording:
    """One audio file and what is said in it. ``name`` is unique in its corpus."""

    name: str
    audio: Path
    text: str
    seconds: float
    sample_rate: int


@dataclass(frozen=True, slots=True)
class Rejection:
    """A recording or a transcript that is left out, and why."""

    name: str
    reason: str


@dataclass(frozen=True, slots=True)
class Corpus:
    """One speaker's recordings. Everything that was found is either used or rejected.

    ``credit`` is the text of the corpus's licence or copyright file, if it has one.
    """

    path: Path
    recordings: tuple[Recording, ...]
    rejected: tuple[Rejection, ...] = ()
    credit: str = ""
