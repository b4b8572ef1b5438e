"""The layouts of corpora, and the choice among them.

A layout is a module whose ``read(search)`` gives an ``Entry`` for each transcript that it can pair
with audio, a ``Rejection`` for each that it cannot, and nothing for a folder of another layout.
To add one, write its module and put it in ``_READERS``.
"""

import re
import warnings
from collections.abc import Sequence
from functools import reduce

from unitsel.errors import ConfigError, UnitselWarning
from unitsel.formats.cells import is_label, is_numeric, is_prose
from unitsel.formats.lists import LAYOUTS as LIST_LAYOUTS
from voicebuild.corpus.layouts import book, common_voice, cues, files, kaldi, lists
from voicebuild.corpus.layouts.search import Entry, Item, Search, entries, with_entries

# In order of precedence, each with the names by which --layout asks for it.
_READERS = {
    lists.read_standard: LIST_LAYOUTS,
    files.read: ["files"],
    kaldi.read: ["kaldi"],
    common_voice.read: ["common-voice"],
    lists.read: LIST_LAYOUTS,
    cues.read: ["cues"],
}
LAYOUTS = sorted({"book"}.union(*_READERS.values()))


def read_layouts(search: Search) -> list[Item]:
    """Give each recording the text of the first layout that has one."""
    if (name := search.choice.layout) not in (None, *LAYOUTS):
        raise ConfigError(f"a corpus has no layout {name!r}; choose from {', '.join(LAYOUTS)}")
    readings: list[list[Item]] = []
    for read in (read for read, names in _READERS.items() if name in (None, *names)):
        if read != lists.read or not any(map(_is_listed, readings)):
            readings.append(read(search))
    if search.choice.text_column is None:
        readings.sort(key=_are_facts)
    else:
        readings.sort(key=_is_listed, reverse=True)
    ruling = [entry for found in readings for entry in entries(found) if entry.overrules]
    items = with_entries(reduce(_completed, readings, list[Item]()), ruling)
    return book.with_book(items, search) if name in (None, "book", *LIST_LAYOUTS) else items


def _is_listed(items: Sequence[Item]) -> bool:
    return any(entry.source.is_list for entry in entries(items))


def _are_facts(items: Sequence[Item]) -> bool:
    """Speakers, durations or moods may pass for transcripts. A recording's own word is meant."""
    texts = [entry.text for entry in entries(items) if entry.text]
    return not is_prose(texts) and (_is_listed(items) or is_label(texts) or is_numeric(texts))


def _completed(items: list[Item], later: list[Item]) -> list[Item]:
    """Add what a later layout says of the recordings that have nothing, or an unusable file."""
    if not entries(items):
        return later if entries(later) or not items else items
    _warn_of_rival(items, later)
    own = {entry.audio for entry in entries(later)}
    new = own - {entry.audio for entry in entries(items) if entry.text or entry.source.is_list}
    if not new or (_is_listed(later) and 2 * len(new) <= len(own)):
        return items  # A list that mostly repeats what is known is an old script, or notes.
    return with_entries(items, [x for x in later if not isinstance(x, Entry) or x.audio in new])


def _warn_of_rival(items: Sequence[Item], later: Sequence[Item]) -> None:
    """Where two layouts mostly disagree, only the user knows which is stale."""
    if _is_listed(later) and _are_facts(later) and not _are_facts(items):
        return
    known = {entry.audio: entry for entry in entries(items) if entry.text and not entry.span}
    wholes = (x for x in entries(later) if x.text and x.source.has_ids and not x.span)
    pairs = [(known[entry.audio], entry) for entry in wholes if entry.audio in known]
    rivals = [pair for pair in pairs if len({re.sub(r"\W", "", x.text.lower()) for x in pair}) > 1]
    if 2 * len(rivals) > len(pairs):
        used, other = (entry.source for entry in rivals[0])
        message = f"{other.path} disagrees with {used.path}, which is used"
        warnings.warn(
            f"{message}; remove the wrong one, or name a --layout", UnitselWarning, stacklevel=2
        )
