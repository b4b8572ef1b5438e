"""Dates that have a year or a month's name."""

import re

from unitsel.text.en.calendar import MONTHS
from unitsel.text.en.kinds.years import is_counted
from unitsel.text.en.numbers import ordinal, pair, year
from unitsel.text.en.rules import DAY_FIRST, Match, Rule, follows, word_after, word_before

_NAMES = list(dict.fromkeys(MONTHS.values()))
_MONTH = rf"(?i:(?P<month>{'|'.join(_NAMES)})|(?P<short>{'|'.join(MONTHS)})\b\.?)(?![A-Za-z])"
_DAY = r"(?:3[01]|[12][0-9]|0?[1-9])"
_TH = "(?:st|nd|rd|th)?"
_DAYS = rf"(?P<day>{_DAY}){_TH}(?: ?[-–] ?(?P<last>{_DAY}){_TH})?"
END = r"(?![0-9A-Za-z%]|[.,:/-][0-9])"
_YEAR = rf"(?:(?:,? |-)(?P<year>[12][0-9]{{3}}){END})?"


def say_date(month: int, day: int | None, written_year: str = "") -> str | None:
    """The words for a date in the reader's order, or None if there is no such date."""
    if not 1 <= month <= 12 or (day is not None and not 1 <= day <= 31):
        return None
    if day and DAY_FIRST.get():
        return f"the {ordinal(day)} of {_NAMES[month - 1]} {_year(written_year)}"
    return f"{_NAMES[month - 1]} {ordinal(day) if day else ''} {_year(written_year)}"


def month_and_day(first: str, second: str) -> tuple[int, int]:
    """Two numbers that were written in the reader's order."""
    return (int(second), int(first)) if DAY_FIRST.get() else (int(first), int(second))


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
    if month > 12 or ((found[2] == "." or DAY_FIRST.get()) and day <= 12):
        month, day = day, month
    return say_date(month, day, found[4])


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


RULES: list[Rule] = [
    (r"([12][0-9]{3})([-/.])([0-9]{1,2})\2([0-9]{1,2})(?:(T)(?=[0-9])|" + END + ")", _year_first),
    (r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})" + END, _year_last),
    (rf"\b{_MONTH} {_DAYS}{END}{_YEAR}", _month_first),
    (rf"{_DAYS}(?: of |[ -]){_MONTH}(?! {_DAY}\b){_YEAR}", _day_first),
]
