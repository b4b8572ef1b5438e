"""Thousands that are parted by spaces, points or underscores, written again with commas."""

import re

from unitsel.text.en.rules import Match, follows, precedes

_APART = r"(?<![\w.,:/+#-])(?<![0-9)] )"
_SPACED = rf"{_APART}[1-9][0-9]{{0,2}}(?:[ _][0-9]{{3}})+(?![0-9]|[-:/][0-9]| [0-9]|[A-Za-z])"
_CONTINENTAL = (
    rf"{_APART}[1-9][0-9]{{0,2}}(?:(?:\.[0-9]{{3}})+,[0-9]{{1,2}}|(?:\.[0-9]{{3}})+\.000)"
    r"(?![0-9]|[.,][0-9])"
)
# After these, the first group is a number of its own, or all are a code.
_LABELS = (
    r"\b(?:room|page|chapter|step|day|week|number|no|gate|route|level|season|code|pin|call|dial|"
    r"phone|tel|otp|id|account|jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec|january|february|"
    r"march|april|june|july|august|september|october|november|december)(?:[.:]| is)? "
)


def regroup(text: str) -> str:
    """The text, at the same length, with "23 450" as "23,450" and "1.234,56" as "1,234.56"."""
    text = re.sub(_CONTINENTAL, lambda found: found[0].translate(str.maketrans(".,", ",.")), text)
    return re.sub(_SPACED, _with_commas, text)


def _with_commas(found: Match) -> str:
    sized = len(found[0]) == 5 and precedes(found, r" ?(?:ml|g|mg|oz|gb|w) \w+s\b")  # 2 500 ml cans
    if sized or (follows(found, _LABELS) and not found[0].endswith("000")):
        return found[0]
    return re.sub("[ _]", ",", found[0])
