"""Recordings that must be cut into sentences: those with cues, and long ones with a text."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from unitsel.errors import InputError
from unitsel.formats.cues import (
    Cue,
    are_audacity_labels,
    read_cues,
    read_kaldi_cues,
    read_kaldi_table,
)
from unitsel.formats.transcripts import Listing, without_audio_suffix
from unitsel.textfile import read_text
from voicebuild.corpus.audio import MOST_SECONDS, AudioError
from voicebuild.corpus.folder import Folder, folded, printable, stem_key
from voicebuild.corpus.layouts import (
    NOT_TRANSCRIPTS,
    PROSE_SUFFIXES,
    Entry,
    Item,
    ListReader,
    Probe,
    text_key,
)
from voicebuild.corpus.records import NO_AUDIO, NO_TRANSCRIPT, Narration, Recording, Rejection

MOST_LONG_SECONDS = 6 * 3600

_LONG_SECONDS = 60
_CUE_SUFFIXES = (".srt", ".vtt", ".textgrid", ".txt")  # The first that a recording has is used.
_SAMPLE_CHARACTERS = 200


def with_cues(items: Sequence[Item], folder: Folder, speaker: str | None) -> list[Item]:
    """Add the recordings that have cues. A transcript wins over them, unless they are Kaldi's."""
    transcribed = {item.audio: item for item in items if isinstance(item, Entry) and item.text}
    found = [*_kaldi(folder, speaker), *_cue_files(folder, transcribed, speaker)]
    cued: dict[Path, Entry] = {}
    for entry in (item for item in found if isinstance(item, Entry)):
        if entry.audio not in cued or (entry.text and not cued[entry.audio].text):
            cued[entry.audio] = entry
    others = [item for item in items if isinstance(item, Rejection) or item.audio not in cued]
    return [*others, *cued.values(), *(item for item in found if isinstance(item, Rejection))]


def with_book(
    items: Sequence[Item], folder: Folder, reader: ListReader, probe: Probe
) -> list[Item]:
    """Give the texts that belong to no recording, as one, to long recordings that have none.

    Such a text is prose, or a script that was read in one take.
    """
    if _seconds(max(folder.audio, key=_size), probe) <= _LONG_SECONDS:
        return list(items)
    entries = [item for item in items if isinstance(item, Entry)]
    lists = _true_lists(entries, probe)
    entries = [entry for entry in entries if _list_of(entry) in (None, *lists)]
    claimed = {stem_key(entry.audio) for entry in entries}
    bare = [audio for audio in folder.audio if stem_key(audio) not in claimed]
    long = [audio for audio in bare if _seconds(audio, probe) > _LONG_SECONDS]
    if not long:
        return list(items)
    prose = [path for path in folder.others if _may_be_book(path, folder)]
    if not (texts := {*prose, *reader.scripts(long)} - lists):
        return list(items)
    book = _book(sorted(texts, key=lambda path: (natural_order(path), path)), folder, reader)
    chapters = {
        (audio.parent, stem_key(audio)): folder.find_audio(audio.stem, audio.parent) or audio
        for audio in (long if entries else bare)
    }
    found = [replace(book, audio=audio) for audio in chapters.values()]
    return [*entries, *found, *(item for item in items if lists and isinstance(item, Rejection))]


def with_parts_joined(items: Iterable[Item], *, can_cut: bool) -> list[Item]:
    """Make one entry of the rows that are parts of one recording, or else fault each of them."""
    others: list[Item] = []
    parts: defaultdict[Path, list[Entry]] = defaultdict(list)
    for item in items:
        if not (isinstance(item, Entry) and item.text and item.cues and _list_of(item)):
            others.append(item)
        elif can_cut:
            parts[item.audio].append(item)
        else:
            fault = "its text is for a part of it; cut the corpus with `voicebuild segment`"
            others.append(replace(item, text="", fault=fault))
    for audio, rows in parts.items():
        cues = sorted(dict.fromkeys(row.cues[0] for row in rows), key=lambda cue: cue.start)
        others.append(_cued_entry(audio, cues, rows[0].source, None))
    return others


def split_narrations(
    recordings: Sequence[Recording], entries: Iterable[Entry], reader: ListReader
) -> tuple[tuple[Recording, ...], tuple[Narration, ...]]:
    """Part the recordings that are used whole from those that must be cut.

    A recording of a few minutes can be aligned whole, if shorter ones are most of the corpus.
    """
    entry_of = {entry.audio: entry for entry in reversed(list(entries)) if entry.text}
    long_seconds = sum(each.seconds for each in recordings if each.seconds > _LONG_SECONDS)
    are_most = 2 * long_seconds > sum(recording.seconds for recording in recordings)
    wholes, narrations, books = [], [], defaultdict(list)
    for recording in sorted(recordings, key=lambda recording: natural_order(recording.audio)):
        entry = entry_of[recording.audio]
        if entry.cues:
            cues = tuple(_within(cue, recording.seconds) for cue in entry.cues)
            narrations.append(Narration((recording,), cues=cues))
        elif entry.book:
            books[entry.book].append(replace(recording, text=""))
        elif recording.seconds > (_LONG_SECONDS if are_most else MOST_SECONDS):
            source = entry.source
            text = reader.running_text(source) if isinstance(source, Path) else recording.text
            narrations.append(Narration((recording,), text))
        else:
            wholes.append(recording)
    narrations += [Narration(tuple(chapters), text) for text, chapters in books.items()]
    return tuple(sorted(wholes, key=lambda recording: recording.name)), tuple(narrations)


def natural_order(path: Path) -> list[tuple[str, int]]:
    """A key by which chapter 2 comes before chapter 10."""
    parts = re.findall(r"(\D*)(\d{0,18})", folded(str(path)))
    return [(letters, int(digits or -1)) for letters, digits in parts]


def _book(texts: Sequence[Path], folder: Folder, reader: ListReader) -> Entry:
    """The entry that the chapters share, but for its audio."""
    try:
        book = "\n\n".join(map(reader.running_text, texts)).strip()
    except InputError as error:
        return Entry(Path(), "", _fault(error, folder))
    fault = "" if book else f"no transcript ({folder.relative(texts[0])} is empty)"
    sample = " ".join(book[:_SAMPLE_CHARACTERS].split())
    return Entry(Path(), sample, fault, source=texts[0], book=book)


def _fault(error: InputError, folder: Folder) -> str:
    """A voice keeps the reasons, so they name no folder outside the corpus."""
    return printable(str(error).replace(f"{folder.root}{os.sep}", ""))


def _true_lists(entries: Iterable[Entry], probe: Probe) -> set[Path]:
    """The lines of a book can pass for a list, but give its chapters under a letter a second."""
    surplus: defaultdict[Path, float] = defaultdict(float)
    for entry in entries:
        if path := _list_of(entry):
            surplus[path] += len(entry.text) - (0 if entry.cues else _seconds(entry.audio, probe))
    return {path for path in surplus if surplus[path] > 0}


def _list_of(entry: Entry) -> Path | None:
    return Path(entry.source.path) if isinstance(entry.source, Listing) else None


def _within(cue: Cue, seconds: float) -> Cue:
    return cue._replace(start=min(cue.start, seconds), end=min(cue.end, seconds))


def _cue_files(
    folder: Folder, transcribed: Mapping[Path, Entry], speaker: str | None
) -> Iterator[Entry]:
    """Each file goes with the audio of its name, less any language: ``talk.en.srt``."""
    paths = [path for path in folder.others if path.suffix.lower() in _CUE_SUFFIXES]
    for path in sorted(paths, key=lambda path: _CUE_SUFFIXES.index(path.suffix.lower())):
        names = without_audio_suffix(path.stem), re.sub(r"\.[a-z]{2,3}(-\w+)?$", "", path.stem)
        audio = next(filter(None, (folder.find_audio(name, path.parent) for name in names)), None)
        if audio is None and len(folder.audio) == 1:  # Audacity names the file after its track.
            [audio] = folder.audio
        # A file of one label has been taken for a transcript.
        own = transcribed.get(audio or path)
        is_free = own is None or (own.source == path and own.text[0].isdigit())
        if not (audio and is_free and _holds_cues(path)):
            continue
        try:
            yield _cued_entry(audio, read_cues(path, speaker=speaker), path, speaker)
        except InputError as error:
            yield Entry(audio, "", _fault(error, folder))


def _holds_cues(path: Path) -> bool:
    if path.suffix.lower() != ".txt":
        return path.is_file()
    with suppress(InputError, OSError):
        return path.is_file() and are_audacity_labels(read_text(path))
    return False


def _kaldi(folder: Folder, speaker: str | None) -> Iterator[Item]:
    """The audio is found by its name in ``wav.scp``. A command there is never run."""
    cues: defaultdict[Path, dict[str, Cue]] = defaultdict(dict)
    sources = {}
    for path in (path for path in folder.others if path.name == "segments" and path.is_file()):
        source = folder.relative(path)
        try:
            files, listed = read_kaldi_table(path.with_name("wav.scp")), read_kaldi_cues(path)
        except InputError as error:
            yield Rejection(source, _fault(error, folder))
            continue
        for recording, own in listed.items():
            given = files.get(recording, "")
            words = [word for word in given.split() if word != without_audio_suffix(word)]
            names = map(without_audio_suffix, [given, *words, recording])
            audio = next(filter(None, (folder.find_audio(x, path.parent) for x in names)), None)
            for cue in own:
                if audio and cue.text:
                    cues[audio][cue.name], sources[audio] = cue, path
                else:
                    reason = NO_TRANSCRIPT if audio else NO_AUDIO
                    yield Rejection(cue.name, f"{reason} ({source})")
    for audio, named in cues.items():
        in_order = sorted(named.values(), key=lambda cue: cue.start)
        yield _cued_entry(audio, in_order, sources[audio], speaker)


def _cued_entry(
    audio: Path, cues: Sequence[Cue], source: Listing | Path | None, speaker: str | None
) -> Entry:
    """Keep to the cues of the speaker who is wanted, if there are any."""
    cues = [cue for cue in cues if speaker and folded(cue.speaker) == folded(speaker)] or cues
    [(usual, _)] = Counter(cue.speaker for cue in cues).most_common(1)
    text = " ".join(cue.text for cue in cues)
    return Entry(audio, text, speaker=usual, source=source, cues=tuple(cues))


def _may_be_book(path: Path, folder: Folder) -> bool:
    return (
        path.suffix.lower() in PROSE_SUFFIXES
        and not folder.has_audio(text_key(path, folder))
        and not re.match(NOT_TRANSCRIPTS, path.name)
        and path.is_file()
    )


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0


def _seconds(audio: Path, probe: Probe) -> float:
    try:
        return probe(audio)[0]
    except AudioError:
        return 0.0
