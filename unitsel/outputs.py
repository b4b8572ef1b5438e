"""The guard on outputs: a command replaces nothing but what such a command wrote.

A file's kind is told from its content, never from its name. Before it starts work, every command
passes the files that it will write to ``guard_outputs``.
"""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import InputError
from unitsel.files import StrPath, clear_abandoned
from unitsel.sqlite_files import may_be_database, read_header

MARK = "Made with unitsel"
"""Audio files and pages carry this in their metadata. It tells our speech from a recording."""

SIGNATURE = tuple(byte >> shift & 1 for byte in b"unitsel!" for shift in range(8))
"""Audio that has no header carries this instead, in the lowest bits of its last 64 samples."""

SRT_ENDING = "\u2060\u200b\u2060\n\n"
"""SubRip has no comments, so its last cue ends with these characters, which have no width."""

Input = StrPath | int | Mapping[str, object] | None
"""A file's name or descriptor. Anything else, such as settings in a dictionary, is passed over."""

_END_BYTES = 16_384


class Kind(NamedTuple):
    """A kind of output. ``recognises`` is given the start and the end of a file, joined."""

    name: str
    recognises: Callable[[bytes], object]

    @classmethod
    def starting(cls, name: str, pattern: str) -> "Kind":
        """The kind whose files start with a regular expression, in which a character is a byte."""
        return cls(name, lambda content: re.match(pattern, content.decode("latin-1"), re.DOTALL))


def _is_our_speech(content: bytes) -> bool:
    if re.match(rb"(?s)(RIFF|fLaC|OggS|FORM|\.snd|ID3|\xff).*" + MARK.encode(), content):
        return True
    low_bytes = (content[-width * len(SIGNATURE) :: width] for width in (1, 2))
    return any(tuple(byte & 1 for byte in each) == SIGNATURE for each in low_bytes)


# A voice that was cut short within its header is one too, so that it can be built again.
VOICE = Kind.starting("a voice", r".{68}usel|SQLite format 3\0.{,55}\Z")
HTSVOICE = Kind.starting("an exported .htsvoice", r"\[GLOBAL\].*COMMENT:Exported by unitsel")
SPEECH = Kind("speech that unitsel marked as its own", _is_our_speech)
PAGE = Kind.starting("a page that unitsel wrote", f"<!doctype html>.*{MARK}")
TIMINGS = Kind.starting("timings that unitsel wrote", r'\{"duration": [^,]+, "words": ')
SRT = Kind("subtitles that unitsel wrote", lambda content: content.endswith(SRT_ENDING.encode()))
VTT = Kind.starting("subtitles that unitsel wrote", rf"WEBVTT\s+NOTE {MARK}")
# Praat ends such lines with a space, so a TextGrid that was corrected there is no longer ours.
TEXTGRID = Kind.starting(
    "a TextGrid as unitsel wrote it", r'File type = "ooTextFile"\s+[^\n]+\s+xmin = 0\r?\n'
)
LABELS = Kind.starting("labels that unitsel wrote", r"#\n\d+\.\d{5} 125 |0 \d+ \S+/A:")


def guard_outputs(
    *outputs: tuple[StrPath, Kind], inputs: Iterable[Input] = (), force: bool = False
) -> None:
    """Refuse outputs that cannot be written, or that would destroy something.

    What killed commands left in the outputs' folders is deleted.

    Args:
        outputs: The files that will be written, each with its kind.
        inputs: What the command reads, none of which it may replace.
        force: Whether to replace any file all the same.
    """
    sources = [] if force else list(inputs)
    folders: dict[Path, StrPath] = {}
    for output, kind in outputs:
        target = Path(output)
        if target.is_dir() or (kind is VOICE and target.exists() and not target.is_file()):
            raise InputError(f"{output}: is not a file; give the name of a file to write")
        if target.exists() and not target.is_file():
            continue  # A device or a pipe is written to, not replaced.
        if any(_is_same_file(target, source) for source in sources):
            raise InputError(f"{output}: the output would replace an input; choose another name")
        if not force and target.exists() and target.stat().st_size and not holds(target, kind):
            raise InputError(
                f"{output}: this is not {kind.name}, so it was left alone; "
                "choose another output, or replace it with --force"
            )
        folders.setdefault(target.resolve().parent, output)
    for folder, output in folders.items():
        _require_writable(folder, output)
        clear_abandoned(folder)


def holds(path: StrPath, kind: Kind) -> bool:
    """Whether there is a file of this kind at a path."""
    if not Path(path).is_file():
        return False
    if may_be_database(Path(path)):
        return bool(kind.recognises(read_header(Path(path))))
    with Path(path).open("rb") as file:
        start = file.read(_END_BYTES)
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - _END_BYTES, len(start)))
        return bool(kind.recognises(start + file.read()))


def _is_same_file(target: Path, source: Input) -> bool:
    if source is None or isinstance(source, Mapping):
        return False
    try:
        status = os.fstat(source) if isinstance(source, int) else Path(source).stat()
        return os.path.samestat(target.stat(), status)
    except OSError:  # If it is the input that is missing, whatever reads it will say so.
        return False


def _require_writable(folder: Path, output: StrPath) -> None:
    """The folder need not exist yet, if it can be made."""
    nearest = next(parent for parent in (folder, *folder.parents) if parent.exists())
    if not nearest.is_dir():
        raise InputError(f"{output}: cannot write in {nearest}, which is not a folder")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{output}: cannot write in {nearest}")
