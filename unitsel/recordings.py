"""Finding the transcript that shows an audio file to be part of a corpus.

The builder reads a corpus from its root, and takes audio from any depth. Here only the file is
known, so we look beside it, and above it only through a folder with a name such as ``wavs``.
Otherwise every ``out/`` below a list of sentences would pass for a corpus.
"""

import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

from unitsel.errors import InputError
from unitsel.formats.ids import is_audio

CUE_SUFFIXES = (".srt", ".vtt", ".TextGrid")

_SIDECAR_SUFFIXES = (".txt", ".lab", ".normalized.txt", ".original.txt")
_LAYOUT_LISTS = ("txt.done.data", "metadata.csv", "metadata.jsonl", "validated.tsv", "wav.scp")
_LIST_SUFFIXES = (".tsv", ".csv", ".psv", ".txt", ".list", ".data", ".jsonl", ".json", ".xlsx")
_AUDIO_FOLDER = r"(?i)(wavs?|flac|mp3|audio|clips|recordings)([\d_].*)?"
_TEXT_FOLDERS = ("txt", "text", "lab", "transcripts")
_FOLDERS_UP = 2  # As in VCTK's wav48/p225/.


def is_layout_list(path: Path) -> bool:
    """Whether a list has the name that it has in Festvox, LJSpeech, Common Voice or Kaldi."""
    return path.name.lower() in _LAYOUT_LISTS


def transcripts_of(
    folder: Path, stems: Collection[str], may_read: Callable[[Path], bool]
) -> Iterator[tuple[str, Path]]:
    """Pairs of the stem of some audio in a folder, and a transcript, cues or a list that has it.

    Args:
        may_read: Whether a list is worth reading. A layout's own list that is not read, or cannot
            be, is taken to name all the audio.
    """
    homes = list(_homes(folder.resolve()))
    for stem in stems:
        yield from ((stem, path) for path in filter(os.path.isfile, _sidecars(folder, stem, homes)))
    keys = {_key(stem): stem for stem in stems}
    roots = [folder, *(home for home, _ in homes)]
    lists = (_lists(place, stems) for root in roots for place in (root, root / "etc"))
    for path in filter(os.path.isfile, chain.from_iterable(lists)):
        named: Collection[str] = keys if is_layout_list(path) else ()
        with suppress(InputError, OSError):
            if may_read(path):
                named = _named_in(path, keys)
        yield from ((keys[key], path) for key in named)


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


def _may_name(path: Path, key: str) -> bool:
    """Whether a cell may start with an id. This spares one sentence the reading of every list."""
    if path.suffix.lower() == ".xlsx" or not key.isascii():
        return True
    text = path.read_bytes().replace(b"\0", b"").decode("ascii", "ignore").lower()
    return key in text and bool(re.search(rf'(?:^|[\r\n\t|,;"/\\(]) *0*{re.escape(key)}\b', text))


def _named_in(path: Path, keys: Collection[str]) -> set[str]:
    """Those of some ids that a list has."""
    if len(keys) == 1 and not _may_name(path, *keys):
        return set()
    from unitsel.formats.transcripts import Choice, Evidence, read_listing, without_audio_suffix

    def key_of(name: str) -> str:
        return _key(re.split(r"[/\\]", without_audio_suffix(name))[-1])

    # An id is known by its pattern of digits. A plain word may as well open a line of prose.
    patterns = {re.sub(r"\d+", "0", key) for key in keys if re.search(r"\d", key)}
    evidence = Evidence(lambda name: re.sub(r"\d+", "0", key_of(name)) in patterns)
    listing = read_listing(path, Choice(), evidence)
    names = [row.name for row in (*listing.prompts, *listing.bad) if listing.has_ids]
    return {key for key in map(key_of, names) if key in keys}


def _key(name: str) -> str:
    """An id as it is compared. A numbered script has ``7.`` for ``007.wav``."""
    if number := re.fullmatch(r"0*(\d+)[.)]?", name):
        return number[1]
    return unicodedata.normalize("NFC", name).casefold()
