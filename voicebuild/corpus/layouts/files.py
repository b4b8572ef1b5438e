"""A ``.txt`` or ``.lab`` for each recording: beside it, or alone of its name elsewhere."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import InputError
from unitsel.formats.cues import are_audacity_labels
from unitsel.formats.lists.databaker import has_prosody_marks, punctuated
from unitsel.formats.segmentation import is_segmentation
from unitsel.formats.transcripts import Listing
from unitsel.textfile import read_text
from voicebuild.corpus.folder import Folder, format_rank, printable, stem_key
from voicebuild.corpus.layouts.search import NOT_TRANSCRIPTS, Entry, Item, Search
from voicebuild.corpus.records import NO_AUDIO, Rejection

_VERSIONS = r"\.(normali[sz]ed|original)$"  # As in LibriTTS. The first sorts first.


def read(search: Search) -> list[Item]:
    folder = search.folder
    texts: defaultdict[str, dict[Path, list[Path]]] = defaultdict(dict)  # By name, then by folder.
    for path in [] if search.only else search.files(r".+\.txt") + search.files(r".+\.lab"):
        texts[text_key(path, folder)].setdefault(path.parent, []).append(path)
    homes = {(key, audio.parent) for audio in folder.audio for key in folder.keys(audio)}
    found: list[Entry] = []
    for audio in sorted(folder.audio, key=format_rank):
        for key in folder.keys(audio):
            # Festvox has a txt and a lab folder. With more, it is not known which is meant.
            others = [place for place in texts[key] if (key, place) not in homes]
            place = audio.parent
            if place not in texts[key] and 0 < len(others) <= 2:
                place = min(others, key=lambda other: ("lab" in other.name, other))
            if paths := texts[key].get(place):
                found.append(_entry(audio, paths))
                texts[key][place] = []
                break
    in_use = {Path(entry.source.path).parent for entry in found}
    spare = (paths[0] for own in texts.values() for paths in own.values() if paths)
    rejections = [
        Rejection(printable(path.stem), f"{NO_AUDIO} ({folder.relative(path)})")
        for path in spare
        if path.parent in in_use and not re.match(NOT_TRANSCRIPTS, path.name)
    ]
    return [*found, *rejections]


def text_key(path: Path, folder: Folder) -> str:
    """The name of the recording that a text file would be the transcript of."""
    key = stem_key(path)
    return key if folder.has_audio(key) else re.sub(_VERSIONS, "", key)


def _entry(audio: Path, paths: Sequence[Path]) -> Entry:
    """From the first of the files that holds a transcript."""
    faults = []
    for path in paths:
        name = printable(path.name)
        source = Listing(path, layout="files", columns="a file for each recording")
        try:
            text = read_text(path)
        except (InputError, OSError) as error:
            faults.append(str(error).replace(str(path), name))
            continue
        if is_segmentation(text) or are_audacity_labels(text):
            faults.append(f"no transcript ({name} is a segmentation)")
        elif text := " ".join(text.split()):
            return Entry(audio, punctuated(text) if has_prosody_marks([text]) else text, source)
        else:
            faults.append(f"no transcript ({name} is empty)")
    return Entry(audio, "", source, fault=faults[0])
