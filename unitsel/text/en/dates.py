"""Dates and times of day."""

import re

from unitsel.text.en.calendar import MONTHS
from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.numbers import cardinal, ordinal, pair, plural, year
from unitsel.text.en.rules import (
    Match,
    Rule,
    spell,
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
_HALF_DAY = r"(?: ?(?P<half>[AaPp])(?:\. ?[Mm]\b\.?|[Mm]\b))"
_HOUR = "(?P<hour>2[0-4]|[01]?[0-9])"
_SLASHED = "([0-9]{1,2})/([0-9]{1,2})"
_BEFORE_SECONDS = ("took", "takes", "lasted", "lasts", "wait", "waited", "within")
_UNTIL = r"(?P<until> ?[-–] ?(?=[0-9]))?"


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
    timed = before in ("on", "due", "until", "since", "before")
    if not (timed or (odd and before in ("by", "after"))):
        return None
    following = CLASS_OF.get(after.lower())
    clause = following in ("in", "cc") or (following == "prp" and word_before(found).istitle())
    if found[0] == "9/11" or after == "of" or (after and not (clause or odd)):
        return None
    return say_date(month, day)


def _span_without_year(found: Match) -> str | None:
    """Both ends are dates or neither is. Over the same number, they are as likely two scores."""
    first, last = (int(found[1]), int(found[2])), (int(found[4]), int(found[5]))
    if first[1] == last[1] or not (_is_odd_fraction(*first) or _is_odd_fraction(*last)):
        return None
    start, end = say_date(*first), say_date(*last)
    return start and end and f"{start} {found[3]} {end}"


def _month(found: Match) -> str | None:
    """The month's name, unless it is as likely a verb: "they march 20 miles"."""
    written = found["month"] or found["short"]
    if written in ("may", "march", "mar", "dec", "sep") and not found["year"]:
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


def _time(found: Match) -> str:
    parts = found.groupdict()
    hour, minute = int(found["hour"]), int(parts.get("minute") or 0)
    half, second = parts.get("half"), int(parts.get("second") or 0)
    words = [cardinal(hour)]
    if minute:
        words.append(pair(minute))
    elif not half and word_after(found) != "o'clock":
        words = ["midnight"] if hour == 0 else [*words, "o'clock" if hour <= 12 else "hundred"]
    if second:
        words.append(f"and {cardinal(second)} {'second' if second == 1 else 'seconds'}")
    return " ".join([*words, spell(f"{half}m") if half else "", "to" if found["until"] else ""])


def _first_hour(found: Match) -> str:
    between = word_before(found).lower() == "between"
    return f"{cardinal(int(found['hour']))} {'and' if between else 'to'}"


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
    (f"{_SLASHED} (to|through|until) {_SLASHED}{_END}", _span_without_year),
    (_SLASHED + _END, _without_year),
    (rf"\b{_MONTH} {_DAYS}{_END}{_YEAR}", _month_first),
    (rf"{_DAYS}(?: of |[ -]){_MONTH}(?! {_DAY}\b){_YEAR}", _day_first),
    (
        rf"{_HOUR}:(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9]))?(?![0-9]){_HALF_DAY}?{_UNTIL}",
        _time,
    ),
    (rf"{_HOUR}(?:\.(?P<minute>[0-5][0-9]))?{_HALF_DAY}{_UNTIL}", _time),
    (rf"{_HOUR} ?[-–] ?(?=[0-9]{{1,2}}(?::[0-5][0-9]|(?:\.[0-5][0-9])?{_HALF_DAY}))", _first_hour),
    (r"'?([0-9]{1,3}0|[0-9]{1,4}(?='))'?[sS]\b", _decade),
    (r"'(0[0-9])\b", lambda found: pair(int(found[1]))),
]
