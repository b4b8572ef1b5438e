"""Dates and decades."""

import re

from unitsel.text.en.calendar import MONTHS
from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.kinds.years import is_counted
from unitsel.text.en.numbers import cardinal, ordinal, pair, plural, year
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

_NAMES = list(dict.fromkeys(MONTHS.values()))
_MONTH = rf"(?i:(?P<month>{'|'.join(_NAMES)})|(?P<short>{'|'.join(MONTHS)})\b\.?)(?![A-Za-z])"
_DAY = r"(?:3[01]|[12][0-9]|0?[1-9])"
_TH = "(?:st|nd|rd|th)?"
_DAYS = rf"(?P<day>{_DAY}){_TH}(?: ?[-–] ?(?P<last>{_DAY}){_TH})?"
_END = r"(?![0-9A-Za-z%]|[.,:/-][0-9])"
_YEAR = rf"(?:(?:,? |-)(?P<year>[12][0-9]{{3}}){_END})?"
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
_BEFORE_SECONDS = ("took", "takes", "lasted", "lasts", "wait", "waited", "within")


def say_date(month: int, day: int | None, written_year: str = "") -> str | None:
    """The words for a date in the American order, or None if there is no such date."""
    if not 1 <= month <= 12 or (day is not None and not 1 <= day <= 31):
        return None
    return f"{_NAMES[month - 1]} {ordinal(day) if day else ''} {_year(written_year)}"


def _year(written: str | None) -> str:
    if not written:
        return ""
    return pair(int(written)) if len(written) == 2 and int(written) else year(int(written) or 2000)


def _year_first(found: Match) -> str | None:
    words = say_date(int(found[3]), int(found[4]), found[1])
    return words and words + (" at" if found[5] else "")


def _year_last(found: Match) -> str | None:
    month, day = int(found[1]), int(found[3])
    if found[2] != "/" and len(found[4]) == 2:  # A score, a code or a version.
        return None
    if month > 12 or (found[2] == "." and day <= 12):
        month, day = day, month
    return say_date(month, day, found[4])


def _is_odd_fraction(top: int, bottom: int) -> bool:
    return top > 1 and bottom > 12 and bottom not in (16, 20)


def _without_year(found: Match) -> str | None:
    """Not a fraction, if a preposition of time comes before it and no noun after.

    One that is odd as a fraction, such as 12/31, may also follow "by" or "after", or have a noun.
    """
    before, after = word_before(found).lower(), word_after(found)
    month, day = int(found[1]), int(found[2])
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
    return say_date(int(found[1]), int(found[2])) if follows(found, _EXPIRY) else None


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
    first, last = (int(found[1]), int(found[2])), (int(found[4]), int(found[5]))
    if first[1] == last[1] or not (_is_odd_fraction(*first) or _is_odd_fraction(*last)):
        return None
    start, end = say_date(*first), say_date(*last)
    return start and end and f"{start} {found[3] or 'to'} {end}"


def _month(found: Match) -> str | None:
    """The month's name, unless it is as likely a verb: "they march 20 miles"."""
    written = found["month"] or found["short"]
    if written in ("may", "march", "mar", "dec", "sep") and not found["year"]:
        timed = follows(found, r"\b(?:on|by|until|till|due|since|from|before|after|\w+day,?) ")
        ordered = re.search("[0-9](?:st|nd|rd|th)", found[0]) and not word_after(found)
        if is_counted(found) or not (timed or ordered or written in ("dec", "sep")):
            return None
    return MONTHS.get(written.lower(), written.lower())


def _month_first(found: Match) -> str | None:
    month = _month(found)
    until = f"to {ordinal(int(found['last']))}" if found["last"] else ""
    return month and f"{month} {ordinal(int(found['day']))} {until} {_year(found['year'])}"


def _day_first(found: Match) -> str | None:
    month = _month(found)
    article = "" if word_before(found).lower() == "the" else "the"
    until = f"to the {ordinal(int(found['last']))}" if found["last"] else ""
    day = ordinal(int(found["day"]))
    return month and f"{article} {day} {until} of {month} {_year(found['year'])}"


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


RULES: list[Rule] = [
    (r"([12][0-9]{3})([-/.])([0-9]{1,2})\2([0-9]{1,2})(?:(T)(?=[0-9])|" + _END + ")", _year_first),
    (r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})" + _END, _year_last),
    (f"{_SLASHED}(?: (to|through|until) | ?[-–] ?){_SLASHED}{_END}", _span_without_year),
    ("([0-9]{1,2})/((?:19|20)(?!00)[0-9]{2}|[0-9]{2})" + _END, _month_and_year),
    (_SLASHED + _END, _without_year),
    (_SLASHED + _END, _unsure),
    (rf"\b{_MONTH} {_DAYS}{_END}{_YEAR}", _month_first),
    (rf"{_DAYS}(?: of |[ -]){_MONTH}(?! {_DAY}\b){_YEAR}", _day_first),
    (r"'?([0-9]{1,3}0|[0-9]{1,4}(?='))'?[sS]\b", _decade),
    (r"'(0[0-9])\b", lambda found: pair(int(found[1]))),
]
