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
from unitsel.formats.cells import is_audio
from unitsel.formats.transcripts import Choice, Listing, Origin
from unitsel.store.credit import joint_credit
from unitsel.text.frontend import Frontend
from unitsel.textfile import read_text
from voicebuild.corpus.audio import MOST_SECONDS, AudioError, probe
from voicebuild.corpus.folder import Folder, is_synthetic, plain_name, printable, stem_key
from voicebuild.corpus.layouts import book, kaldi, lists, read_layouts
from voicebuild.corpus.layouts.search import Entry, Item, Search, entries, with_entries
from voicebuild.corpus.narrations import MOST_LONG_SECONDS, split_narrations
from voicebuild.corpus.records import NO_TRANSCRIPT, Corpus, Recording, Rejection
from voicebuild.corpus.speakers import with_speakers
from voicebuild.corpus.tags import without_tags

_CREDIT_FILES = ("copying", "license", "licence", "copyright", "credits")
_ARCHIVES = (".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz", ".7z")
_TAKE = r"[ _.-]*take[ _-]?\d+$| ?\(\d+\)$"
_ONLY_A_PART = "its text is for a part of it; cut the corpus with `voicebuild segment`"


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
        choice: The layout, the text's column and the speaker, where the user has named them.
        frontend: Its lexicon helps to tell a list's text from its other columns.
        narrations: Whether to keep long recordings and cues too, for them to be cut.

    Raises:
        InputError: There is no audio or no transcript at all, or which is the text is in doubt.
    """
    path, choice = Path(path), choice or Choice()
    if not path.exists():
        raise InputError(f"{path}: no such corpus; name a folder of recordings and transcripts")
    if path.is_file() and is_audio(path.name):
        raise InputError(f"{path}: this is one recording; name the folder that holds them all")
    if path.is_file() and path.suffix.lower() in _ARCHIVES:
        raise InputError(f"{path}: this is an archive; unpack it and name its folder")
    only = None if path.is_dir() else path.absolute()
    folder = Folder(lists.list_home(only) if only else path, recorded_first=True)
    if not folder.audio:
        folder.set_audio(kaldi.audio_elsewhere(folder))
    if not folder.audio:
        raise InputError(f"{folder.root}: found no audio files (such as WAV, FLAC, MP3 or M4A)")
    length_of = partial(probe, most_seconds=MOST_LONG_SECONDS if narrations else MOST_SECONDS)
    search = Search(
        folder, choice, (lambda: frontend) if frontend else None, cache(length_of), only
    )
    items = read_layouts(search)
    kinds = {entry.source.layout for entry in entries(items)}
    is_unheeded = kinds == {"files"} and choice.text_column is not None
    if is_unheeded or (not kinds and (search.errors or not (items or only))):
        raise next(iter(search.errors.values()), None) or _no_transcripts(search)
    if not only:
        items += _unclaimed(search, items)
    items = with_speakers(items, folder, choice.speaker)
    items, tags = _untagged(_without_synthetic(items, folder))
    recordings, rejected = _checked(items, search, can_cut=narrations)
    used = [entry for entry in entries(items) if entry.text]
    files = {Path(path) for entry in used for path in (entry.audio, entry.source.path)}
    wholes, long = split_narrations(recordings, search) if narrations else (tuple(recordings), ())
    speakers = (Counter(x.speaker for x in own).most_common()[0][0] for own in recordings.values())
    return Corpus(
        folder.root,
        tuple(sorted(wholes, key=lambda recording: recording.name)),
        tuple(sorted(rejected, key=lambda rejection: rejection.name)),
        _credit(folder),
        origins=tuple(_origins(used, folder)),
        speakers=tuple(Counter(filter(None, speakers)).most_common()),
        tags=tuple(Counter(tags).most_common()),
        narrations=long,
        files=frozenset(files.union(search.files(kaldi.TABLES))),
    )


def _no_transcripts(search: Search) -> InputError:
    """Say how to give a folder's recordings their transcripts."""
    root, choice = search.folder.root, search.choice
    if choice.layout:
        return InputError(f"{root}: found no transcripts for --layout {choice.layout}")
    if choice.text_column is not None:
        return InputError(f"{root}: found no list of transcripts for --text-column")
    remedy = "add a metadata.csv of id|text lines, or a .txt file beside each recording"
    for path in lists.candidates(search):
        if path.suffix and (script := book.script(path, search)) and script.has_ids:
            remedy = (
                f"no id in {search.folder.relative(path)}, such as {script.prompts[0].name!r}, "
                "names an audio file, and only a recording of over a minute is searched for a "
                "whole script"
            )
    return InputError(f"{root}: found no transcripts; {remedy}")


def _unclaimed(search: Search, items: Sequence[Item]) -> list[Entry]:
    """Audio with no transcript of its own. ``a1_take2`` and ``a1 (2)`` share that of ``a1``.

    A second microphone's copy of a recording is no recording of its own, and is not counted.
    """
    folder, claimed = search.folder, {entry.audio for entry in entries(items)}
    by_stem = {stem_key(entry.audio): entry for entry in entries(items) if entry.text}
    found = [_as_synthetic(audio, folder) for audio in sorted(folder.imitations)]
    for audio in folder.audio:
        if audio in claimed or folder.is_other_microphone(audio):
            continue
        if twin := by_stem.get(stem_key(audio)):
            reason = f"duplicate id: the transcript went to {folder.relative(twin.audio)}"
            found.append(Entry(audio, "", twin.source, fault=reason))
        elif (first := by_stem.get(re.sub(_TAKE, "", stem_key(audio)))) and not first.span:
            found.append(replace(first, audio=audio))
        else:
            found.append(Entry(audio, "", Listing(audio), fault=NO_TRANSCRIPT))
    for error in search.errors.values() if any(x.fault == NO_TRANSCRIPT for x in found) else ():
        warnings.warn(f"passed over {error}", UnitselWarning, stacklevel=3)
    return found


def _without_synthetic(items: Sequence[Item], folder: Folder) -> list[Item]:
    """Fault our own speech, unless there is so much of it that it must be meant."""
    audio = {entry.audio for entry in entries(items) if entry.text}
    synthetic = set(filter(is_synthetic, audio))
    if 2 * len(synthetic) > len(audio):
        share = f"{len(synthetic)} of its {len(audio)} audio files"
        message = f"{folder.root}: {share} are synthetic speech from unitsel, and are used"
        warnings.warn(message, UnitselWarning, stacklevel=3)
        return list(items)
    return with_entries(items, [_as_synthetic(audio, folder) for audio in sorted(synthetic)])


def _as_synthetic(audio: Path, folder: Folder) -> Entry:
    fault = f"synthetic speech from unitsel ({folder.relative(audio)})"
    return Entry(audio, "", Listing(audio), fault=fault)


def _untagged(items: Iterable[Item]) -> tuple[list[Item], list[str]]:
    """The items without the tags in their transcripts, and the tags. Cues lose theirs later."""
    kept, tags = [], []
    for item in items:
        if isinstance(item, Entry) and item.text:
            text, found = without_tags(item.text)
            tags += found
            if not item.span:
                item = replace(item, text=text, fault="" if text else "no transcript (only tags)")
        kept.append(item)
    return kept, tags


def _origins(found: Iterable[Entry], folder: Folder) -> Iterator[Origin]:
    """Each list that is used, which is hereby accepted, and the first file of each other kind."""
    firsts: dict[StrPath, Entry] = {}
    for entry in found:
        firsts.setdefault(entry.source.path if entry.source.is_list else entry.source.layout, entry)
    for entry in firsts.values():
        source, audio = entry.source.accept(), folder.relative(entry.audio)
        file = folder.relative(Path(source.path))
        yield Origin(file, source.columns, audio, entry.text, source.layout)


def _checked(
    items: Sequence[Item], search: Search, *, can_cut: bool
) -> tuple[dict[Recording, list[Entry]], list[Rejection]]:
    """Each channel that has a transcript and can be read, with its entries; and all the rest."""
    tracks: defaultdict[tuple[Path, int | None], list[Entry]] = defaultdict(list)
    for entry in (entry for entry in entries(items) if entry.text):
        tracks[entry.audio, entry.channel].append(entry)
    names = _names([audio for audio, _ in tracks], search.folder)
    name_of = dict(zip((audio for audio, _ in tracks), names, strict=True))
    rejected = [item for item in items if isinstance(item, Rejection)]
    for entry in (entry for entry in entries(items) if entry.fault):
        name = name_of.get(entry.audio, printable(entry.audio.stem))
        rejected.append(Rejection(name, entry.fault))
    recordings = {}
    for name, ((audio, channel), found) in zip(names, tracks.items(), strict=True):
        own = [entry for entry in found if entry.span] if found[0].span else found[:1]
        duplicate = Rejection(name, "duplicate id: an earlier row names the same audio")
        rejected += [duplicate] * (len(found) - len(own))
        if not can_cut and (own[0].span or own[0].book):
            rejected += [Rejection(name, _ONLY_A_PART)] * len(own)
            continue
        try:
            text = " ".join(entry.text for entry in own)
            recordings[Recording(name, audio, text, *search.probe(audio), channel=channel)] = own
        except AudioError as error:
            rejected.append(Rejection(name, error.reason))
    return recordings, rejected


def _names(files: Sequence[Path], folder: Folder) -> list[str]:
    """Name each file by its stem or, where stems repeat, by its folders too: ``day1-001``."""
    counts, names, taken = Counter(map(stem_key, files)), [""] * len(files), set[str]()
    for at, path in sorted(enumerate(files), key=lambda pair: counts[stem_key(pair[1])] > 1):
        unique = counts[stem_key(path)] == 1
        name = printable(path.stem) if unique else folder.relative(path.with_suffix(""))
        names[at] = plain_name(name, taken)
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
