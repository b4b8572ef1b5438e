"""Signs, sums and comparisons. Most of their symbols are punctuation until they have operands."""

import re
import unicodedata

from unitsel.text.en.numbers import NUMBER, decimal
from unitsel.text.en.rules import Match, Rule, follows, precedes, table, text_after, text_before

_OPERATORS = table("""
    <= less than or equal to, >= greater than or equal to, =< less than or equal to,
    != is not equal to, !== is not equal to, =/= is not equal to, <> is not equal to,
    ~= approximately equals, +/- plus or minus, +- plus or minus, -= minus equals,
    *= times equals, /= divided by equals, && and, || or, <-> to and from, <=> if and only if
""")
_WRAPPERS = "*_'\"[({"  # Emphasis, code and brackets, which may stand between a sign and a space.
_VARIABLE = r"(?<![A-Za-z'])[A-Za-z](?![A-Za-z'])"
_LEFT_OPERAND = r"[\w)\]}%°²³'\"*] ?"
_RIGHT_OPERAND = r" ?[-+'\"*]*[\w($£€.\\√]"
# A stretch of numbers, variables and signs.
_TERMS = rf"(?:{_VARIABLE}|[-0-9.,$£€%()+*/^=<>!×÷≠≤≥≈²³√π{{}} ])*"
_SUMS = r"\b(?:what is|what's|calculate|compute|evaluate|simplify|solve|subtract|factor|expand)\b.*"
_MENUS = r"(?i)\b(?:go to|open|click|select|tap|choose|navigate|under|menu|settings|preferences)\b"
_MEASURED = r"(?:met(?:er|re)|foot|feet|inch(?:e)?|mile|yard|second|unit|radius|side|length)s?"


def is_in_formula(found: Match) -> bool:
    """Whether another sign stands among the terms beside a match, or the words ask for a sum."""
    behind = re.match(_TERMS, text_before(found)[::-1])
    ahead = re.match(_TERMS, text_after(found))
    assert behind and ahead
    terms = (behind[0] + " " + ahead[0]).replace("**", "")
    return bool(re.search(r"[+^=<>×÷≠≤≥≈√]| \* |\w\*\w", terms)) or follows(found, _SUMS)


def _has_operands(found: Match) -> bool:
    return follows(found, _LEFT_OPERAND) and precedes(found, _RIGHT_OPERAND)


def _is_spaced(found: Match) -> bool:
    return follows(found, " ") and precedes(found, " ")


def _is_in_menu(found: Match) -> bool:
    return precedes(found, r" ?[*'\"]*(?-i:[A-Z])[a-z]") and bool(re.search(_MENUS, found.string))


def _arrow(found: Match) -> str | None:
    if not follows(found, r"\S ?"):  # It is a bullet.
        return ","
    return "then" if _is_in_menu(found) else "to"


def _comparison(found: Match) -> str | None:
    """A lone angle bracket that encloses nothing."""
    name = "less than" if found[0][0] == "<" else "greater than"
    if found[0] == ">" and follows(found, r"(?<![\w<])<[^\s<>]+"):
        return None
    if precedes(found, r" ?[-−]?[$£€]?\.?[0-9]"):
        return name
    if not _has_operands(found) or precedes(found, r"[^\s<>]+>"):
        return None
    if found[0] == ">" and _is_in_menu(found):
        return "then"
    if _is_spaced(found):
        return name if len(found[0]) == 1 else f"much {name}"
    return name if follows(found, f"(?:{_VARIABLE}|[0-9]) ?") else None


def _negative(found: Match) -> str | None:
    """A dash that starts a number, or a variable in a formula."""
    before = text_before(found).rstrip(_WRAPPERS)
    if before[-1:] not in ("", *" =^<>≤≥≈~,:;/+×|$") and not follows(found, r"\w\(|[0-9]\*|\bto"):
        return None
    if found[0] == "–" and follows(found, "[0-9%] "):  # A range that lacks a space.
        return None
    if precedes(found, r"[$£€]?\.?[0-9]|[∞π√]"):
        return "minus"
    return "minus" if precedes(found, rf"{_VARIABLE}|\(") and is_in_formula(found) else None


def _option(found: Match) -> str | None:
    """The dashes of a command's option. At the start of a sentence, one is a bullet."""
    if found[0] == "-" and not found.start():
        return None
    return " ".join(["dash"] * len(found[0]))


def _grade(found: Match) -> str | None:
    """The sign of a grade or a blood group, but not the hyphen of "A- and B-list"."""
    return None if precedes(found, r",? (?:and|or|to) \w-\w") else "minus"


def _minuend(found: Match) -> str | None:
    """A number before a dash that would make a range of it, were no answer to follow."""
    answered = precedes(found, rf"{_TERMS}=") and not precedes(found, "[^=]*, ")
    asked = follows(found, _SUMS) and precedes(found, r"-[0-9.]+ ?\?")
    return decimal(found[0]) if answered or asked else None


def _subtraction(found: Match) -> str | None:
    left = follows(found, rf"(?:[0-9%)}}²³]|{_VARIABLE}) ?")
    right = precedes(found, rf" ?(?:[$£€]?\.?[0-9]|[(\\√]|{_VARIABLE})")
    if not (left and right):
        assigned = follows(found, r"= (?:\w+ [-+*/×] )*\w+ ") and precedes(
            found, r" \w+(?: [-+*/×]|[.,;)]|$)"
        )
        return "minus" if _is_spaced(found) and (assigned or precedes(found, r" \w+ =")) else None
    if is_in_formula(found) and not follows(found, "(?-i:[A-Z])"):
        return "minus"
    unknown = "(?<![\\w'])(?-i:[a-z]) " if _is_spaced(found) else "(?<![\\w'])(?-i:[nxyk])"
    return "minus" if follows(found, unknown) and precedes(found, " ?(?:[0-9]|[a-z]\\b)") else None


def _star(found: Match) -> str | None:
    wildcard = follows(found, "(?:^|[ '/])") and precedes(found, r"\.[a-z]")
    if wildcard or follows(found, r"\b(?:press|dial) "):
        return "star"
    term = rf"(?:[0-9)²³]|{_VARIABLE})"
    if follows(found, f"{term} ?") and precedes(found, rf" ?(?:[-($0-9]|{_VARIABLE})"):
        balanced = follows(found, " ") == precedes(found, " ")
        return "times" if balanced and not follows(found, r"(?<!\S)\*\w+") else None
    if _is_spaced(found) and follows(found, r"\w ") and precedes(found, r" \w"):
        return "times" if "=" in found.string or precedes(found, " [0-9]") else "star"
    return "star" if follows(found, r"(?<![\w*])[1-5]") and not follows(found, r"\*.*") else None


def _double_star(found: Match) -> str | None:
    """A power, unless it opens or closes bold type."""
    balanced = follows(found, " ") == precedes(found, " ")
    operands = follows(found, rf"(?:[0-9)]|{_VARIABLE}) ?") and precedes(found, r" ?[-(]?\w")
    bold = follows(found, r"(?<!\w)\*\*\w[^*]*")
    return "to the power of" if balanced and operands and not bold else None


def _caret(found: Match) -> str | None:
    if follows(found, r"[\w)}] ?") and precedes(found, r" ?[-(]?[\w\\]"):
        return "to the power of"
    return "caret" if precedes(found, "[A-Za-z0-9]") else None


def _slash(found: Match) -> str | None:
    term = rf"(?:[0-9)²³]|{_VARIABLE})"
    operands = follows(found, f"{term} ?") and precedes(found, rf" ?(?:[(0-9]|{_VARIABLE})")
    named = _is_spaced(found) and "=" in found.string and _has_operands(found)
    if named or (operands and is_in_formula(found)):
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
    (r"[-=]{1,2}>(?![=>])|→", _arrow),
    (
        "|".join(sorted(map(re.escape, _OPERATORS), key=len, reverse=True)),
        lambda found: _OPERATORS[found[0]] if precedes(found, "(?![-|=+])") else None,
    ),
    (r"<<?(?!<)|>>?(?!>)", _comparison),
    (rf"{NUMBER}(?=-[0-9])", _minuend),
    (r"−", lambda _: "minus"),
    (r"[-–]", _subtraction),
    (r"[-–]", _negative),
    (r"(?<![^ '(])--?(?=[a-z]|[A-Z]\b)", _option),
    (r"(?:(?<=\b[ABCDO])|(?<=\bAB))-(?![\w-])", _grade),
    (r"(?:(?<=UTC)|(?<=GMT))-(?=[0-9])", lambda _: "minus"),
    (r"\*\*(?!\*)", _double_star),
    (r"\*{2,}", lambda _: ""),
    (r"\*", _star),
    (r"\^\{?", _caret),
    (r"/", _slash),
    (r"\b([fgh])\(([a-z]|[0-9]{1,3})\)", _function),
    (r"(?<!~)~(?!~)", _tilde),
    (r"(?:(?<=[0-9])|(?<=\b[a-z]))!(?= [=/*×])", lambda _: "factorial"),
    (r"(?<=\b[a-z] )%(?= \w)|(?<=[0-9] )%(?= [0-9]+ =)", lambda _: "modulo"),
    (r"(?<=[0-9])·(?=[0-9])|(?<=\b[a-z])·(?=[a-z]\b)", lambda _: "times"),
    (r"·", lambda found: "times" if _has_operands(found) and is_in_formula(found) else None),
    (r"(?<![\w|])\|(?=-?\w(?: ?[-+] ?\w)?\|(?!\w))", lambda _: "the absolute value of"),
    (r"(?<=[\w)])⁻?[⁰¹²³⁴-⁹]+", _superscript),
]
