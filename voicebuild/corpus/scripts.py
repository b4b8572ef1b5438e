"""Writing a recording script. One with recordings is a corpus's list, and only grows."""

import codecs
import warnings
from collections.abc import Mapping
from difflib import SequenceMatcher
from itertools import chain, count
from pathlib import Path

from unitsel.errors import InputError, UnitselWarning
from unitsel.files import replacing
from unitsel.formats.cells import is_audio
from unitsel.formats.transcripts import Choice, Evidence, format_rows, read_listing, write_prompts
from unitsel.manifest import keeping_changes
from unitsel.outputs import SYNTHETIC, holds
from unitsel.recordings import ids_in_bytes
from unitsel.textfile import read_text
from voicebuild.corpus.folder import folded, stem_key

_LEAST_LIKENESS = 0.7  # A line that has its id and this much of its text has only been corrected.


def read_script(path: Path) -> dict[str, str]:
    """The texts of a list by id, or none if there is no such list at the path."""
    try:
        listing = read_listing(path, Choice(), Evidence()) if path.is_file() else None
    except InputError:
        return {}
    return {row.name: row.text for row in listing.prompts} if listing and listing.has_ids else {}


def write_script(path: Path, texts: Mapping[str, str]) -> None:
    """Write ``id<TAB>text`` lines, or add those that a script with recordings lacks."""
    old = read_script(path)
    recorded = _recorded(path.parent) if path.is_file() else set()
    if recorded and not old and ids_in_bytes(path, recorded):
        read_text(path)  # It seems to have recordings, so an unknown encoding is an error.
    if recorded.isdisjoint(map(folded, old)):
        with keeping_changes(path) as draft:
            write_prompts(draft, texts)
        return
    added = _additions(old, texts, recorded)
    if added:
        extend_script(path, old, added)
    message = f"{path} has recordings, so its {len(old)} lines stay, and {len(added)} were added"
    warnings.warn(message, UnitselWarning, stacklevel=2)


def _recorded(folder: Path) -> set[str]:
    """The ids of the recordings in a folder, or in one just below it."""
    paths = chain(folder.glob("*"), folder.glob("*/*"))
    return {stem_key(p) for p in paths if is_audio(p.name) and not holds(p, SYNTHETIC)}


def _additions(
    old: Mapping[str, str], texts: Mapping[str, str], recorded: set[str]
) -> dict[str, str]:
    """The sentences that a script lacks, under ids that no line and no recording has."""
    taken, present, added = recorded | set(map(folded, old)), set(old.values()), {}
    for name, written in texts.items():
        text = " ".join(written.split())
        likeness = SequenceMatcher(None, old.get(name, ""), text, autojunk=False).ratio()
        if text not in present and likeness < _LEAST_LIKENESS:
            names = chain([name], (f"{name}-{number}" for number in count(2)))
            free = next(each for each in names if folded(each) not in taken)
            taken.add(folded(free))
            added[free] = text
    return added


def extend_script(path: Path, old: Mapping[str, str], added: Mapping[str, str]) -> None:
    """Add lines to the ``old`` ones. Another encoding becomes UTF-8, marked as such."""
    content, text = path.read_bytes(), read_text(path)
    newline = "\r\n" if b"\r" in content else "\n"
    is_plain = content.isascii() and b"\0" not in content
    is_plain = is_plain or content.replace(b"\r", b"") == text.encode()
    if text and not text.endswith("\n"):
        text += "\n"
    whole = (text + format_rows(added.items())).replace("\n", newline).encode()
    with replacing(path) as scratch:
        scratch.write_bytes(whole if is_plain else codecs.BOM_UTF8 + whole)
        if read_script(scratch) != {**old, **added}:
            raise InputError(
                f"{path}: it has recordings, but lines of id<TAB>text cannot be added to it; "
                "save it in that form, or choose another output"
            )
