"""Whether a symbol stands in a formula. Most are punctuation until they have operands."""

import re

from unitsel.text.en.rules import Match, follows, precedes, text_after, text_before

VARIABLE = r"(?<![A-Za-z'])[A-Za-z](?![A-Za-z'])"
_LEFT_OPERAND = r"[\w)\]}%°²³'\"*] ?"
_RIGHT_OPERAND = r" ?[-+'\"*]*[\w($£€.\\√]"
# A stretch of numbers, variables and signs.
TERMS = rf"(?:{VARIABLE}|[-0-9.,$£€%()+*/^=<>!×÷≠≤≥≈²³√π{{}} ])*"
SUMS = r"\b(?:what is|what's|calculate|compute|evaluate|simplify|solve|subtract|factor|expand)\b.*"


def is_in_formula(found: Match) -> bool:
    """Whether another sign stands among the terms beside a match, or the words ask for a sum."""
    behind = re.match(TERMS, text_before(found)[::-1])
    ahead = re.match(TERMS, text_after(found))
    assert behind and ahead
    terms = behind[0] + " " + ahead[0]
    terms = re.sub(r"\*\*|={3,}", "", terms)  # Bold type, and the line under a heading.
    return bool(re.search(r"[+^=<>×÷≠≤≥≈√]| \* |\w\*\w", terms)) or follows(found, SUMS)


def has_operands(found: Match) -> bool:
    return follows(found, _LEFT_OPERAND) and precedes(found, _RIGHT_OPERAND)


def is_spaced(found: Match) -> bool:
    return follows(found, " ") and precedes(found, " ")
