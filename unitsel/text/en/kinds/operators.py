"""Products, quotients, powers and the other signs of arithmetic."""

import re
import unicodedata

from unitsel.text.en.kinds.formulas import VARIABLE, has_operands, is_in_formula, is_spaced
from unitsel.text.en.numbers import decimal
from unitsel.text.en.rules import Match, Rule, follows, precedes

_MEASURED = r"(?:met(?:er|re)|foot|feet|inch(?:e)?|mile|yard|second|unit|radius|side|length)s?"


def _star(found: Match) -> str | None:
    wildcard = follows(found, "(?:^|[ '/])") and precedes(found, r"\.[a-z]")
    if wildcard or follows(found, r"\b(?:press|dial) "):
        return "star"
    term = rf"(?:[0-9)²³]|{VARIABLE})"
    if follows(found, f"{term} ?") and precedes(found, rf" ?(?:[-($0-9]|{VARIABLE})"):
        balanced = follows(found, " ") == precedes(found, " ")
        return "times" if balanced and not follows(found, r"(?<!\S)\*\w+") else None
    if is_spaced(found) and follows(found, r"\w ") and precedes(found, r" \w"):
        return "times" if "=" in found.string or precedes(found, " [0-9]") else "star"
    return "star" if follows(found, r"(?<![\w*])[1-5]") and not follows(found, r"\*.*") else None


def _double_star(found: Match) -> str | None:
    """A power, unless it opens or closes bold type."""
    balanced = follows(found, " ") == precedes(found, " ")
    operands = follows(found, rf"(?:[0-9)]|{VARIABLE}) ?") and precedes(found, r" ?[-(]?\w")
    bold = follows(found, r"(?<!\w)\*\*\w[^*]*")
    return "to the power of" if balanced and operands and not bold else None


def _caret(found: Match) -> str | None:
    if follows(found, "[a-z]{2} ") and not (precedes(found, " [-(0-9]") or "=" in found.string):
        return "caret"
    if follows(found, r"[\w)}] ?") and precedes(found, r" ?[-(]?[\w\\]"):
        return "to the power of"
    return "caret" if precedes(found, "[A-Za-z0-9]") else None


def _slash(found: Match) -> str | None:
    term = rf"(?:[0-9)²³]|{VARIABLE})"
    operands = follows(found, f"{term} ?") and precedes(found, rf" ?(?:[(0-9]|{VARIABLE})")
    named = is_spaced(found) and "=" in found.string and has_operands(found)
    bracketed = follows(found, r"\) ?") or precedes(found, r" ?\(")
    if named or (operands and (bracketed or is_in_formula(found))):
        return "divided by"
    return "slash" if follows(found, " ") and precedes(found, "[a-z]") else None


def _function(found: Match) -> str:
    argument = decimal(found[2]) if found[2].isdigit() else found[2].upper()
    return f"{found[1].upper()} of {argument}"


def _tilde(found: Match) -> str | None:
    if precedes(found, "/"):
        return "tilde"
    if not precedes(found, r" ?-?[$£€]?\.?[0-9]"):
        return None
    return "to" if follows(found, "[0-9] ?") else "about"


def _superscript(found: Match) -> str | None:
    """A power, or after a word that is no quantity the mark of a footnote."""
    in_prose = follows(found, "[a-z]{4}") and not follows(found, _MEASURED)
    if in_prose and not re.search("[=+×*]", found.string):
        return ""
    if found[0] in "²³":
        return "squared" if found[0] == "²" else "cubed"
    exponent = unicodedata.normalize("NFKC", found[0])
    sign = "minus" if exponent[0] == "−" else ""
    return f"to the power of {sign} {decimal(exponent.lstrip('−'))}"


RULES: list[Rule] = [
    (r"\*\*(?!\*)", _double_star),
    (r"\*{2,}", lambda _: ""),
    (r"\*", _star),
    (r"\^\{?", _caret),
    (r"/", _slash),
    (r"\b([fgh])\(([a-z]|[0-9]{1,3})\)", _function),
    (r"(?<!~)~(?!~)", _tilde),
    (r"(?:(?<=[0-9])|(?<=\b[a-z]))!(?= [=/*×])", lambda _: "factorial"),
    (r"(?<![^ '(])!(?=[a-z])", lambda _: "exclamation mark"),
    (r"(?<=\b[a-z] )%(?= \w)|(?<=[0-9] )%(?= [0-9]+ =)", lambda _: "modulo"),
    (r"(?<=[0-9])·(?=[0-9])|(?<=\b[a-z])·(?=[a-z]\b)", lambda _: "times"),
    (r"·", lambda found: "times" if has_operands(found) and is_in_formula(found) else None),
    (r"(?<![\w|])\|(?=-?\w(?: ?[-+] ?\w)?\|(?!\w))", lambda _: "the absolute value of"),
    (r"(?<=[\w)])⁻?[⁰¹²³⁴-⁹]+", _superscript),
]
