"""The names of months and days, whose short forms are also words and people's names."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.rules import Match, table, text_after, text_before, word_before

MONTHS = table("""
    jan january, feb february, mar march, apr april, may may, jun june, jul july, aug august,
    sep september, oct october, nov november, dec december, sept september
""")
DAYS = table("""
    mon monday, tue tuesday, tues tuesday, wed wednesday, thu thursday, thur thursday,
    thurs thursday, fri friday, sat saturday, sun sunday
""")
_MONTHS = MONTHS | {name: name for name in MONTHS.values()}
_DAYS = DAYS | {name: name for name in DAYS.values()}
NAMES = _MONTHS | _DAYS

_WORDS = ("jan", "mar", "may", "wed", "sat", "sun")  # More often these than dates.
_PARTS_OF_NAMES = ("jun", "mon", "thu")  # Dates, unless a name stands beside them.
_BEFORE_MONTH = ("in", "since", "until", "till", "next", "last", "early", "late")
_BEFORE_DAY = ("on", "every", "until", "till", "next", "last")


def is_month(token: str) -> bool:
    """Whether a written token names a month."""
    return token[:1].isupper() and token.lower().rstrip(".") in _MONTHS


def starts_with_name(text: str) -> bool:
    """Whether a text starts with the name of a month or a day."""
    word = re.match("[A-Z][A-Za-z]+", text)
    return bool(word and word[0].lower() in NAMES)


def say_span(found: Match) -> tuple[str, int] | None:
    """The words for a span such as "Mon-Fri" that starts with a matched name, and its end."""
    last = re.match(r"\.? ?[-–] ?([A-Z][A-Za-z]+)\b(?:\.(?= [a-z0-9]|,))?", text_after(found))
    for names in (_MONTHS, _DAYS):
        if last and found[0].lower() in names and last[1].lower() in names:
            return (
                f"{names[found[0].lower()]} to {names[last[1].lower()]}",
                found.end() + last.end(),
            )
    return None


def say_short(found: Match, following: str, stop: bool) -> str | None:
    """The name that a short form stands for. One that is also a word needs a sign of a date."""
    word, before = found[0].lower(), word_before(found).lower()
    if word not in _WORDS + _PARTS_OF_NAMES:
        return NAMES[word]
    if (before, word) == ("the", "sun"):
        return None
    ahead = re.sub(r"^(?:[,/& ]|and |or |to |through )+", "", following)
    behind = re.search(r"(\w+)\.?(?:, |/| (?:&|and|or|to|through) )$", text_before(found))
    dated = following.lstrip(", ")[:1].isdigit() or starts_with_name(ahead)
    listed = behind and starts_with_name(behind[1])
    inside = stop and following and not following[0].isupper()
    surname = re.match("[A-Z][a-z]+", following)
    named = not stop and surname and surname[0].lower() not in CLASS_OF
    timed = before in (_BEFORE_MONTH if word in MONTHS else _BEFORE_DAY) and not named
    after_name = re.search(r"\w,? [A-Z][a-z]+ $", text_before(found))
    alone = word in _PARTS_OF_NAMES and not (named or after_name)
    return NAMES[word] if dated or listed or inside or timed or alone else None
