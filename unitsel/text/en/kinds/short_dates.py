"""A month and one other number, with a slash. It takes a sign to tell them from a fraction."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.kinds.dates import END, month_and_day, say_date
from unitsel.text.en.kinds.years import is_counted
from unitsel.text.en.numbers import cardinal, year
from unitsel.text.en.rules import (
    Match,
    Rule,
    follows,
    precedes,
    text_before,
    word_after,
    word_before,
)

_SLASHED = "([0-9]{1,2})/([0-9]{1,2})"
_WEEKDAY = r"\b(?-i:(?:Mon|Tues?|Wed|Thu|Thurs?|Fri|Sat|Sun)\.?|[A-Za-z]{3,6}day),? \(?"
_DATED = (
    r"\b(?:date|dated|deadline|dob|born|birthday|starts?|starting|begins?|ends?|effective|opens|"
    r"closes|arrives?|arriving|ships|delivery|posted|thru|as of|(?:scheduled|set|booked) for|"
    r"(?:moved|rescheduled|postponed) to)(?::| is| was)? "
)
_BEFORE_TIME = r",? (?:at |from |@ ?)?[0-9]{1,2}(?::[0-9]{2}| ?[ap]\.?m\b)| at (?:noon|midnight)"
_PORTION = r" (?:of|off|price|cups?|inch|mile|hour|day|way|full)\b"
_EXPIRY = r"\b(?:exp|expir\w+|valid (?:thru|through|until))(?: date)?(?:[.:]| is| on| in)? "


def _is_odd_fraction(top: int, bottom: int) -> bool:
    return top > 1 and bottom > 12 and bottom not in (16, 20)


def _without_year(found: Match) -> str | None:
    """Not a fraction, if a preposition of time comes before it and no noun after.

    One that is odd as a fraction, such as 12/31, may also follow "by" or "after", or have a noun.
    """
    before, after = word_before(found).lower(), word_after(found)
    month, day = month_and_day(found[1], found[2])
    odd = _is_odd_fraction(month, day) and not re.search("(?i)multipl|divid", text_before(found))
    marked = follows(found, f"{_WEEKDAY}|{_DATED}") or precedes(found, _BEFORE_TIME)
    padded = found[1].startswith("0") or found[2].startswith("0")
    if (marked or padded) and not precedes(found, _PORTION) and found[0] != "24/7":
        return say_date(month, day) or say_date(day, month)
    timed = before in ("on", "due", "until", "since", "before")
    if not (timed or (odd and before in ("by", "after"))):
        return None
    following = CLASS_OF.get(after.lower())
    clause = following in ("in", "cc") or (following == "prp" and word_before(found).istitle())
    if found[0] == "9/11" or after == "of" or (after and not (clause or odd)):
        return None
    return say_date(month, day)


def _month_and_year(found: Match) -> str | None:
    """A card's expiry. Its "27" is a plain number, which is right for a day or for a year."""
    month = say_date(int(found[1]), None)
    if len(found[2]) == 4:
        return month and f"{month} {year(int(found[2]))}"
    yearly = int(found[2]) > 31 or (int(found[2]) > 20 and len(found[1]) == 2)
    if yearly and follows(found, _EXPIRY):
        return month and f"{month} {cardinal(int(found[2]))}"
    return say_date(*month_and_day(found[1], found[2])) if follows(found, _EXPIRY) else None


def _unsure(found: Match) -> str | None:
    """What is odd as a fraction and has no sign of a date is said as it is written."""
    top, bottom = int(found[1]), int(found[2])
    if not (_is_odd_fraction(top, bottom) and say_date(top, bottom)) or is_counted(found):
        return None
    summed = found.string.count(f"/{bottom}") > 1 or re.search("(?i)multipl|divid|=", found.string)
    if summed or precedes(found, _PORTION):
        return None
    return f"{cardinal(top)} slash {cardinal(bottom)}"


def _span_without_year(found: Match) -> str | None:
    """Both ends are dates or neither is. Over the same number, they are as likely two scores."""
    first, last = month_and_day(found[1], found[2]), month_and_day(found[4], found[5])
    if first[1] == last[1] or not (_is_odd_fraction(*first) or _is_odd_fraction(*last)):
        return None
    start, end = say_date(*first), say_date(*last)
    return start and end and f"{start} {found[3] or 'to'} {end}"


RULES: list[Rule] = [
    (f"{_SLASHED}(?: (to|through|until) | ?[-–] ?){_SLASHED}{END}", _span_without_year),
    ("([0-9]{1,2})/((?:19|20)(?!00)[0-9]{2}|[0-9]{2})" + END, _month_and_year),
    (_SLASHED + END, _without_year),
    (_SLASHED + END, _unsure),
]
