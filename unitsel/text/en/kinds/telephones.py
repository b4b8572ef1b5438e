"""Telephone numbers, and other digits whose groups show that they are no quantity."""

import re

from unitsel.text.en.kinds.identifiers import CODE_LABELS, NOT_DATE, say_telephone
from unitsel.text.en.kinds.units import starts_with_unit
from unitsel.text.en.numbers import WHOLE
from unitsel.text.en.rules import Match, Rule, label_before, precedes


def _telephone(found: Match) -> str | None:
    """Three digits and four may instead be a range of round numbers, or of measures."""
    groups = re.findall("[0-9]+", found[0])
    if len(groups) == 2 and groups[1][0] != "0" and label_before(found) not in CODE_LABELS:
        rounded = all(int(group) % 50 == 0 for group in groups)
        if rounded or starts_with_unit(found):
            return None
    return None if precedes(found, r" ?(?:=|[ap]\.?m\b)") else say_telephone(found[0])


def _groups(found: Match) -> str | None:
    """Several groups with hyphens. Small numbers, as in a record of 10-5-2, are left as numbers."""
    small = all(re.fullmatch("[1-9]?[0-9]", group) for group in found[0].split("-"))
    return None if small else _telephone(found)


RULES: list[Rule] = [
    (r"1-(?:8[0-9]{2}|900)-(?=(?:[0-9]{3}-)?[A-Z]{2})", lambda f: say_telephone(f[0]) + " ,"),
    (
        r"(?:\+[0-9]{1,3}[ .-]?|1[ .-])?(?:\([0-9]{3}\) ?|[0-9]{3}[ .-])[0-9]{3}[ .-][0-9]{4}\b",
        _telephone,
    ),
    (r"(?:\+[0-9]{1,3}|0[0-9]{2,4})(?:[ -]\(?[0-9]{1,8}\)?){2,5}\b|\+[0-9]{8,15}\b", _telephone),
    (r"[0-9]{4}(?: [0-9]{4}){3}\b|[0-9]{5}-[0-9]{4}\b", _telephone),
    (rf"{NOT_DATE}[0-9]+(?:-[0-9]+){{2,}}", _groups),
    (rf"[0-9]{{3}}-[0-9]{{4}}{WHOLE}", _telephone),
]
