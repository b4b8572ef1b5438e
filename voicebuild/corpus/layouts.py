"""One reader for each way of keeping transcripts. Each pairs them with audio files."""

import math
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from unitsel.errors import InputError, UnitselWarning
from unitsel.formats.cues import Cue
from unitsel.formats.segmentation import is_segmentation
from unitsel.formats.structured import WORKBOOK_SUFFIXES
from unitsel.formats.transcripts import (
    Choice,
    Evidence,
    Listing,
    Prompt,
    read_listing,
    without_audio_suffix,
)
from unitsel.text.frontend import Frontend
from unitsel.textfile import read_text
from voicebuild.corpus import kaldi
from voicebuild.corpus.audio import AudioError
from voicebuild.corpus.common_voice import fault_of_clips
from voicebuild.corpus.folder import Folder, folded, format_rank, printable, stem_key
from voicebuild.corpus.records import NO_AUDIO, Rejection

_STANDARD_LISTS = ("txt.done.data", "metadata.csv", "metadata.jsonl")
_LIST_SUFFIXES = (
    *(".tsv", ".csv", ".data", ".psv", ".txt", ".list", ".jsonl", ".ndjson", ".json", ".md", ""),
    *WORKBOOK_SUFFIXES,
)
PROSE_SUFFIXES = (".txt", ".md")
_MOST_BAD_SHARE = 0.1
_SIDECAR_SUFFIXES = (".txt", ".lab")
_SIDECAR_VERSIONS = r"\.(normali[sz]ed|original)$"  # As in LibriTTS. The first sorts first.
NOT_TRANSCRIPTS = r"(?i)readme|licen[cs]e|copying|copyright|credits|notes|changelog|authors"
_SLACK_SECONDS = 0.25  # A span that leaves out no more of a recording is all of it.

Probe = Callable[[Path], tuple[float, int]]
_Place = tuple[Path, str]


@dataclass(frozen=True, slots=True)
class Entry:
    """An audio file and its transcript, or the ``fault`` for which it has none.

    ``source`` is the list that has the transcript, or the file that is the transcript.
    A long recording may have ``cues``, or share a ``book``; its text is then only a sample.
    """

    audio: Path
    text: str
    fault: str = ""
    speaker: str = ""
    source: Listing | Path | None = field(default=None, compare=False)
    cues: tuple[Cue, ...] = ()
    book: str = ""


Item = Entry | Rejection


class ListReader:
    """Reads the lists of one folder as the user has chosen.

    Attributes:
        errors: Why files that may be lists gave nothing, in case no other file gives anything.
    """

    def __init__(
        self, folder: Folder, choice: Choice, frontend: Frontend | None, probe: Probe
    ) -> None:
        self.errors: list[InputError] = []
        self._folder, self._choice, self._probe = folder, choice, probe
        self._frontend: Callable[[], Frontend] | None = (lambda: frontend) if frontend else None

    def read(self, path: Path) -> list[Item]:
        """Festvox, LJSpeech, Kaldi, JSON lines or a spreadsheet: an item for each row."""
        folder, near, source = self._folder, list_home(path), self._folder.relative(path)
        given, speakers = kaldi.tables_beside(path)
        files = kaldi.files_by_id(given, lambda name: folder.find_audio(name, near))

        def find(name: str) -> Path | None:
            return files.get(name) or folder.find_audio(without_audio_suffix(name), near)

        evidence = Evidence(
            lambda name: name in given or folder.has_audio(name),
            lambda name: self._seconds(find(name)),
            self._frontend,
        )
        listing = read_listing(path, self._choice, evidence, timed=True)
        if listing.refusal and not listing.prompts:
            self.errors.append(InputError(f"{path}: {listing.refusal}"))
        by_number = {} if given else self._by_number(listing)
        wanted = self._choice.speaker
        items: list[Item] = []
        for prompt in listing.prompts:
            # Speakers who share ids keep their recordings in folders of their own.
            name = f"{prompt.speaker}/{prompt.name}" if wanted and prompt.speaker else prompt.name
            speaker = prompt.speaker or speakers.get(prompt.name, "")
            if audio := find(name) or by_number.get(prompt.name):
                entry = Entry(audio, prompt.text, "", speaker, listing)
                items.append(self._in_span(entry, prompt, source))
            elif not wanted or folded(speaker) in ("", folded(wanted)):
                reason = NO_AUDIO
                if kaldi.is_command(given.get(prompt.name, "")):
                    reason = "wav.scp has a command for it, which is never run; give a path"
                items.append(Rejection(prompt.name, f"{reason} ({source}, line {prompt.line})"))
        for bad in listing.bad:
            reason = f"{bad.reason} ({source}, line {bad.line})"
            if bad.name and (audio := find(bad.name)):
                items.append(Entry(audio, "", reason, wanted or ""))
            else:
                items.append(Rejection(bad.name[:60] or f"line {bad.line}", reason))
        return items

    def standard(self) -> list[Item]:
        """Every ``txt.done.data`` and ``metadata.csv`` or ``.jsonl``, but one for a folder."""
        lists: dict[Path, Path] = {}
        for name in _STANDARD_LISTS:
            for path in self._folder.others:
                if path.name.lower() == name:
                    lists.setdefault(list_home(path), path)
        return [item for path in lists.values() for item in self.read(path)]

    def others(self) -> list[Item]:
        """Lists of any name that give words to the audio. Those that add none are passed over."""
        lists = []
        for path in filter(lambda path: _may_be_list(path, self._folder), self._folder.others):
            try:
                lists.append(self.read(path))
            except InputError as error:
                self.errors += [error] if path.suffix else []
        items: list[Item] = []
        covered: set[tuple[Path, tuple[Cue, ...]]] = set()
        for found in sorted(lists, key=letters, reverse=True):
            audio = {(x.audio, x.cues) for x in found if isinstance(x, Entry) and x.text}
            if 2 * len(audio - covered) > len(audio) and letters(found):
                items += found
                covered |= audio
        return items

    def scripts(self, takes: Sequence[Path] = ()) -> dict[Path, Listing]:
        """The lists whose ids name no recording. One may have the name of any of ``takes``."""
        namesakes = set(map(stem_key, takes))
        paths = [
            path for path in self._folder.others if _may_be_list(path, self._folder, namesakes)
        ]
        return {path: listing for path in paths if path.suffix and (listing := self._script(path))}

    def running_text(self, path: Path) -> str:
        """What a reader would say of a file: its prose, or a script's prompts without their ids."""
        if (listing := self._script(path)) is None:
            return read_text(path)
        listing.accept()
        for bad in listing.bad:
            message = f"{path}, line {bad.line}: {bad.reason}; left out"
            warnings.warn(message, UnitselWarning, stacklevel=2)
        return "\n\n".join(prompt.text for prompt in listing.prompts)

    def unvalidated(self) -> list[Entry]:
        """The clips that Common Voice's listeners have voted down, or have yet to judge."""
        return [
            Entry(item.audio, "", fault, item.speaker)
            for path in self._folder.others
            if (fault := fault_of_clips(path))
            for item in self.read(path)
            if isinstance(item, Entry)
        ]

    def _script(self, path: Path) -> Listing | None:
        """Prose can pass for a list, but then it has no ids, or many lines that do not fit."""
        try:
            listing = read_listing(path, self._choice, Evidence(frontend=self._frontend))
        except InputError:
            return None
        is_regular = listing.has_ids and len(listing.bad) <= _MOST_BAD_SHARE * len(listing.prompts)
        if not listing.prompts or (path.suffix.lower() in PROSE_SUFFIXES and not is_regular):
            return None
        if listing.has_ids and any(self._folder.has_audio(p.name) for p in listing.prompts):
            return None
        if listing.refusal:
            self.errors.append(InputError(f"{path}: {listing.refusal}"))
        return None if listing.refusal else listing

    def _seconds(self, audio: Path | None) -> float | None:
        with suppress(AudioError):
            return self._probe(audio)[0] if audio else None
        return None

    def _in_span(self, entry: Entry, prompt: Prompt, source: str) -> Entry:
        """Give a row a cue if it is only part of its recording.

        A span as long as the recording only tells where that was cut from.
        """
        if prompt.span is None or (seconds := self._seconds(entry.audio)) is None:
            return entry
        start, end = prompt.span
        length = seconds - start if end == math.inf else end - start
        if abs(length - seconds) <= _SLACK_SECONDS or (start == 0 and length > seconds):
            return entry
        if start >= seconds:
            fault = f"it starts at {start:g} s, past the audio's end ({source}, line {prompt.line})"
            return replace(entry, text="", fault=fault)
        return replace(entry, cues=(Cue(entry.text, start, end, speaker=entry.speaker),))

    def _by_number(self, listing: Listing) -> dict[str, Path]:
        """For a numbered script: ``7`` is ``007.wav`` or ``take 7.wav``, if both counts agree."""
        names = [prompt.name for prompt in listing.prompts if listing.has_ids]
        matches = [found for name in names if (found := re.fullmatch(r"(\d{1,9})[.)]?", name))]
        numbers = {found[0]: int(found[1]) for found in matches}
        if not numbers or (0 in numbers.values()) != (0 in self._folder.numbered):
            return {}
        files = self._folder.numbered
        return {name: files[number] for name, number in numbers.items() if number in files}


def list_home(path: Path) -> Path:
    """The folder that a list describes. Festvox keeps its list in ``etc``."""
    return path.parent.parent if path.parent.name == "etc" else path.parent


def read_sidecars(folder: Folder) -> Iterator[Item]:
    """A ``.txt`` or ``.lab`` for each recording: beside it, or alone of its name elsewhere."""
    files: defaultdict[_Place, list[Path]] = defaultdict(list)
    for path in _sidecars(folder):
        files[path.parent, text_key(path, folder)].append(path)
    homes = {(audio.parent, key) for audio in folder.audio for key in folder.keys(audio)}
    elsewhere: defaultdict[str, list[_Place]] = defaultdict(list)
    for place in files.keys() - homes:
        elsewhere[place[1]].append(place)
    in_use = set()
    for audio in sorted(folder.audio, key=format_rank):
        for key in folder.keys(audio):
            place = audio.parent, key
            if place not in files and 0 < len(elsewhere[key]) <= len(_SIDECAR_SUFFIXES):
                place = min(elsewhere[key], key=lambda at: ("lab" in at[0].name, at))
            if paths := files.pop(place, None):
                in_use.add(place[0])
                yield _sidecar_entry(audio, paths)
                break
    for (parent, key), paths in files.items():
        if parent in in_use and not re.match(NOT_TRANSCRIPTS, key):
            reason = f"{NO_AUDIO} ({folder.relative(paths[0])})"
            yield Rejection(printable(paths[0].stem), reason)


def letters(items: Iterable[Item]) -> int:
    """How much the entries say: a table of durations or speakers says less than transcripts."""
    texts = {item.text for item in items if isinstance(item, Entry)}
    return sum(map(str.isalpha, "".join(texts)))


def text_key(path: Path, folder: Folder) -> str:
    """The name of the recording that a text file would be the transcript of."""
    key = stem_key(path)
    return key if folder.has_audio(key) else re.sub(_SIDECAR_VERSIONS, "", key)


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
            return Entry(audio, " ".join(text.split()), source=path)
    return Entry(audio, "", faults[0])


def _may_be_list(path: Path, folder: Folder, namesakes: Container[str] = ()) -> bool:
    """A file with a recording's name is about that one alone, but for those of ``namesakes``."""
    return (
        path.suffix.lower() in _LIST_SUFFIXES
        and (stem_key(path) in namesakes or not folder.has_audio(text_key(path, folder)))
        and not fault_of_clips(path)
        and not re.match(NOT_TRANSCRIPTS, path.name)
        and path.is_file()
    )
