"""The layouts of corpora, and the choice among them.

A layout is a module whose ``read(search)`` gives an ``Entry`` for each transcript that it can pair
with audio, a ``Rejection`` for each that it cannot, and nothing for a folder of another layout.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from unitsel.errors import ConfigError
from unitsel.formats.cells import is_prose
from unitsel.formats.lists import LAYOUTS as LIST_LAYOUTS
from voicebuild.corpus.layouts import book, common_voice, cues, files, kaldi, lists
from voicebuild.corpus.layouts.search import Entry, Item, Search, entries

# A corpus has one of these, the first that has any entry: a published layout or a list of any name.
_PUBLISHED = {"": lists.read_standard, "kaldi": kaldi.read, "common-voice": common_voice.read}
# These serve each recording that has no transcript yet.
_BESIDE = {"files": files.read, "cues": cues.read}
LAYOUTS = list(dict.fromkeys(filter(None, [*_PUBLISHED, *_BESIDE, "book", *LIST_LAYOUTS])))


def read_layouts(search: Search) -> list[Item]:
    """What the layout that the user has named says, or else what the first to know a recording does.

    A table of speakers or durations may pass for transcripts, so those that are prose come first.
    """
    if (name := search.choice.layout) not in (None, *LAYOUTS):
        raise ConfigError(f"a corpus has no layout {name!r}; choose from {', '.join(LAYOUTS)}")
    items: list[Item] = []
    readings = [found for found in _readings(search, name) if found]
    for found in sorted(readings, key=lambda found: not is_prose(_texts(found))):
        items = _completed(items, found)
    return book.with_book(items, search) if name in (None, "book") else items


def _readings(search: Search, name: str | None) -> Iterator[list[Item]]:
    """In order of precedence."""
    if name:
        named = (_PUBLISHED | _BESIDE).get(name, lambda _: [])(search)
        yield named or (lists.read_standard(search) or lists.read(search)) * (name in LIST_LAYOUTS)
        return
    published = next(filter(entries, (read(search) for read in _PUBLISHED.values())), [])
    listed = published or lists.read(search) or lists.read_standard(search)
    if published or search.choice.text_column is not None:
        yield listed
    if entries(listed) or search.choice.text_column is None:
        yield files.read(search)
    if not published and search.choice.text_column is None:
        yield listed
    yield cues.read(search)


def _completed(items: Sequence[Item], later: Sequence[Item]) -> list[Item]:
    """Add a later reading's word on the recordings that have none yet, or only an unusable file."""
    settled = {entry.audio for entry in entries(items) if entry.text or entry.source.is_list}
    own = {entry.audio for entry in entries(later)}
    if not entries(items):
        return list(later if own or not items else items)
    if not own - settled or (
        entries(later)[0].source.is_list and len(own - settled) <= len(own) / 2
    ):
        return list(items)  # A list that mostly repeats what is known is an old script, or notes.
    replaced = {entry.audio for entry in entries(later) if entry.text} - settled
    kept = [item for item in items if not isinstance(item, Entry) or item.audio not in replaced]
    known: set[Path] = {entry.audio for entry in entries(kept)}
    return kept + [item for item in later if not isinstance(item, Entry) or item.audio not in known]


def _texts(items: Sequence[Item]) -> list[str]:
    return [entry.text for entry in entries(items) if entry.text]
