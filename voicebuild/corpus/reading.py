"""Reading a corpus in any layout, and accounting for every recording and transcript in it."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from unitsel.errors import InputError, UnitselWarning
from unitsel.files import StrPath
from unitsel.formats.transcripts import AUDIO_SUFFIXES, Choice, Listing, Origin
from unitsel.store.credit import joint_credit
from unitsel.text.frontend import Frontend
from unitsel.textfile import read_text
from voicebuild.corpus import layouts
from voicebuild.corpus.audio import MOST_SECONDS, AudioError, probe
from voicebuild.corpus.folder import Folder, is_synthetic, plain_name, printable, stem_key
from voicebuild.corpus.layouts import Entry, Item, ListReader, Probe, letters
from voicebuild.corpus.narrations import (
    MOST_LONG_SECONDS,
    split_narrations,
    with_book,
    with_cues,
    with_parts_joined,
)
from voicebuild.corpus.records import NO_TRANSCRIPT, Corpus, Recording, Rejection
from voicebuild.corpus.speakers import of_speaker, with_speakers
from voicebuild.corpus.tags import without_tags

_CREDIT_FILES = ("copying", "license", "licence", "copyright", "credits")
_ARCHIVES = (".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz", ".7z")
_TAKE = r"[ _.-]*take[ _-]?\d+$| ?\(\d+\)$"


def read_corpus(
    path: StrPath,
    choice: Choice | None = None,
    frontend: Frontend | None = None,
    *,
    narrations: bool = False,
) -> Corpus:
    """Read a corpus from its folder, or from its list of transcripts.

    Only the headers of the audio files are read; ``screening.screen`` looks inside. Recordings and
    rejections are sorted by name.

    Args:
        choice: The text's column and the speaker, where the user has named them.
        frontend: Its lexicon helps to tell a list's text from its other columns.
        narrations: Whether to read long recordings and cues too, for a ``Segmenter`` to cut.

    Raises:
        InputError: There is no audio or no transcript at all, or which is the text is in doubt.
    """
    path, choice = Path(path), choice or Choice()
    if not path.exists():
        raise InputError(f"{path}: no such corpus; name a folder of recordings and transcripts")
    if path.is_file() and path.suffix.lower() in AUDIO_SUFFIXES:
        raise InputError(f"{path}: this is one recording; name the folder that holds them all")
    if path.is_file() and path.suffix.lower() in _ARCHIVES:
        raise InputError(f"{path}: this is an archive; unpack it and name its folder")
    root = path if path.is_dir() else layouts.list_home(path.absolute())
    folder = Folder(root, recorded_first=True)
    if not folder.audio:
        raise InputError(f"{folder.root}: found no audio files (such as WAV, FLAC, MP3 or M4A)")
    length_of = cache(
        partial(probe, most_seconds=MOST_LONG_SECONDS if narrations else MOST_SECONDS)
    )
    lists = ListReader(folder, choice, frontend, length_of)
    if path.is_dir():
        is_listed = choice.text_column is not None
        items = _transcripts(folder, lists, is_listed=is_listed)
        if narrations:
            items = with_book(with_cues(items, folder, choice.speaker), folder, lists, length_of)
        if is_listed and not _entries(items):
            error = InputError(f"{folder.root}: found no list of transcripts for --text-column")
            raise lists.errors[0] if lists.errors else error
        items = _valid(items, folder, lists)
        items += _unclaimed(folder, items)
        items += [_as_synthetic(audio, folder) for audio in sorted(folder.imitations)]
    elif not (items := lists.read(path.absolute())) and lists.errors:
        raise lists.errors[0]
    items = with_speakers(items, folder)
    if choice.speaker is not None:
        items = of_speaker(items, folder, choice.speaker)
    items, tags = _untagged(_without_synthetic(items, folder))
    items = with_parts_joined(items, can_cut=narrations)
    results = sorted(_checked(items, folder, length_of), key=lambda result: result.name)
    recordings = tuple(result for result in results if isinstance(result, Recording))
    speakers = {entry.audio: entry.speaker for entry in _entries(items) if entry.text}
    wholes, long = (
        split_narrations(recordings, _entries(items), lists) if narrations else (recordings, ())
    )
    return Corpus(
        folder.root,
        wholes,
        tuple(result for result in results if isinstance(result, Rejection)),
        _credit(folder),
        origins=tuple(_origins(_entries(items), folder)),
        speakers=_counted(speakers[recording.audio] for recording in recordings),
        tags=_counted(tags),
        narrations=long,
        files=frozenset(_files(_entries(items))),
    )


def _files(entries: Iterable[Entry]) -> Iterator[Path]:
    for entry in entries:
        if entry.source:
            yield entry.audio
            yield Path(entry.source.path) if isinstance(entry.source, Listing) else entry.source


def _entries(items: Iterable[Item]) -> list[Entry]:
    return [item for item in items if isinstance(item, Entry)]


def _counted(names: Iterable[str]) -> tuple[tuple[str, int], ...]:
    return tuple(Counter(filter(None, names)).most_common())


def _transcripts(folder: Folder, lists: ListReader, *, is_listed: bool) -> list[Item]:
    """What the lists say and, for recordings that they leave out, what files of their name say.

    ``is_listed`` means that the user has named a column, and so expects a list to be used.
    """
    standard = lists.standard()
    is_standard = bool(_entries(standard))
    items = standard if is_standard else lists.others() or standard
    if is_listed and not _entries(items):
        return []
    sidecars = list(layouts.read_sidecars(folder))
    # Where both speak of a recording, a standard list wins unless it says far less.
    in_list, beside = _overlap(items, sidecars), _overlap(sidecars, items)
    if not is_listed and letters(beside) > (2 if is_standard else 0.5) * letters(in_list):
        items = sidecars
    elif listed := {stem_key(entry.audio) for entry in _entries(items)}:
        items += [entry for entry in _entries(sidecars) if stem_key(entry.audio) not in listed]
    else:
        items = sidecars or items
    return items


def _valid(items: Sequence[Item], folder: Folder, lists: ListReader) -> list[Item]:
    """Refuse a corpus with no transcript, and fault the clips that are not validated."""
    invalid = {entry.audio: entry for entry in lists.unvalidated()}
    if lists.errors and not (_entries(items) or invalid):
        raise lists.errors[0]
    if not (items or invalid):
        raise InputError(f"{folder.root}: found no transcripts; {_remedy(folder, lists)}")
    valid = [item for item in items if isinstance(item, Rejection) or item.audio not in invalid]
    return [*valid, *invalid.values()]


def _remedy(folder: Folder, lists: ListReader) -> str:
    """How to give a folder's recordings their transcripts."""
    for path, script in lists.scripts().items():
        if script.has_ids:
            return (
                f"no id in {folder.relative(path)}, such as {script.prompts[0].name!r}, names an "
                "audio file, and only a recording of over a minute is searched for a whole script"
            )
    return "add a metadata.csv of id|text lines, or a .txt file beside each recording"


def _without_synthetic(items: Sequence[Item], folder: Folder) -> Sequence[Item]:
    """Fault our own speech, unless there is so much of it that it must be meant."""
    audio = {entry.audio for entry in _entries(items) if entry.text}
    synthetic = set(filter(is_synthetic, audio))
    if 2 * len(synthetic) > len(audio):
        share = f"{len(synthetic)} of its {len(audio)} audio files"
        message = f"{folder.root}: {share} are synthetic speech from unitsel, and are used"
        warnings.warn(message, UnitselWarning, stacklevel=3)
        return items
    return [
        _as_synthetic(item.audio, folder)
        if isinstance(item, Entry) and item.audio in synthetic
        else item
        for item in items
    ]


def _as_synthetic(audio: Path, folder: Folder) -> Entry:
    return Entry(audio, "", f"synthetic speech from unitsel ({folder.relative(audio)})")


def _untagged(items: Iterable[Item]) -> tuple[list[Item], list[str]]:
    """The items without the tags in their transcripts, and those tags."""
    kept, tags = [], []
    for item in items:
        if isinstance(item, Entry) and item.text:
            text, found = without_tags(item.text)
            item = replace(item, text=text, fault="" if text else "no transcript (only tags)")
            tags += found
        kept.append(item)
    return kept, tags


def _origins(entries: Iterable[Entry], folder: Folder) -> Iterator[Origin]:
    """Each list that is used, which is hereby accepted, and the first file of each other kind."""
    firsts: dict[StrPath, Entry] = {}
    for entry in entries:
        if entry.text and entry.source:
            key = entry.source.path if isinstance(entry.source, Listing) else _kind(entry)
            firsts.setdefault(key, entry)
    for entry in firsts.values():
        if isinstance(entry.source, Listing):
            entry.source.accept()
            file, columns = Path(entry.source.path), entry.source.columns
        else:
            file, columns = Path(entry.source or ""), _kind(entry)
        yield Origin(folder.relative(file), columns, folder.relative(entry.audio), entry.text)


def _kind(entry: Entry) -> str:
    if entry.book:
        return "one text for all the chapters"
    return "cues" if entry.cues else "a file for each recording"


def _overlap(items: Iterable[Item], others: Iterable[Item]) -> list[Entry]:
    audio = {entry.audio for entry in _entries(others) if entry.text}
    return [entry for entry in _entries(items) if entry.audio in audio]


def _unclaimed(folder: Folder, items: Sequence[Item]) -> list[Entry]:
    """Audio with no transcript of its own. ``a1_take2`` and ``a1 (2)`` share that of ``a1``.

    A second microphone's copy of a recording is no recording of its own, and is not counted.
    """
    claimed = {entry.audio for entry in _entries(items)}
    by_stem = {stem_key(entry.audio): entry for entry in _entries(items) if entry.text}
    entries = []
    for audio in folder.audio:
        if audio in claimed or folder.is_other_microphone(audio):
            continue
        if twin := by_stem.get(stem_key(audio)):
            reason = f"duplicate id: the transcript went to {folder.relative(twin.audio)}"
            entries.append(Entry(audio, "", reason))
        elif first_take := by_stem.get(re.sub(_TAKE, "", stem_key(audio))):
            entries.append(replace(first_take, audio=audio))
        else:
            entries.append(Entry(audio, "", NO_TRANSCRIPT))
    return entries


def _checked(
    items: Sequence[Item], folder: Folder, length_of: Probe
) -> Iterator[Recording | Rejection]:
    names = _names(list({e.audio: None for e in _entries(items) if e.text}), folder)
    seen = set()
    for item in items:
        if isinstance(item, Rejection):
            yield item
        elif item.fault:
            yield Rejection(names.get(item.audio, printable(item.audio.stem)), item.fault)
        elif item.audio in seen:
            yield Rejection(names[item.audio], "duplicate id: an earlier row names the same audio")
        else:
            seen.add(item.audio)
            try:
                yield Recording(names[item.audio], item.audio, item.text, *length_of(item.audio))
            except AudioError as error:
                yield Rejection(names[item.audio], error.reason)


def _names(files: Sequence[Path], folder: Folder) -> dict[Path, str]:
    """Name each file by its stem or, where stems repeat, by its folders too: ``day1-001``."""
    counts = Counter(map(stem_key, files))
    names: dict[Path, str] = {}
    taken: set[str] = set()
    for path in sorted(files, key=lambda path: counts[stem_key(path)] > 1):
        unique = counts[stem_key(path)] == 1
        name = printable(path.stem) if unique else folder.relative(path.with_suffix(""))
        names[path] = plain_name(name, taken)
    return names


def _credit(folder: Folder) -> str:
    """All the notices that are nearest the top, such as a licence and the speaker's consent."""
    texts = defaultdict(list)
    for path in sorted(own for own in folder.others if own.stem.lower() in _CREDIT_FILES):
        is_transcript = any(audio.with_suffix(path.suffix) == path for audio in folder.audio)
        if path.is_file() and not is_transcript:
            with suppress(InputError):  # A licence in PDF is no reason to refuse the recordings.
                text = read_text(path).strip()
                texts[len(path.parts)].append(text)
    return joint_credit(texts[min(texts)]) if texts else ""
