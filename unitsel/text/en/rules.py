"""What the normaliser's rules have in common."""

import re
from collections.abc import Callable
from contextvars import ContextVar

Match = re.Match[str]
Rule = tuple[str, Callable[[Match], str | None]]
"""A pattern, and a function that gives the words for a match or declines it with None.

In the words, a lone capital is the name of a letter and a comma is a pause. A part of an address
goes in braces, to be said as a word or spelt as the dictionary suggests.
"""

DAY_FIRST = ContextVar("day_first", default=False)
"""Whether the text that is being read puts the day of a date before its month."""

_SIGHT = 40  # How many characters on each side of a match a rule may look at.


def table(text: str) -> dict[str, str]:
    """A mapping from "key value, key longer value"."""
    return dict(row.strip().split(" ", 1) for row in text.split(","))


def word_set(text: str) -> frozenset[str]:
    """The words of a text."""
    return frozenset(text.split())


def text_before(found: Match) -> str:
    """The text just before a match."""
    return found.string[max(0, found.start() - _SIGHT) : found.start()]


def text_after(found: Match) -> str:
    """The text just after a match."""
    return found.string[found.end() : found.end() + _SIGHT]


def follows(found: Match, pattern: str) -> bool:
    """Whether a match comes straight after a pattern, in any case."""
    return bool(re.search(f"(?:{pattern})$", text_before(found), re.IGNORECASE))


def precedes(found: Match, pattern: str) -> bool:
    """Whether a match comes straight before a pattern, in any case."""
    return bool(re.match(pattern, text_after(found), re.IGNORECASE))


def is_near(found: Match, words: str) -> bool:
    """Whether one of a pattern's words is in sight on either side of a match, in any case."""
    around = f"{text_before(found)} {text_after(found)}"
    return bool(re.search(rf"\b(?:{words})\b", around, re.IGNORECASE))


def label_before(found: Match) -> str:
    """The word that says what a number is, as in "PIN: 1234" or "the code is 1234"."""
    before = text_before(found)
    words = re.findall("[a-z]+", before.lower())
    while words and words[-1] in ("is", "was", "number", "no"):
        words.pop()
    return words[-1] if words and re.search("[A-Za-z][.:]?[ *'\"]*#?$", before) else ""


def word_before(found: Match, distance: int = 1) -> str:
    """An earlier token as written, without any opening quote or bracket."""
    tokens = text_before(found).split()
    return tokens[-distance].lstrip("\"'([") if len(tokens) >= distance else ""


def word_after(found: Match) -> str:
    """The word that follows after a space, or nothing if punctuation comes first."""
    word = re.match(r" ([\w']+)", text_after(found))
    return word[1] if word else ""


def spell(letters: str) -> str:
    """Words for the names of the letters in a text."""
    return " ".join(letter for letter in letters.upper() if "A" <= letter <= "Z")
