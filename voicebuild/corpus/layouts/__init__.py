"""The layouts of corpora, and the choice among them.

A layout is a module whose ``read(search)`` gives an ``Entry`` for each transcript that it can pair
with audio, a ``Rejection`` for each that it cannot, and nothing for a folder of another layout.
To add one, write its module and put it in ``_READERS``.
"""

from collections.abc import Sequence
from functools import reduce

from unitsel.errors import ConfigError
from unitsel.formats.cells import is_prose
from unitsel.formats.lists import LAYOUTS as LIST_LAYOUTS
from voicebuild.corpus.layouts import book, common_voice, cues, files, kaldi, lists
from voicebuild.corpus.layouts.search import Entry, Item, Search, entries

# In order of precedence, each with the names by which --layout asks for it.
_READERS = {
    lists.read_standard: LIST_LAYOUTS,
    kaldi.read: ["kaldi"],
    common_voice.read: ["common-voice"],
    files.read: ["files"],
    lists.read: LIST_LAYOUTS,
    cues.read: ["cues"],
}
LAYOUTS = sorted({"book"}.union(*_READERS.values()))


def read_layouts(search: Search) -> list[Item]:
    """Give each recording the text of the first layout that has one. One kind of list counts."""
    if (name := search.choice.layout) not in (None, *LAYOUTS):
        raise ConfigError(f"a corpus has no layout {name!r}; choose from {', '.join(LAYOUTS)}")
    readings: list[list[Item]] = []
    for read in (read for read, names in _READERS.items() if name in (None, *names)):
        if read in (files.read, cues.read) or not any(map(_is_listed, readings)):
            readings.append(read(search))
    if search.choice.text_column is None:
        # A table of speakers or durations may pass for transcripts, so prose comes first.
        readings.sort(key=lambda found: not is_prose([x.text for x in entries(found) if x.text]))
    else:
        readings.sort(key=_is_listed, reverse=True)
    items: list[Item] = reduce(_completed, readings, [])
    return book.with_book(items, search) if name in (None, "book", *LIST_LAYOUTS) else items


def _is_listed(items: Sequence[Item]) -> bool:
    return any(entry.source.is_list for entry in entries(items))


def _completed(items: list[Item], later: list[Item]) -> list[Item]:
    """Add what a later layout says of the recordings that have nothing, or an unusable file."""
    if not entries(items):
        return later if entries(later) or not items else items
    own = {entry.audio for entry in entries(later)}
    new = own - {entry.audio for entry in entries(items) if entry.text or entry.source.is_list}
    if not new or (_is_listed(later) and 2 * len(new) <= len(own)):
        return items  # A list that mostly repeats what is known is an old script, or notes.
    kept = [item for item in items if not isinstance(item, Entry) or item.audio not in new]
    return kept + [item for item in later if not isinstance(item, Entry) or item.audio in new]
