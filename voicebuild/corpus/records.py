"""What every corpus reader returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from unitsel.formats.cues import Cue
from unitsel.formats.transcripts import Origin
from unitsel.timing import clock

NO_AUDIO, NO_TRANSCRIPT = "the audio file is missing", "no transcript"
"""The reasons for rejecting a text that stands alone, and a recording that does."""

_SHOWN_CHARACTERS = 40


@dataclass(frozen=True, slots=True)
class Recording:
    """One audio file and what is said in it. ``name`` is unique in its corpus.

    Attributes:
        source, source_start: If it was cut from a long recording, that file and the time in it.
        prompt_offset: If it was out of step, how many prompts after its own its text was listed.
        channel: The one to cut it from, counted from 0, where a long recording has several.
    """

    name: str
    audio: Path
    text: str
    seconds: float
    sample_rate: int
    source: Path | None = None
    source_start: float = 0.0
    prompt_offset: int = 0
    channel: int | None = None

    @property
    def file(self) -> Path:
        """The user's own file."""
        return self.source or self.audio


@dataclass(frozen=True, slots=True)
class Narration:
    """Long recordings in which a running text is read, or one recording with its cues.

    Where recordings share the text, they are in order and have no ``text`` of their own.
    """

    recordings: tuple[Recording, ...]
    text: str = ""
    cues: tuple[Cue, ...] = ()


@dataclass(frozen=True, slots=True)
class Rejection:
    """A recording or a transcript that is left out, and why."""

    name: str
    reason: str


@dataclass(frozen=True, slots=True)
class Corpus:
    """One speaker's recordings. Everything that was found is either used or rejected.

    Attributes:
        credit: The text of the corpus's licence or copyright file, if it has one.
        origins: Where the transcripts came from.
        speakers: Those whom the corpus names, each with a number of recordings, the most first.
        tags: Likewise the tags, such as ``[breath]``, that were taken out of the transcripts.
        narrations: What is yet to be cut into recordings.
        omitted: What was left out in cutting. Each has a rejection, and no audio of its own.
        files: The audio and the transcripts that it was read from, which no output may replace.
    """

    path: Path
    recordings: tuple[Recording, ...]
    rejected: tuple[Rejection, ...] = ()
    credit: str = ""
    origins: tuple[Origin, ...] = ()
    speakers: tuple[tuple[str, int], ...] = ()
    tags: tuple[tuple[str, int], ...] = ()
    narrations: tuple[Narration, ...] = ()
    omitted: tuple[Recording, ...] = ()
    files: frozenset[Path] = field(default=frozenset(), repr=False, compare=False)

    def source_of(self, recording: Recording) -> str:
        """A recording's file. A voice may be given away, so no folder outside this is named."""
        file = recording.file
        inside = file.relative_to(self.path) if file.is_relative_to(self.path) else Path(file.name)
        return inside.as_posix().encode(errors="replace").decode()

    def located(self, rejections: Iterable[Rejection]) -> list[Rejection]:
        """The rejections, with the place of each that is part of a long recording."""
        places = {}
        for part in (each for each in (*self.recordings, *self.omitted) if each.source):
            times = part.source_start, part.source_start + part.seconds
            places[part.name] = f" ({describe_place(self.source_of(part), *times, part.text)})"
        return [replace(r, reason=r.reason + places.get(r.name, "")) for r in rejections]


def describe_place(source: str, start: float, end: float, text: str) -> str:
    """A stretch of a file, for messages. Text that has no audio is known by its first words."""
    if end > start:
        return f"{source}, {clock(start)} to {clock(end)}"
    shown = text[:_SHOWN_CHARACTERS] + "..." * (len(text) > _SHOWN_CHARACTERS)
    return f"{source}, {clock(start)}: {shown!r}"
