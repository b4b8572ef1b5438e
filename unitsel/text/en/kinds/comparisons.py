"""Comparisons, arrows, and the other operators that are written with several signs."""

import re

from unitsel.text.en.kinds.formulas import VARIABLE, has_operands, is_spaced
from unitsel.text.en.rules import Match, Rule, follows, precedes, table

_OPERATORS = table("""
    <= less than or equal to, >= greater than or equal to, =< less than or equal to,
    == equals, != is not equal to, !== is not equal to, =/= is not equal to, <> is not equal to,
    ~= approximately equals, +/- plus or minus, +- plus or minus, -= minus equals,
    *= times equals, /= divided by equals, && and, || or, <-> to and from, <=> if and only if
""")
_MENUS = r"(?i)\b(?:go to|open|click|select|tap|choose|navigate|under|menu|settings|preferences)\b"


def _is_in_menu(found: Match) -> bool:
    return precedes(found, r" ?[*'\"]*(?-i:[A-Z])[a-z]") and bool(re.search(_MENUS, found.string))


def _operator(found: Match) -> str | None:
    """Signs that make one operator, unless they are part of a longer run."""
    return None if follows(found, "=") or precedes(found, "[-|=+]") else _OPERATORS[found[0]]


def _arrow(found: Match) -> str | None:
    if not follows(found, r"\S ?"):  # It is a bullet.
        return ","
    if not precedes(found, r" ?\S"):
        return None
    return "then" if _is_in_menu(found) else "to"


def _comparison(found: Match) -> str | None:
    """A lone angle bracket that encloses nothing."""
    name = "less than" if found[0][0] == "<" else "greater than"
    opened = re.search(r"(?<![\w<])<(?:[^\s<>]+|[a-z]+ [^<>]*\")$", found.string[: found.start()])
    if (found[0] == ">" and opened) or precedes(found, r"\w+://"):
        return None
    if precedes(found, r" ?[-−]?[$£€]?\.?[0-9]"):
        return name
    if not has_operands(found) or precedes(found, r"[^\s<>]+>"):
        return None
    if found[0] == ">" and _is_in_menu(found):
        return "then"
    if is_spaced(found):
        return name if len(found[0]) == 1 else f"much {name}"
    return name if follows(found, f"(?:{VARIABLE}|[0-9]) ?") else None


RULES: list[Rule] = [
    (r"[-=]{1,2}>(?![=>])|→", _arrow),
    ("|".join(sorted(map(re.escape, _OPERATORS), key=len, reverse=True)), _operator),
    (r"<--?(?= )", lambda _: "left arrow"),
    (r"<<?(?!<)|>>?(?!>)", _comparison),
]
