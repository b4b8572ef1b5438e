"""Subtitles, TextGrids and Audacity's labels, each beside the audio of its name."""

import re
from contextlib import suppress
from pathlib import Path

from unitsel.errors import InputError
from unitsel.formats.cues import are_audacity_labels, read_cues
from unitsel.formats.transcripts import Listing, without_audio_suffix
from unitsel.textfile import read_text
from voicebuild.corpus.layouts.search import Entry, Item, Search

_SUFFIXES = ("srt", "vtt", "textgrid", "txt")  # The first that gives a recording cues is used.
_LANGUAGE = r"\.[a-z]{2,3}(-\w+)?$"  # As in talk.en.srt.


def read(search: Search) -> list[Item]:
    folder, found = search.folder, dict[Path, list[Entry]]()
    for path in (path for suffix in _SUFFIXES for path in search.files(rf".+\.{suffix}")):
        names = without_audio_suffix(path.stem), re.sub(_LANGUAGE, "", path.stem)
        audio = next(filter(None, (folder.find_audio(name, path.parent) for name in names)), None)
        if audio is None and len(folder.audio) == 1:  # Audacity names the file after its track.
            [audio] = folder.audio
        if not audio or (audio in found and found[audio][0].text) or not _holds_cues(path):
            continue
        source = Listing(path, layout="cues", columns="cues")
        try:
            cues = read_cues(path, speaker=search.choice.speaker)
            found[audio] = [Entry(audio, c.text, source, c.speaker, (c.start, c.end)) for c in cues]
        except InputError as error:
            found.setdefault(audio, [Entry(audio, "", source, fault=search.reason(error))])
    return [entry for own in found.values() for entry in own]


def _holds_cues(path: Path) -> bool:
    with suppress(InputError, OSError):
        return path.suffix.lower() != ".txt" or are_audacity_labels(read_text(path))
    return False
