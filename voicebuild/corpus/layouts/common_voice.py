"""Common Voice, whose listeners sort the clips into validated, invalidated and other ones.

Its lists are tab-separated, with a header, and may have millions of rows. So they are streamed.
"""

from dataclasses import replace
from pathlib import Path

from unitsel.errors import InputError
from unitsel.formats.lists.loose import unquoted
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import Row, Table
from unitsel.formats.transcripts import Evidence, Listing, listing_of
from unitsel.textfile import stream_lines, stream_text
from voicebuild.corpus.layouts.lists import paired, read_list
from voicebuild.corpus.layouts.search import Item, Search, distinct, entries

_FAULTS = {
    "invalidated.tsv": "voted down by listeners (invalidated.tsv)",
    "other.tsv": "not yet validated by listeners (name other.tsv as the corpus to use it)",
}
_MOST_MISSING = 10_000  # Rows whose clip is not there. Beyond these they are only counted.


def read(search: Search) -> list[Item]:
    """The first list that has a clip decides. One that the user has named is taken as valid."""
    paths = search.files(r"(in)?validated\.tsv") + search.files(r"(train|dev|test|other)\.tsv")
    listings: dict[Path, Listing] = {}
    for path in paths:
        try:
            if listing := _streamed(path, search):
                listings[path] = listing
            elif listings or any("validated" in each.name for each in paths):
                listings[path] = read_list(path, search)
        except InputError as error:
            search.errors[path] = error
    items: list[Item] = []
    for path, listing in listings.items():
        found = list(paired(listing, search))
        if not search.only and (fault := _FAULTS.get(path.name)):
            found = [replace(x, text="", fault=fault, overrules=True) for x in entries(found)]
        items += found
    return distinct(items)


def _streamed(path: Path, search: Search) -> Listing | None:
    """The rows of the clips that are at hand, or None unless the header is Common Voice's."""
    rows: list[Row] = []
    missing = 0
    with path.open("rb") as file:
        lines = stream_lines(stream_text(file, str(path)))
        headings = next(lines, (0, ""))[1].split("\t")
        if not {"path", "sentence", "up_votes"} <= set(headings):
            return None
        clip = headings.index("path")
        for number, line in lines:
            cells = line.split("\t")
            is_at_hand = search.folder.has_audio("".join(cells[clip : clip + 1]))
            missing += not is_at_hand
            if is_at_hand or missing <= _MOST_MISSING:
                rows.append((number, [unquoted(cell) if '"' in cell else cell for cell in cells]))
    many = f"{missing:,} of its clips are missing; only the first {_MOST_MISSING:,} are counted"
    table = Table(rows, headings, cautions=[many] if missing > _MOST_MISSING else [])
    return listing_of(Source(path, search.choice, Evidence()), "common-voice", table)
