"""Roman numerals, which only their neighbours tell from words and initials."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.numbers import cardinal, ordinal, year
from unitsel.text.en.rules import Match, text_after, word_after, word_before, word_set

_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
_WELL_FORMED = "M{0,3}(C[MD]|D?C{0,3})(X[CL]|L?X{0,3})(I[XV]|V?I{0,3})"
_COUNTED = word_set(
    "act annex apollo appendix article book bowl canto category chapter class division episode "
    "figure grade level mark number page part phase psalm round scene schedule section series "
    "stage table tier title type vol volume war"
)
_RULERS = word_set(
    "albert alexander alfonso anne benedict boniface carlos catherine charles christian clement "
    "constantine cleopatra darius david edward elizabeth felipe ferdinand francis frederick george "
    "gregory gustav harold henry innocent isabella ivan james john joseph leo leopold louis mary "
    "mehmed napoleon nicholas otto paul peter philip pius ramesses ramses richard robert thomas "
    "urban wilhelm william"
)
_BEFORE_HEARER = word_set("tell ask remind promise dear hi hello sorry thanks")
_AFTER_PRONOUN = word_set("am have do don't think know love want need hope see")
_RANKS = ("king", "queen", "pope", "emperor", "empress", "tsar", "czar", "prince", "sultan")


def value(numeral: str) -> int | None:
    """What a numeral in capitals stands for, or None if it is not well formed."""
    if not numeral or not re.fullmatch(_WELL_FORMED, numeral):
        return None
    values = [_VALUES[letter] for letter in numeral]
    return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))


def say_roman(found: Match, numeral: str, *, listed: bool) -> str | None:
    """The words for letters that may be a numeral. ``listed``: they are also a dictionary word."""
    number = value(numeral.upper())
    if number is None or numeral in ("L", "C", "D", "M", "i", "v", "x"):
        return None
    before, earlier = word_before(found), word_before(found, 2)
    if before.lower().rstrip(".") in _COUNTED and (before[-1] != "." or before.lower() == "vol."):
        lone_war = before.lower() == "war" and earlier.lower() in ("the", "civil", "cold", "great")
        pronoun = numeral == "I" and (before.islower() or lone_war) and word_after(found)
        return None if pronoun else cardinal(number)
    named = before[:1].isupper() and before.isalpha() and before.lower() not in CLASS_OF
    ruler = before.lower() in _RULERS or earlier.lower() in _RANKS
    if len(numeral) == 1:
        return f"the {ordinal(number)}" if named and ruler and _is_regnal(found, earlier) else None
    if named and number < 40 and (ruler or (earlier.istitle() and earlier.lower() in _RULERS)):
        return f"the {ordinal(number)}"
    if number < 40 and numeral.upper() not in ("IV", "VI", "XI", "XX", "XXX"):
        return cardinal(number)
    if number < 40:
        return cardinal(number) if named and numeral.isupper() else None
    return year(number) if len(numeral) > 3 and not listed else None


def _is_regnal(found: Match, earlier: str) -> bool:
    """Whether one letter after a ruler's name is a numeral: not "John V. Smith", "told Mary I"."""
    if re.match(r"\. [A-Z]", text_after(found)):
        return False
    after = word_after(found)
    opening = not earlier or earlier.istitle() or CLASS_OF.get(earlier) in ("in", "cc")
    if found[0].endswith("'s") or after in ("", "of"):
        return True
    pronoun = after in _AFTER_PRONOUN or earlier.lower() in _BEFORE_HEARER
    return (opening or earlier.lower() in _RANKS) and not (pronoun and found[0] == "I")
