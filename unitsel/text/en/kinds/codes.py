"""Letters and digits that make no word or number, and are said one by one."""

import re

from unitsel.text.en.numbers import digits, year
from unitsel.text.en.rules import Match, Rule, spell

# A size, an exponent, a duration, or the middle of a timestamp.
_QUANTITY = "[0-9xX]+|[0-9]+e[0-9]{1,3}|(?:PT)?(?:[0-9]+[HMS]){2,}|PT[0-9]+[HMS]|[0-9]{2}T[0-9]{2}"
_ALONE = r"(?<![A-Za-z0-9])"


def _characters(found: Match) -> str:
    """Each letter and digit by its name, with a pause after each group."""
    names = (digits(each) or spell(each) or "," for each in found[0].removeprefix("#"))
    return "hash " * found[0].startswith("#") + " ".join(names)


def _mixed(found: Match) -> str | None:
    """Letters and digits that change places too often to be a name, a size or a quantity."""
    runs = re.findall("[0-9]+|[A-Za-z]+", found[0])
    letters = [run for run in runs if run.isalpha()]
    serial = len(runs) == 2 and runs[0].isupper() and len(runs[1]) > 5
    if (len(runs) < 3 and not serial) or re.fullmatch(_QUANTITY, found[0]):
        return None
    return _characters(found) if max(map(len, letters)) <= 4 or found[0].islower() else None


def _vulnerability(found: Match) -> str:
    return f"C V E {year(int(found[1]))} , {digits(found[2])}"


RULES: list[Rule] = [
    (
        r"\b[A-Z]{2}[0-9]{2}(?: ?[A-Z0-9]{4})(?: ?[0-9][A-Z0-9]{3}){2,6}(?: ?[0-9]{1,3})?\b",
        _characters,
    ),
    (r"\b(?i:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\b|\b0x[0-9A-Fa-f]+\b", _characters),
    (r"#(?=[0-9]*[A-Fa-f])(?=[A-Fa-f]*[0-9])[0-9A-Fa-f]{6}\b", _characters),
    (r"\bCVE-([0-9]{4})-([0-9]+)", _vulnerability),
    (rf"{_ALONE}(?:[A-Z0-9]{{5,}}|[a-f0-9]{{7,}})(?![A-Za-z0-9]|[:.][0-9])", _mixed),
]
