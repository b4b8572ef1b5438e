"""The names of months and days, whose short forms are also words and people's names."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.rules import Match, table, text_after, text_before, word_after, word_before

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
_PARTS_OF_DAY = ("morning", "afternoon", "evening", "night")


def is_month(token: str) -> bool:
    """Whether a written token names a month."""
    return token[:1].isupper() and token.lower().rstrip(".") in _MONTHS


def continues(word: str, following: str) -> bool:
    """Whether a text goes on from a short form, as in "Mon. Jan. 5" and "Jan. Feb. Mar."."""
    name = re.match("[A-Z][A-Za-z]+", following)
    if not name or name[0] == "May":  # It may open a question.
        return False
    return (word in DAYS and is_month(name[0])) or _are_short(word, name[0])


def _are_short(*names: str) -> bool:
    """Whether all are short forms of months, or all of days."""
    words = {name.lower() for name in names}
    return words <= MONTHS.keys() - {"may"} or words <= DAYS.keys()


def say_span(found: Match) -> tuple[str, int] | None:
    """The words for a span such as "Mon-Fri" that starts with a matched name, and its end."""
    last = re.match(r"\.? ?[-–] ?([A-Z][A-Za-z]+)\b(?:\.(?= [a-z0-9]|,))?", text_after(found))
    if not last or (" " in last[0] and not _are_short(found[0], last[1])):
        return None  # Between whole names, a dash with spaces may part two clauses.
    for names in (_MONTHS, _DAYS):
        if found[0].lower() in names and last[1].lower() in names:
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
    ahead = re.match(r"(?:[,/& ]|and |or |to |through )*([A-Z][A-Za-z]+)", following)
    behind = re.search(r"([A-Z]\w+)\.?(?:,|/|,? (?:&|and|or|to|through)|\.) ?$", text_before(found))
    dated = re.match("[, ]*(?:May )?[0-9]", following) or continues(word, following.lstrip(", "))
    listed = any(other and _are_short(word, other[1]) for other in (ahead, behind))
    inside = stop and following and not following[0].isupper()
    surname = re.match("[A-Z][a-z]+", following)
    named = not stop and surname and surname[0].lower() not in CLASS_OF
    after = word_after(found).lower()
    complete = not after or after in _PARTS_OF_DAY or CLASS_OF.get(after) in ("in", "prp")
    timed = complete and before in (_BEFORE_MONTH if word in MONTHS else _BEFORE_DAY)
    timed |= word in DAYS and bool(re.search("(?i)[0-9] ?[ap]m $", text_before(found)))
    after_name = re.search(r"\w,? [A-Z][a-z]+ $", text_before(found))
    alone = word in _PARTS_OF_NAMES and not (named or after_name)
    return NAMES[word] if dated or listed or inside or timed or alone else None
