"""Times of day."""

from unitsel.text.en.numbers import cardinal, decimal, pair
from unitsel.text.en.rules import Match, Rule, follows, spell, word_after, word_before

_HALF_DAY = r"(?: ?(?P<half>[AaPp])(?:\. ?[Mm]\b\.?|[Mm]\b))"
_HOUR = "(?P<hour>2[0-4]|[01]?[0-9])"
_CLOCK = rf"{_HOUR}:(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:\.[0-9]+)?))?(?![0-9])"
_RUN_TOGETHER = r"(?<![0-9.,])(?P<hour>1[0-2]|0?[1-9])(?P<minute>[0-5][0-9])"  # 945 AM
_OFFSET = r"(?P<sign>[-+])(?P<hours>[01][0-9]):?(?P<minutes>[0-5][0-9])\b(?!:)"
_UNTIL = r"(?P<until> ?[-–] ?(?=[0-9]))?"


def _time(found: Match) -> str:
    parts = found.groupdict()
    hour, minute = int(found["hour"]), int(parts.get("minute") or 0)
    half, second = parts.get("half"), (parts.get("second") or "0").removeprefix("0")
    words = [cardinal(hour)]
    if minute:
        words.append(pair(minute))
    elif not half and word_after(found) != "o'clock":
        words = ["midnight"] if hour == 0 else [*words, "o'clock" if hour <= 12 else "hundred"]
    if float(second or 0):
        words.append(f"and {decimal(second)} {'second' if second == '1' else 'seconds'}")
    return " ".join([*words, spell(f"{half}m") if half else "", "to" if parts.get("until") else ""])


def _zoned(found: Match) -> str | None:
    """The time of an ISO 8601 timestamp. Anywhere else, a dash after a time starts a span."""
    if not found["sign"]:
        return f"{_time(found)} U T C"
    if found["sign"] == "-" and not follows(found, "[0-9]T") and not found["second"]:
        return None
    return f"{_time(found)} , U T C {_offset(found)}"


def _offset(found: Match) -> str:
    hours, minutes = int(found["hours"]), int(found["minutes"])
    if not (hours or minutes):
        return ""
    sign = "minus" if found["sign"] == "-" else "plus"
    return f"{sign} {cardinal(hours)} {pair(minutes) if minutes else ''}"


def _first_hour(found: Match) -> str:
    between = word_before(found).lower() == "between"
    return f"{cardinal(int(found['hour']))} {'and' if between else 'to'}"


RULES: list[Rule] = [
    (rf"{_CLOCK}(?:Z\b|{_OFFSET})", _zoned),
    (rf"{_CLOCK}(?P<half>[ap])\b{_UNTIL}", _time),
    (rf"{_CLOCK}{_HALF_DAY}?{_UNTIL}", _time),
    (rf"{_HOUR}(?:\.(?P<minute>[0-5][0-9]))?{_HALF_DAY}{_UNTIL}", _time),
    (rf"{_RUN_TOGETHER}{_HALF_DAY}{_UNTIL}", _time),
    (rf"{_RUN_TOGETHER}(?P<until> ?[-–] ?| to )(?=[0-9]{{1,4}} ?[AaPp]\.?[Mm]\b)", _time),
    (rf"{_HOUR} ?[-–] ?(?=[0-9]{{1,2}}(?::[0-5][0-9]|(?:\.?[0-5][0-9])?{_HALF_DAY}))", _first_hour),
]
