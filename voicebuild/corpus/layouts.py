"""One reader for each way of keeping transcripts. Each pairs them with audio files."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from unitsel.errors import InputError, UnitselWarning
from unitsel.formats.segmentation import is_segmentation
from unitsel.formats.textfile import read_text
from unitsel.formats.transcripts import read_prompts
from voicebuild.corpus.folder import Folder, format_rank, printable, stem_key
from voicebuild.corpus.records import Rejection

_STANDARD_LISTS = ("txt.done.data", "metadata.csv")
_LIST_SUFFIXES = (".tsv", ".csv", ".data", ".psv", ".txt", "")
_SIDECAR_SUFFIXES = (".txt", ".lab")
_NOT_TRANSCRIPTS = r"(?i)readme|licen[cs]e|copying|copyright|credits|notes|changelog|authors"


@dataclass(frozen=True, slots=True)
class Entry:
    """An audio file and its transcript, or the ``fault`` for which it has none."""

    audio: Path
    text: str
    fault: str = ""


def read_list(path: Path, folder: Folder) -> list[Entry | Rejection]:
    """Festvox, LJSpeech, Piper or a spreadsheet: one file with a row for each recording."""
    prompts, bad_lines = read_prompts(path, is_id=folder.has_audio)
    near, source = list_home(path), folder.relative(path)
    items: list[Entry | Rejection] = []
    for prompt in prompts:
        if audio := folder.find_audio(prompt.name, near):
            items.append(Entry(audio, prompt.text))
        else:
            reason = f"the audio file is missing ({source}, line {prompt.line})"
            items.append(Rejection(prompt.name, reason))
    for bad in bad_lines:
        reason = f"{bad.reason} ({source}, line {bad.line})"
        if bad.name and (audio := folder.find_audio(bad.name, near)):
            items.append(Entry(audio, "", reason))
        else:
            items.append(Rejection(bad.name[:60] or f"line {bad.line}", reason))
    return items


def list_home(path: Path) -> Path:
    """The folder that a list describes. Festvox keeps its list in ``etc``."""
    return path.parent.parent if path.parent.name == "etc" else path.parent


def read_standard_lists(folder: Folder) -> list[Entry | Rejection]:
    """Every ``txt.done.data`` and ``metadata.csv``, but only one for a folder."""
    lists: dict[Path, Path] = {}
    for name in _STANDARD_LISTS:
        for path in folder.others:
            if path.name.lower() == name:
                lists.setdefault(list_home(path), path)
    return [item for path in lists.values() for item in read_list(path, folder)]


def read_other_lists(folder: Folder) -> list[Entry | Rejection]:
    """Lists of any name that give words to the audio files. Those that add none are passed over."""
    lists, errors = [], []
    for path in filter(lambda path: _may_be_list(path, folder), folder.others):
        try:
            with warnings.catch_warnings(action="ignore", category=UnitselWarning):
                lists.append(read_list(path, folder))
        except InputError as error:
            errors += [error] if path.suffix else []
    items: list[Entry | Rejection] = []
    covered: set[Path] = set()
    for found in sorted(lists, key=_letters, reverse=True):
        audio = {item.audio for item in found if isinstance(item, Entry) and item.text}
        if 2 * len(audio - covered) > len(audio) and _letters(found):
            items += found
            covered |= audio
    if errors and not items and not any(map(folder.has_audio, map(stem_key, _sidecars(folder)))):
        raise errors[0]
    return items


def read_sidecars(folder: Folder) -> Iterator[Entry | Rejection]:
    """A ``.txt`` or ``.lab`` for each recording: beside it, or alone of its name elsewhere."""
    files = defaultdict(list)
    for path in _sidecars(folder):
        files[stem_key(path)].append(path)
    homes = {(audio.parent, stem_key(audio)) for audio in folder.audio}
    used = set()
    for audio in sorted(folder.audio, key=format_rank):
        key = stem_key(audio)
        paths = [path for path in files[key] if path.parent == audio.parent]
        if not paths and len(files[key]) <= len(_SIDECAR_SUFFIXES):
            paths = [path for path in files[key] if (path.parent, key) not in homes]
        if paths and paths[0] not in used:
            used.update(paths)
            yield _sidecar_entry(audio, paths)
    places = {path.parent for path in used}
    for key, paths in files.items():
        strays = {p.parent: p for p in paths if p not in used and p.parent in places}
        for path in strays.values():
            if not re.match(_NOT_TRANSCRIPTS, key):
                reason = f"the audio file is missing ({folder.relative(path)})"
                yield Rejection(printable(path.stem), reason)


def _sidecars(folder: Folder) -> list[Path]:
    return [
        path
        for suffix in _SIDECAR_SUFFIXES
        for path in folder.others
        if path.suffix.lower() == suffix and path.is_file()
    ]


def _sidecar_entry(audio: Path, paths: Sequence[Path]) -> Entry:
    faults = []
    for path in paths:
        name = printable(path.name)
        try:
            text = read_text(path)
        except (InputError, OSError) as error:
            faults.append(str(error).replace(str(path), name))
            continue
        if is_segmentation(text):
            faults.append(f"no transcript ({name} is a segmentation)")
        elif not text.strip():
            faults.append(f"no transcript ({name} is empty)")
        else:
            return Entry(audio, " ".join(text.split()))
    return Entry(audio, "", faults[0])


def _may_be_list(path: Path, folder: Folder) -> bool:
    return (
        path.suffix.lower() in _LIST_SUFFIXES
        and not folder.has_audio(stem_key(path))
        and not re.match(_NOT_TRANSCRIPTS, path.name)
        and path.is_file()
    )


def _letters(items: Sequence[Entry | Rejection]) -> int:
    """How much a list says: a table of durations or speakers says less than the transcripts."""
    texts = {item.text for item in items if isinstance(item, Entry)}
    return sum(map(str.isalpha, "".join(texts)))
