"""A list whose ids name the recordings: Festvox, LJSpeech, JSON lines or any other spreadsheet."""

import re
from collections.abc import Container, Iterator
from functools import partial
from pathlib import Path

from unitsel.errors import InputError
from unitsel.formats.lists.source import Misfit
from unitsel.formats.lists.spans import Span
from unitsel.formats.transcripts import Evidence, Listing, read_listing, without_audio_suffix
from unitsel.recordings import STANDARD_LISTS
from voicebuild.corpus.folder import stem_key
from voicebuild.corpus.layouts.files import text_key
from voicebuild.corpus.layouts.search import NOT_TRANSCRIPTS, Entry, Item, Search, entries
from voicebuild.corpus.records import NO_AUDIO, Rejection

_LISTS = r"[^.]+|.+\.([tcp]sv|data|txt|list|json|jsonl|ndjson|md|xlsx|xlsm)"
_SLACK_SECONDS = 0.25  # A span that leaves out no more of a recording is all of it.


def read_standard(search: Search) -> list[Item]:
    """Every list that has a standard name, but only one for a folder."""
    paths = [path for name in STANDARD_LISTS for path in search.files(Path(name).name)]
    firsts = sorted({list_home(path): path for path in reversed(paths)}.values())
    try:
        return [item for path in firsts for item in paired(read_list(path, search), search)]
    except Misfit:  # The layout that the user has named may be another list's.
        return []


def read(search: Search) -> list[Item]:
    """Lists of any name, the wordiest first. One that mostly repeats another is passed over."""
    if search.only:
        return list(paired(read_list(search.only, search), search))
    lists = []
    for path in candidates(search):
        try:
            lists.append(list(paired(read_list(path, search), search)))
        except InputError as error:
            if path.suffix:  # A file with none is more likely a program than a broken list.
                search.errors[path] = error
    items: list[Item] = []
    covered: set[tuple[Path, Span | None]] = set()
    for found in sorted(filter(_letters, lists), key=_letters, reverse=True):
        audio = {(entry.audio, entry.span) for entry in entries(found) if entry.text}
        if 2 * len(audio - covered) > len(audio):
            items += found
            covered |= audio
    return items


def candidates(search: Search, pattern: str = _LISTS, namesakes: Container[str] = ()) -> list[Path]:
    """A file with a recording's name is about that one alone, but for those of ``namesakes``."""
    return [
        path
        for path in search.files(pattern)
        if stem_key(path) in namesakes or not search.folder.has_audio(text_key(path, search.folder))
        if not re.match(NOT_TRANSCRIPTS, path.name)
    ]


def list_home(path: Path) -> Path:
    """The folder that a list describes. Festvox keeps its list in ``etc``."""
    return path.parent.parent if path.parent.name == "etc" else path.parent


def read_list(path: Path, search: Search) -> Listing:
    """Read a list, with the recordings and the lexicon to tell its columns by."""
    find = partial(search.folder.find_audio, near=list_home(path))
    evidence = Evidence(
        search.folder.has_audio,
        lambda name: search.seconds(find(without_audio_suffix(name))),
        search.frontend,
    )
    return read_listing(path, search.choice, evidence, timed=True)


def paired(listing: Listing, search: Search) -> Iterator[Item]:
    """An item for each row of a list."""
    path, wanted = Path(listing.path), search.choice.speaker
    if listing.refusal and not listing.prompts:
        search.errors[path] = InputError(f"{path}: {listing.refusal}")
    find = partial(search.folder.find_audio, near=list_home(path))
    file = search.folder.relative(path)
    by_number = search.folder.by_number([p.name for p in listing.prompts if listing.has_ids])
    for row in listing.prompts:
        # Speakers who share ids keep their recordings in folders of their own.
        audio = find(f"{row.speaker}/{row.name}" if wanted and row.speaker else row.name)
        if not (audio := audio or by_number.get(row.name)):
            if search.may_want(row.speaker):
                yield Rejection(row.name, f"{NO_AUDIO} ({file}, line {row.line})")
        elif not (span := row.span and _part(row.span, search.seconds(audio))):
            yield Entry(audio, row.text, listing, row.speaker)
        elif span[0] < search.seconds(audio):
            yield Entry(audio, row.text, listing, row.speaker, span)
        else:
            fault = f"it starts at {span[0]:g} s, past the audio's end ({file}, line {row.line})"
            yield Entry(audio, "", listing, row.speaker, fault=fault)
    for line, reason, name in listing.bad:
        fault = f"{reason} ({file}, line {line})"
        if name and (audio := find(name)):
            yield Entry(audio, "", listing, wanted or "", fault=fault)
        else:
            yield Rejection(name[:60] or f"line {line}", fault)


def _part(span: Span, seconds: float) -> Span | None:
    """None for a span as long as its recording, which only tells where that was cut from."""
    start, end = span
    is_all = start <= _SLACK_SECONDS and end >= seconds + start
    return None if not seconds or is_all or abs(end - start - seconds) <= _SLACK_SECONDS else span


def _letters(items: list[Item]) -> int:
    return sum(map(str.isalpha, "".join({entry.text for entry in entries(items)})))
