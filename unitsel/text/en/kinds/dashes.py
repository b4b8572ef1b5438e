"""Dashes that are said: minus signs, and those of options. Any other is a hyphen or a pause."""

import re

from unitsel.text.en.kinds.formulas import SUMS, TERMS, VARIABLE, is_in_formula, is_spaced
from unitsel.text.en.numbers import NUMBER, decimal
from unitsel.text.en.rules import Match, Rule, follows, precedes, text_before

_WRAPPERS = "*_'\"[({"  # Emphasis, code and brackets, which may stand between a sign and a space.
_OF_COMMANDS = (
    r"(?i)\b(?:option|flag|switch|argument|command|us[ei]|pass|run|add|specif|type)\w*"
    r"| --\w| -\w+ .*(?<= )-\w| -[b-z]\b|[/_=]"
)


def _negative(found: Match) -> str | None:
    """A dash that starts a number, or a variable in a formula."""
    before = text_before(found).rstrip(_WRAPPERS)
    opening = before[-1:] in ("", *" =^<>≤≥≈~,:;/+×|$")
    if not (opening or follows(found, r"\w[(\[]|[0-9]\*|\bto")):
        return None
    if found[0] == "–" and follows(found, "[0-9%] "):  # A range that lacks a space.
        return None
    if precedes(found, r"[$£€]?\.?[0-9]|[∞π√]"):
        return "minus"
    return "minus" if precedes(found, rf"{VARIABLE}|\(") and is_in_formula(found) else None


def _option(found: Match) -> str | None:
    """The dashes of a command's option. At the start of a sentence, one is a bullet."""
    if found[0] == "-" and not found.start():
        return None
    worded = follows(found, r"[a-z]{2}[,!?]? ") and precedes(
        found, r"(?-i:[a-z]{3,}|a|I)\b(?![-=])"
    )
    if found[0] == "-" and worded and not _is_about_options(found):
        return None
    return " ".join(["dash"] * len(found[0]))


def _is_about_options(found: Match) -> bool:
    """Whether one dash before a word marks an option, and is not typed for a pause."""
    if follows(found, r"\b(?:the|an?|and|or|with|without|of|by|to|if|when) "):
        return True
    return bool(re.search(_OF_COMMANDS, found.string)) or not precedes(found, r"\w+(?:[- ]|'\w)")


def _grade(found: Match) -> str | None:
    """The sign of a grade or a blood group, but not the hyphen of "A- and B-list"."""
    return None if precedes(found, r",? (?:and|or|to) \w-\w") else "minus"


def _minuend(found: Match) -> str | None:
    """A number before a dash that would make a range of it, were no answer to follow."""
    answered = precedes(found, rf"{TERMS}(?<!=)=(?!==)") and not precedes(found, "[^=]*, ")
    asked = follows(found, SUMS) and precedes(found, r"-[0-9.]+ ?\?")
    return decimal(found[0]) if answered or asked else None


def _subtraction(found: Match) -> str | None:
    if follows(found, " ") and not precedes(found, " ") and not follows(found, r"\b[a-z] "):
        return None  # It belongs to what comes after it.
    left = follows(found, rf"(?:[0-9%)}}²³]|{VARIABLE}) ?")
    right = precedes(found, rf" ?(?:[$£€]?\.?[0-9]|[(\\√]|{VARIABLE})")
    if not (left and right):
        return "minus" if is_spaced(found) and _is_in_equation(found) else None
    if is_in_formula(found) and not follows(found, "(?-i:[A-Z])"):
        return "minus"
    unknown = "(?<![\\w'])(?-i:[a-z])[0-9]? " if is_spaced(found) else "(?<![\\w'])(?-i:[nxyk])"
    term = precedes(found, r" ?(?:[0-9]|[a-z][0-9]?\b)")
    return "minus" if term and follows(found, unknown) else None


def _is_in_equation(found: Match) -> bool:
    """Whether a dash between words is on either side of "=": "net = price - tax"."""
    on_right = follows(found, r"= (?:\w+ [-+*/×] )*\w+ ")
    ending = precedes(found, r" \w+(?: [-+*/×]|[.,;)]|$)")
    return (on_right and ending) or precedes(found, r" \w+ =")


RULES: list[Rule] = [
    (rf"{NUMBER}(?=-[0-9])", _minuend),
    (r"−", lambda _: "minus"),
    (r"[-–]", _subtraction),
    (r"[-–]", _negative),
    (r"(?<![^ '(])--?(?=[a-z]|[A-Z]\b)", _option),
    (r"(?:(?<=\b[ABCDO])|(?<=\bAB))-(?![\w-])", _grade),
    (r"(?:(?<=UTC)|(?<=GMT))-(?=[0-9])", lambda _: "minus"),
]
