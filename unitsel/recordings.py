"""Finding the transcript that shows an audio file to be part of a corpus.

The builder reads a corpus from its root, and takes audio from any depth. Here only the file is
known, so a list of any name counts only beside it, or beside a folder with a name such as ``wavs``.
Otherwise every ``out/`` below a list of sentences would pass for a corpus.
"""

import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import InputError
from unitsel.formats.cells import is_audio

CUE_SUFFIXES = (".srt", ".vtt", ".TextGrid")
STANDARD_LISTS = ("etc/txt.done.data", "metadata.csv", "metadata.jsonl")
"""The lists of published layouts, which a build prefers to every other transcript."""

_SIDECAR_SUFFIXES = (".txt", ".lab", ".normalized.txt", ".original.txt")
_LAYOUT_LISTS = (*STANDARD_LISTS, "validated.tsv", "wav.scp")
_LIST_SUFFIXES = (".tsv", ".csv", ".psv", ".txt", ".list", ".data", ".jsonl", ".json", ".xlsx")
_AUDIO_FOLDER = r"(?i)(wavs?|flac|mp3|audio|clips|recordings)([\d_].*)?"
_TEXT_FOLDERS = ("txt", "text", "lab", "transcripts")
_FOLDERS_UP = 2  # As in VCTK's wav48/p225/.
_CELL_START = r'(?:^|[\r\n\t|,;"/\\(]) *0*'
_LONG_SECONDS = 60
_LEAST_LETTERS_A_SECOND = 5


class Transcript(NamedTuple):
    """A file with the text of some audio, which may not lie where the file's layout has it."""

    stem: str
    path: Path
    is_in_place: bool = True


def is_layout_list(path: Path) -> bool:
    """Whether a list has the name that it has in Festvox, LJSpeech, Common Voice or Kaldi."""
    return path.name.lower() in (name.removeprefix("etc/") for name in _LAYOUT_LISTS)


def transcripts_of(
    folder: Path, stems: Collection[str], may_read: Callable[[Path], bool]
) -> Iterator[Transcript]:
    """The transcripts, cues and lists for the audio files with some stems in a folder.

    Args:
        may_read: Whether a list is worth reading. A layout's own list that is not read is taken to
            name all the audio.
    """
    homes = list(_homes(folder.resolve()))
    for stem in stems:
        sidecars = filter(os.path.isfile, _sidecars(folder, stem, homes))
        yield from (Transcript(stem, path) for path in sidecars)
    roots = [folder, *(home for home, _ in homes)]
    near = [path for root in roots for name in ("", "etc") for path in _lists(root / name, stems)]
    above = folder.resolve().parents[:_FOLDERS_UP]
    far = [root / name for root in above if root not in roots for name in _LAYOUT_LISTS]
    keys = {_key(stem): stem for stem in stems}
    for path in filter(os.path.isfile, [*near, *far]):
        named: Collection[str] = keys if is_layout_list(path) else ()
        with suppress(OSError):
            if may_read(path):
                named = _named_in(path, keys)
        yield from (Transcript(keys[key], path, is_in_place=path not in far) for key in named)


def book_beside(audio: Path, seconds: float) -> Path | None:
    """A text in a long recording's folder that is long enough to be what is read."""
    texts = _lists(audio.parent, ()) if seconds > _LONG_SECONDS else []
    books = (path for path in texts if path.suffix.lower() == ".txt" and path.is_file())
    return next((p for p in books if p.stat().st_size > _LEAST_LETTERS_A_SECOND * seconds), None)


def ids_in_bytes(path: Path, names: Iterable[str]) -> set[str]:
    """Those of some lower-case ASCII ids that start a cell, in a list of any encoding."""
    text = path.read_bytes().replace(b"\0", b"").decode("ascii", "ignore").lower()
    present = (name for name in names if name in text)
    return {name for name in present if re.search(rf"{_CELL_START}{re.escape(name)}\b", text)}


def _homes(folder: Path) -> Iterator[tuple[Path, Path]]:
    """Each root of a corpus that a folder may be in, and its place below that corpus's audio."""
    for above in [folder, *folder.parents][:_FOLDERS_UP]:
        if re.fullmatch(_AUDIO_FOLDER, above.name):
            yield above.parent, folder.relative_to(above)


def _sidecars(folder: Path, stem: str, homes: Sequence[tuple[Path, Path]]) -> Iterator[Path]:
    yield from (folder / f"{stem}{suffix}" for suffix in (*_SIDECAR_SUFFIXES, *CUE_SUFFIXES))
    name = re.sub(r"_mic\d$", "", stem)
    for home, below in homes:
        for texts in _TEXT_FOLDERS:
            yield from (home / texts / below / f"{name}{suffix}" for suffix in _SIDECAR_SUFFIXES)


def _lists(folder: Path, stems: Collection[str]) -> list[Path]:
    """A file that has the stem of some audio belongs to that audio, and is not a list."""
    try:
        names = sorted(os.listdir(folder))  # noqa: PTH208
    except OSError:
        return []
    audio = {*stems, *(name.rpartition(".")[0] for name in names if is_audio(name))}
    texts = (name for name in names if name.lower().endswith((*_LIST_SUFFIXES, *_LAYOUT_LISTS)))
    return [folder / name for name in texts if name.rpartition(".")[0] not in audio]


def _named_in(path: Path, keys: Collection[str]) -> set[str]:
    """Those of some ids that a list has. One sentence is spared the parsing of every list."""
    is_searchable = path.suffix.lower() != ".xlsx" and all(map(str.isascii, keys))
    if len(keys) == 1 and is_searchable and not ids_in_bytes(path, keys):
        return set()
    from unitsel.formats.transcripts import Choice, Evidence, read_listing, without_audio_suffix

    def key_of(name: str) -> str:
        return _key(re.split(r"[/\\]", without_audio_suffix(name))[-1])

    # An id is known by its pattern of digits. A plain word may as well open a line of prose.
    patterns = {re.sub(r"\d+", "0", key) for key in keys if re.search(r"\d", key)}
    evidence = Evidence(lambda name: re.sub(r"\d+", "0", key_of(name)) in patterns)
    try:
        listing = read_listing(path, Choice(), evidence)
    except InputError:
        return ids_in_bytes(path, keys)
    if not listing.has_ids:
        return set()
    names = [prompt.name for prompt in listing.prompts] + [bad.name for bad in listing.bad]
    return {key for key in map(key_of, names) if key in keys}


def _key(name: str) -> str:
    """An id as it is compared. A numbered script has ``7.`` for ``007.wav``."""
    if number := re.fullmatch(r"0*(\d+)[.)]?", name):
        return number[1]
    return unicodedata.normalize("NFC", name).casefold()
