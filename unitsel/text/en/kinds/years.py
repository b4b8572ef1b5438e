"""Whether a number is a year or a count, which only its neighbours tell."""

import re

from unitsel.text.en.calendar import is_month
from unitsel.text.en.kinds.units import starts_with_unit
from unitsel.text.en.rules import Match, text_after, word_after, word_before, word_set

_BEFORE_YEAR = word_set("the in since until till year circa c. ad a.d. during")
_OPENING_WORDS = word_set("In Since Until Till During After Before By")
_PREFIXES = ("pre-", "post-", "mid-", "early-", "late-", "early", "late", "mid")
_PARTS_OF_YEAR = word_set("spring summer autumn fall winter start beginning middle end class as")
_UNCOUNTED = word_set(
    "was is has as his its this thus us does plus versus onwards afterwards towards seems "
    "dozens hundreds thousands millions billions"
)
_TALLIED = word_set(
    "seconds minutes hours days weeks months years times feet yards miles meters metres "
    "kilometers kilometres acres tons pounds dollars euros votes points pages words steps "
    "samples iterations percent million"
)


def is_counted(found: Match) -> bool:
    """Whether a unit or a plural noun follows."""
    noun = word_after(found)
    plural = noun.islower() and noun.endswith("s") and noun not in _UNCOUNTED and noun[-2:] != "ss"
    irregular = noun in ("people", "men", "women", "children", "feet", "percent", "million")
    return plural or irregular or starts_with_unit(found)


def is_tallied(found: Match) -> bool:
    """Whether what follows is surely counted or measured, and no verb that ends in s."""
    return word_after(found) in _TALLIED or starts_with_unit(found)


def is_year(written: str, found: Match) -> bool:
    """Whether the number with which a match starts is a year."""
    if not (written.isdigit() and 3 <= len(written) <= 4 and written[0] != "0"):
        return False
    number, before = int(written), word_before(found).lower()
    if re.match(r" ?(?:BCE?|AD|CE|B\.C|A\.D)\b", text_after(found)) or before in ("ad", "a.d."):
        return True
    if len(written) == 3 or not 1000 < number < 2100:
        return len(written) == 4 and before == "year"
    if before.endswith(("#", "-")):
        return before in _PREFIXES
    if starts_with_unit(found):
        return False
    if not is_counted(found) or (before in _BEFORE_YEAR and number % 100):
        return True
    return word_after(found) not in _TALLIED and _is_dated(number, found)


def _is_dated(number: int, found: Match) -> bool:
    """Whether the words before a number outweigh a plural after it. Round ones tend to count."""
    written, earlier = word_before(found), word_before(found, 2).lower()
    before = written.lower()
    named = is_month(written) or (before == "of" and earlier in _PARTS_OF_YEAR)
    if number >= 2040:
        return False
    if written in _OPENING_WORDS or named or before in _PREFIXES:
        return number > 1600 or number % 50 > 0
    paired = before in ("and", "to", "or") and re.fullmatch("(?:1[789]|20)[0-9]{2}", earlier)
    return bool(paired) and number > 1800 and number % 100 > 0
