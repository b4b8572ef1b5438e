"""Signs that are read aloud."""

import unicodedata

from unitsel.text.en.rules import Match, table, text_after, text_before, word_before

NAMES = table("""
    & and, % percent, ‰ per thousand, @ at, + plus, = equals, × times, ÷ divided by,
    ≠ is not equal to, ≈ approximately, ≤ less than or equal to, ≥ greater than or equal to,
    √ the square root of, ∞ infinity, ° degrees, § section, ¶ paragraph, © copyright, № number,
    → to, ² squared, ³ cubed, $ dollars, £ pounds, € euros, ¥ yen, ¢ cents, ₹ rupees, ♯ sharp,
    ♭ flat, ± plus or minus, / slash, \\ backslash
""")
# Said only when a text is spelt out.
SPELT = table("""
    . dot, - dash, _ underscore, : colon, ; semicolon, ? question mark, ! exclamation mark, # hash,
    * star, ~ tilde, ' apostrophe, " quote, ( open bracket, ) close bracket, $ dollar
""") | {",": "comma"}


def say_symbol(found: Match) -> str | None:
    """The words for the sign that was matched, or None if it is not read."""
    sign, before, after = found[0][0], text_before(found), text_after(found)
    left, right = before.rstrip()[-1:], after.lstrip()[:1]
    operator = left.isdigit() and right.isdigit()
    if sign == "#":
        return _hash(before, after)
    if sign == "*":
        keyed = word_before(found).lower() in ("press", "dial")
        return "star" if keyed else "times" if operator else None
    if sign in "<>" and (right.isdigit() or (left and len(word_before(found)) == 1)):
        return "less than" if sign == "<" else "greater than"
    if sign == "~" and right.isdigit():
        return "to" if left.isdigit() else "about"
    if sign == "^" and left.isalnum() and (right.isdigit() or right == "-"):
        return "to the power of"
    if sign in "-–" and operator and (sign == "–" or before[-1:] == after[:1] == " "):
        return "minus" if "=" in after else "to"
    if sign == "/" and operator and "=" in after:
        return "divided by"
    if sign == "/" and before[-1:] == " " and not operator:
        return ","  # It parts lines of verse, or choices.
    return NAMES.get(sign) or _greek(sign, before[-1:] + after[:1])


def _hash(before: str, after: str) -> str | None:
    if after[:1].isdigit():
        return "number"
    if before[-1:].isalpha():
        return "sharp"
    if after[:1].isalpha():
        return "hashtag"
    return "pound" if before.strip("# ") else ","  # Markdown starts a heading with it.


def _greek(sign: str, neighbours: str) -> str | None:
    """The name of a Greek letter that is not part of a Greek word."""
    if not "Α" <= sign <= "ω" or any("Ά" <= other <= "ώ" for other in neighbours):
        return None
    name = unicodedata.name(sign, "").lower().split()
    return name[-1].replace("lamda", "lambda") if len(name) == 4 else None
