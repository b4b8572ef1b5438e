"""Units of measure after a number."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.kinds.units import UNIT, is_name, is_singular, name_of
from unitsel.text.en.rules import (
    Match,
    Rule,
    follows,
    is_near,
    precedes,
    text_after,
    text_before,
    word_after,
    word_set,
)

_PERIODS = word_set(
    "second minute hour day night week month year person user seat serving head item piece unit "
    "share mile gallon pound liter game visit dose"
)
_AFTER_NUMBER = r"(?:(?<=[0-9½¼¾⅓⅔])|(?<=[0-9½¼¾⅓⅔][ -])|(?<=illion ))"
_EXACT = "[0-9](?:[./]| ?x ?| by )[0-9]+ "  # What is never a count before the word "in".
# What is sold or cut by the inch.
_SIZED = (
    "pan|tin|skillet|dish|plate|pot|tortilla|pizza|pie|cake|crust|piece|slice|cube|strip|ball|chunk|"
    "round|square|circle|layer|length|screen|display|monitor|tablet|laptop|tv|pipe|nail|screw|bolt|"
    "blade|wheel|tire|rim|heel|hole|gap|margin|border"
)
# What "5m" counts in millions rather than measures in meters.
_MULTITUDES = word_set(
    "people men women children adults customers users subscribers viewers listeners readers "
    "followers visitors tourists passengers voters workers employees members residents students "
    "patients refugees fans households homes families jobs votes views downloads copies units "
    "likes subs stars installs players parameters params tokens rows records lines requests "
    "shares barrels tons tonnes doses cases deaths years dollars pounds euros"
)


def _multiple(found: Match) -> str | None:
    """Thousands, millions or billions: "2.5M" and "10K views", but not "4K" or "Apt 3B"."""
    name = {"K": "thousand", "M": "million", "B": "billion"}[found[0]]
    if word_after(found) in _MULTITUDES:
        return name
    raced = precedes(found, " (?:race|run|sprint|final|dash|relay|freestyle|solution)")
    if raced or follows(found, r"[A-Za-z][-0-9.]+"):
        return None
    exact = follows(found, r"[0-9]\.[0-9]+")
    named = follows(found, r"(?<![0-9])3|\b(?:seat|gate|row|room|apt|unit|size|type|model) [0-9]+")
    return name if exact or (found[0] == "M" and not named) else None


def _unit(found: Match) -> str | None:
    before, after = text_before(found), text_after(found)
    if found["unit"].lower() == "in" and before.endswith((" ", "-")) and not found["prefix"]:
        if _describes_noun(found):
            return name_of(found, True)
        sized = precedes(found, " (?:x|by|of|long|wide|tall|deep|thick|high|apart)(?![\\w-])")
        complete = precedes(found, r"[.,;)]|$| (?:and|or|to|per|at|with|possible|expected)\b")
        sized |= complete and (follows(found, _EXACT) or is_near(found, "rain|snow"))
        if not (sized or found["stop"] or re.search(r"\bft\.? [0-9]+ $", before)):
            return None
    if found["unit"] in ("Ms", "Mo", "Ha", "Cal", "Sec", "Ng") or is_name(found):
        return None
    if found[0] in ("m", "M") and before[-1].isdigit() and word_after(found) in _MULTITUDES:
        return "million"
    if follows(found, r"\b[a-wyz][0-9]+") and len(found["unit"]) == 1:  # k8s
        return None
    if found["unit"] == "k" and follows(found, r"\b(?:an?|the|my|first) (?:5|10)"):
        return "K"
    if found["unit"] == "W" and re.match(" [A-Z0-9]", after):  # 12 W. Main St.
        return None
    return name_of(found, is_singular(found))


def _describes_noun(found: Match) -> bool:
    """Whether "in" stands between a size and its noun: "a 9 in pan", "into 1/2 in slices"."""
    if word_after(found).lower() in CLASS_OF:
        return False
    counted = r"\b(?:an?|the|your|into|with|two|three|four|six) (?:[0-9]+ )?[0-9./½¼¾⅓⅔]+ "
    return follows(found, counted) and precedes(found, rf" (?:[a-z]+ )?(?:{_SIZED})(?:e?s)?\b")


def _per(found: Match) -> str | None:
    """A slash after a quantity: 5 km/h, $3/month."""
    if not follows(found, r"[0-9][kKMB]? ?[A-Za-zμ%²³]*(?:/[a-z]+)?"):
        return None
    name = found["unit"] if found["unit"] in _PERIODS else name_of(found, True)
    return name and f"per {name}"


def _span(found: Match) -> str | None:
    """The dash between two measures in the same unit: 5°C-10°C."""
    unit = re.search(r"[0-9] ?([A-Za-z°]+) ?$", text_before(found))
    return "to" if unit and precedes(found, rf" ?-?[0-9.,]+ ?{unit[1]}(?![A-Za-z])") else None


RULES: list[Rule] = [
    (r"(?<=[0-9])[KMB](?![\w'-])", _multiple),
    (rf"{_AFTER_NUMBER}{UNIT}(?P<stop>\.(?=[ ,;)]))?", _unit),
    (rf"/{UNIT}", _per),
    (r"[-–]", _span),
]
