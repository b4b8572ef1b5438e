"""Fractions, alone or after a whole number."""

import unicodedata

from unitsel.text.en.numbers import WHOLE, decimal, fraction, mixed_number
from unitsel.text.en.rules import Match, Rule, follows

_IDIOMS = {"24/7": "twenty four seven", "9/11": "nine eleven", "50/50": "fifty fifty"}
_IDIOMS |= {"20/20": "twenty twenty"}


def _fraction(found: Match) -> str | None:
    whole, written = found[1], found[2]
    if "/" in written and follows(found, r"[a-wyz][0-9/]*"):  # ext2/3/4
        return None
    if written in _IDIOMS:
        return None if whole else _IDIOMS[written]
    top, bottom = map(int, unicodedata.normalize("NFKC", written).replace("⁄", "/").split("/"))
    if top >= bottom > 1:
        return None if whole else f"{decimal(str(top))} over {decimal(str(bottom))}"
    return mixed_number(whole, top, bottom) if whole else fraction(top, bottom)


RULES: list[Rule] = [
    (
        rf"(?:([0-9]{{1,3}})[ -])?([0-9]{{1,3}}/[1-9][0-9]{{0,3}}){WHOLE}(?i:(?:th|rd|nd)s?\b)?",
        _fraction,
    ),
    (r"(?:([0-9]+) ?)?([¼-¾⅐-⅞])", _fraction),
]
