"""Decades and other round numbers in the plural, and years without their century."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.numbers import cardinal, pair, plural, year
from unitsel.text.en.rules import (
    Match,
    Rule,
    follows,
    precedes,
    text_after,
    text_before,
    word_after,
    word_before,
)

_BEFORE_SECONDS = ("took", "takes", "lasted", "lasts", "wait", "waited", "within")


def _is_seconds(found: Match) -> bool:
    """Whether a round number with an s is a duration: "120s", but not "the 120s" or "100s of"."""
    if "'" in found[0] or found[0].endswith("S"):
        return False
    number, after = int(found[1]), word_after(found)
    if after == "of":
        return False
    if number <= 100 or 1000 <= number <= 2100:
        return word_before(found).lower() in _BEFORE_SECONDS and (not after or after in CLASS_OF)
    several = r"(?i)\b(?:the|low|high|upper|mid|early|late|[0-9]+s (?:and|or|to))[ -]$"
    return not re.search(several, text_before(found))


def _decade(found: Match) -> str | None:
    number = int(found[1])
    if _is_seconds(found):
        return None
    if number % 10 and "'s" in found[0] and text_after(found)[:1] == " " and number > 1000:
        return year(number) + "'s"
    words = plural(year(number))
    return words.removeprefix("one ") if number in (100, 1000) else words


def _counted_digits(found: Match) -> str | None:
    """A digit in the plural, after the word that counts it: "five 9s", "all 0s"."""
    counts = r"\b(?:two|three|four|five|six|seven|eight|nine|ten|all|many|both|pair of|[01]s and) "
    paired = found[1] in "01" and precedes(found, " and [01]s")
    seconds = precedes(found, " (?:bursts|clips|delays|intervals|pauses|holds|videos)")
    return (
        plural(cardinal(int(found[1])))
        if (paired or follows(found, counts)) and not seconds
        else None
    )


RULES: list[Rule] = [
    (r"([0-9])s\b", _counted_digits),
    (r"'?([0-9]{1,3}0|[0-9]{1,4}(?='))'?[sS]\b", _decade),
    (r"'(0[0-9])\b", lambda found: pair(int(found[1]))),
]
