"""A letter that stands alone, which is said by its name unless it is the word "a" or "I"."""

import re

from unitsel.text.en.rules import Match, text_after, text_before, word_after, word_before


def say_letter(found: Match, letter: str, shouted: bool) -> tuple[str, int]:
    """The word for a matched letter, and where its source ends."""
    before, after = word_before(found), word_after(found)
    left, right = text_before(found)[-1:], text_after(found)
    if letter.isupper() and right[:2] == ". " and (letter != "I" or before.istitle()):
        return letter, found.end() + 1  # An initial.
    attached = left.isdigit() or left == "&" or right[:1].isdigit() or right[:1] == "&"
    if attached or letter not in "AaIi":
        return letter.upper(), found.end()
    among_words = len(after) > 1 and (len(before) > 1 or not before)
    if letter.islower() and not among_words and (_is_spelling(found) or _is_variable(found)):
        return letter.upper(), found.end()
    if letter in "Ii":
        return "i", found.end()
    inside = letter == "A" and before[-1:].isalpha() and not shouted
    named = (inside and left != '"' and not after.istitle()) or after in ("and", "or", "is")
    ending = not after and right[:2].strip() in ("", *".,;:)?!")
    prefix = letter == "A" and (right[:1] in ("-", "+") or _is_variable(found))
    return "A" if named or ending or prefix else "a", found.end()


def _is_spelling(found: Match) -> bool:
    """Whether a letter is one of three in a row, as in "c a t", but not in "am i a b student"."""
    left = re.search(r"(?<![\w'])(?:[a-z],?[ -]){1,2}$", text_before(found))
    right = re.match(r"(?:,?[ -][a-z](?![\w'])){1,2}", text_after(found))
    others = "".join(side[0] for side in (left, right) if side)
    return sum(map(str.isalpha, others)) >= 2 and not (left and left[0] == "i ")


def _is_variable(found: Match) -> bool:
    after = text_after(found)
    if re.match(r" ?[+*/^=≠≤≥×÷] ?\w| [<>!=]=? | [-−] [a-z0-9]\b|[²³]", after):
        return True
    return bool(re.search(r"[+*/^=] ?$", text_before(found)) and re.match(r" [-−]|\)", after))
