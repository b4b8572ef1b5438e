"""Databaker's Mandarin lists, as in BZNSYP: an id and a text, and on the next line its pinyin."""

import re

from unitsel.formats.cells import UNSPACED, Values, mostly
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import SAMPLE_ROWS, Table

_PINYIN = r"\s*+([a-zü]+[1-6]\s*+)+$"
_MARKED = rf"[{UNSPACED}]\W?(#[1-3].*#[1-4]|#4\W*$)"
_BREAKS = {"1": " ", "2": "，", "3": "，", "4": "。"}


def claims(source: Source) -> bool:
    lines = [line for _, line in source.lines[:SAMPLE_ROWS]]
    texts = [at for at, line in enumerate(lines) if re.match(rf"\S+\s.*[{UNSPACED}]", line)]
    return mostly(lambda at: re.match(_PINYIN, "".join(lines[at + 1 : at + 2])), texts)


def read(source: Source) -> Table:
    """A line of pinyin is indented if it spells English words too."""
    spelling = rf"{_PINYIN}|\s[^{UNSPACED}]*$"
    lines = [(number, line) for number, line in source.lines if not re.match(spelling, line)]
    return Table([(number, line.split(maxsplit=1)) for number, line in lines], is_keyed=True)


def has_prosody_marks(texts: Values) -> bool:
    """Whether Chinese texts have Databaker's marks, which other layouts borrow."""
    return mostly(lambda text: re.search(_MARKED, text), texts)


def punctuated(text: str) -> str:
    """A text with punctuation for its marks, wherever it has none of its own beside them.

    ``#1`` ends a prosodic word, ``#2`` and ``#3`` a prosodic or an intonational phrase, and ``#4``
    the sentence. So they become a space, a comma and a full stop.
    """
    stop = "[，。、；：？！…—,.;:?!]"
    text = re.sub(rf"(?<={stop})#[1-4]|#[1-4](?=[”’」』）》\s]*{stop})", "", text)
    return re.sub(r"#([1-4])", lambda mark: _BREAKS[mark[1]], text).strip()
