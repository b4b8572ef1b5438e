"""The guard on outputs: no input, write-protected file or file of another kind is replaced.

Before it starts work, every command passes the files that it will write to ``guard_outputs``.
``unitsel.manifest`` adds the care for files that a user edits, and ``unitsel.audio_outputs`` that
for recordings. docs/outputs.md states the whole rule.
"""

import os
import re
import stat
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import InputError
from unitsel.files import Identity, StrPath, clear_abandoned, identity
from unitsel.sqlite_files import may_be_database, read_header

MARK = "Made with unitsel"
"""Audio files and pages carry this in their metadata. It tells our speech from a recording."""

Input = StrPath | int | Mapping[str, object] | None
"""A file's name or descriptor. Anything else, such as settings in a dictionary, is passed over."""

_END_BYTES = 16_384
# MPEG audio opens with a tag or with a frame's sync code, which is not UTF-16's byte-order mark.
_AUDIO_HEADER = (
    r"(?:RIFF|RIFX|RF64)....WAVE|FORM....AIF|fLaC|OggS|\.snd|NIST_1A|ID3|\xff[\xe2-\xfb]"
)
# Version 0.1.0 put this into the lowest bits of the last samples of headerless audio.
_OLD_SIGNATURE = tuple(byte >> shift & 1 for byte in b"unitsel!" for shift in range(8))


class Kind(NamedTuple):
    """A kind of output. ``recognises`` is given the start and the end of a file, joined."""

    name: str
    recognises: Callable[[bytes], object]

    @classmethod
    def starting(cls, name: str, pattern: str) -> "Kind":
        """The kind whose files start with a regular expression, in which a character is a byte."""
        return cls(name, lambda content: re.match(pattern, content.decode("latin-1"), re.DOTALL))

    @classmethod
    def text(cls, name: str, pattern: str) -> "Kind":
        """As ``starting``, for ASCII that an editor may have saved in any encoding of Unicode."""

        def recognises(content: bytes) -> object:
            text = content.replace(b"\0", b"").decode("ascii", "ignore")
            return re.match(pattern, text.lstrip(), re.DOTALL)

        return cls(name, recognises)


def _is_synthetic(content: bytes) -> bool:
    if AUDIO.recognises(content) and MARK.encode() in content:
        return True
    low_bytes = (content[-width * len(_OLD_SIGNATURE) :: width] for width in (1, 2))
    return any(tuple(byte & 1 for byte in each) == _OLD_SIGNATURE for each in low_bytes)


ANYTHING = Kind("a file", lambda _: True)
# A voice that was cut short within its header is one too, so that it can be built again.
VOICE = Kind.starting("a voice", r".{68}usel|SQLite format 3\0.{,55}\Z")
HTSVOICE = Kind.starting("an exported .htsvoice", r"\[GLOBAL\].*COMMENT:Exported by unitsel")
AUDIO = Kind.starting("audio", _AUDIO_HEADER)
SYNTHETIC = Kind("speech that unitsel made", _is_synthetic)
# The first release's pages have the mark only in their footers, so its colours stand in.
PAGE = Kind.text("a page that unitsel wrote", f"<!doctype html>.*({MARK}|--page: #f6f5f1; --card)")
TIMINGS = Kind.text("a file of timings", r'\{\s*"duration": ?[^,]+,\s*"words":')
SUBTITLES = Kind.text("a file of subtitles", r"WEBVTT|\d+\s+[\d:,.]+ --> ")
TEXTGRID = Kind.text("a TextGrid", r'(File type = "ooTextFile|ooBinaryFile).{,40}TextGrid')
LABELS = Kind.text("a file of labels as unitsel writes them", r"#\s+\d+\.\d+ 125 |\d+ \d+ \S+/A:")


def guard_outputs(
    *outputs: tuple[StrPath, Kind], inputs: Iterable[Input] = (), force: bool = False
) -> None:
    """Refuse outputs that cannot be written, or that would destroy something.

    What killed commands left in the outputs' folders is deleted.

    Args:
        outputs: The files that will be written, each with its kind.
        inputs: What the command reads, none of which it may replace.
        force: Whether to replace a file that is write-protected or of another kind.
    """
    sources = identities(inputs)
    folders: dict[Path, StrPath] = {}
    for output, kind in outputs:
        target = Path(output)
        if found := identity(target):
            if target.is_dir() or (kind is VOICE and not target.is_file()):
                raise InputError(f"{output}: is not a file; give the name of a file to write")
            if not target.is_file():
                continue  # A device or a pipe is written to, not replaced.
            if found in sources:
                reason = "the output would replace an input; choose another name"
                raise InputError(f"{output}: {reason}")
            if not force and is_protected(target):
                raise left_alone(output, "this is write-protected")
            if not force and target.stat().st_size and not holds(target, kind):
                raise left_alone(output, f"this is not {kind.name}")
        folders.setdefault(target.resolve().parent, output)
    for folder, output in folders.items():
        _require_writable(folder, output)
        clear_abandoned(folder)


def left_alone(output: StrPath, reason: str) -> InputError:
    """A refusal that ``--force`` would lift."""
    remedy = "choose another output, or replace it with --force"
    return InputError(f"{output}: {reason}, so it was left alone; {remedy}")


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


def is_protected(path: Path) -> bool:
    """Whether a file is write-protected. Root may write to any, so the mode counts as well."""
    return not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK))


def identities(inputs: Iterable[Input]) -> set[Identity]:
    """The files behind some inputs. If one is missing, whatever reads it will say so."""
    found = set()
    for source in inputs:
        if source is not None and not isinstance(source, Mapping):
            with suppress(OSError):
                found.add(identity(source))
    return set(filter(None, found))


def _require_writable(folder: Path, output: StrPath) -> None:
    """The folder need not exist yet, if it can be made."""
    nearest = next(parent for parent in (folder, *folder.parents) if parent.exists())
    if not nearest.is_dir():
        raise InputError(f"{output}: cannot write in {nearest}, which is not a folder")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{output}: cannot write in {nearest}")
