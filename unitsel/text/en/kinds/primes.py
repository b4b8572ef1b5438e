"""Quote marks after a number that stand for feet and inches."""

import re

from unitsel.text.en.kinds.units import is_singular
from unitsel.text.en.numbers import cardinal, decimal
from unitsel.text.en.rules import Match, Rule, follows, precedes, word_after

_SIZED = r"\b(?:is|are|was|measures|stands|an?|by|x) [0-9.]+"


def _height(found: Match) -> str:
    feet, inches = int(found[1]), decimal(found[2])
    unit = "inch" if inches == "one" else "inches"
    return f"{cardinal(feet)} {'foot' if feet == 1 else 'feet'} {inches} {unit}"


def _inches(found: Match) -> str | None:
    """A double quote after a number, if it closes no quotation."""
    opened = '"' in re.sub('(?<=[0-9])"', "", found.string[: found.start()])
    dated = follows(found, "[0-9]{4}") and not word_after(found)
    ending = found.end() == len(found.string)  # The quotation may have opened a sentence ago.
    if opened or dated or (ending and not follows(found, _SIZED)):
        return None
    return "inch" if is_singular(found) else "inches"


def _feet(found: Match) -> str | None:
    """A single quote after a number, if it closes no quotation and is no minute of a match."""
    opened = re.search(r"(?<!\w)'", found.string[: found.start()])
    sized = precedes(found, r" (?:x|by|tall|long|wide|high|deep)\b") or follows(found, _SIZED)
    if opened or not sized:
        return None
    return "foot" if is_singular(found) else "feet"


RULES: list[Rule] = [
    (r"([0-9])['′] ?([0-9]{1,2}(?:\.[0-9])?)(?:\"|''|′′|\b)", _height),
    (r'(?<=[0-9])(?:"|′′)', _inches),
    (r"(?<=[0-9])['′](?![\w'′])", _feet),
]
