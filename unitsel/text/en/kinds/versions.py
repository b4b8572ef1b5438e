"""Versions and the numbers of sections, whose points are not decimal: 3.10 comes after 3.9."""

import re

from unitsel.text.en.kinds.years import is_counted
from unitsel.text.en.numbers import decimal, year
from unitsel.text.en.rules import Match, Rule, follows

_NAMED = (
    r"\b(?:v|ver\.? |(?:versions?|release|build|firmware|patch|sections?|chapter|figure|fig\.|"
    r"table|clause|rule|(?:up|down)graded? (?:to|from)|python|java|node|node\.js|ruby|php|perl|"
    r"rust|(?-i:Go)|golang|kotlin|swift|django|flask|rails|react|angular|vue|numpy|pandas|pytorch|ubuntu|"
    r"debian|linux|kernel|macos|os x|ios|android|windows|chrome|firefox|postgres|postgresql|mysql|"
    r"docker|kubernetes|git|gcc|cuda|typescript|minecraft)(?: is|:)? ?(?:[<>=]=? ?)?)"
    r"(?:[0-9.]+(?:,? (?:and|or|to|through) |, |[-–]))*"
)


def say_version(written: str) -> str:
    """2024.3.10: twenty twenty four point three point ten."""
    first, *rest = written.split(".")
    head = year(int(first)) if re.fullmatch("20[0-9]{2}", first) else decimal(first)
    return " point ".join([head, *("X" if part == "x" else decimal(part) for part in rest)])


def _version(found: Match) -> str | None:
    if found[0].endswith("x"):
        return say_version(found[0])
    parts = found[0].split(".")
    if len(parts) == 2 and (len(parts[1]) > 2 or (is_counted(found) and not _is_verb(found))):
        return None
    return say_version(found[0]) if follows(found, _NAMED) else None


def _is_verb(found: Match) -> bool:
    """Whether what looks like a plural after the number is what a version does."""
    verbs = " (?:adds|brings|drops|fixes|includes|introduces|needs|removes|requires|supports|works)"
    return bool(re.compile(verbs).match(found.string, found.end()))


def _choices(found: Match) -> str | None:
    """Windows 10/11."""
    words = " slash ".join(map(say_version, found[0].split("/")))
    otherwise = follows(found, r"(?:chapter|section|build|release|table|figure)\b.*")
    return words if follows(found, _NAMED) and not otherwise else None


RULES: list[Rule] = [
    (r"[0-9]+(?:\.[0-9]+)*(?:/[0-9]+(?:\.[0-9]+)*)+", _choices),
    (r"[0-9]+(?:\.[0-9]+)*\.(?:[0-9]+|x\b)", _version),
]
