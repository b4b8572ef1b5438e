"""Digits that no other kind has claimed: counts, years, ordinals and names."""

import re
import unicodedata

from unitsel.text.en.kinds.years import is_counted, is_year
from unitsel.text.en.numbers import MOST_DIGITS, NUMBER, decimal, digits, ordinal, plural, year
from unitsel.text.en.rules import Match, Rule, label_before, text_after, text_before, word_set

_STREET = (
    r"(?: (?:[A-Z][A-Za-z']*\.?|[0-9]+(?:st|nd|rd|th))){1,3} (?:Street|St|Avenue|Ave|Road|Rd|Drive|"
    r"Dr|Lane|Ln|Boulevard|Blvd|Way|Court|Ct|Place|Pl|Terrace|Parkway|Square)\b| Broadway"
)
_BEFORE_PAIRS = word_set("room flight route highway suite apartment apt boeing rm http port")


def _number(found: Match) -> str:
    written, label = found[0], label_before(found)
    if not written.isdigit() or written.startswith("0"):
        return decimal(written)
    size, before, after = len(written), text_before(found), text_after(found)
    if size < 3:
        return decimal(written)
    counted = is_counted(found)
    if size > 9 and not written.endswith("0000"):
        return digits(written)
    in_name = before[-1:].isalpha() or (re.match(r"[A-Za-z]\b", after) and not counted)  # 221B
    status = label in ("error", "status") and re.fullmatch("[45][0-2][0-9]", written)
    paired = label in _BEFORE_PAIRS or status or re.match(_STREET, after) or in_name
    if paired and size <= MOST_DIGITS:
        return year(int(written)) if size <= 4 else digits(written)
    return year(int(written)) if is_year(written, found) else decimal(written)


def _plural(found: Match) -> str | None:
    """Several of a thing that has a number for its name, as in "B-52s" and "747s"; not seconds."""
    if re.search("[A-Z]-?$", text_before(found)) or re.fullmatch("7[0-8]7", found[1]):
        return plural(year(int(found[1])))
    return None


def _plan(found: Match) -> str | None:
    """A pension plan that is named after its section of the tax code."""
    name = found[1] + (found[2] or found[3]).upper()
    return f"{year(int(found[1]))} {name[-1]}" if name in ("401K", "403B") else None


def _dotted(found: Match) -> str:
    """A version or a section number that nothing names as one."""
    return " point ".join(map(decimal, found[0].split(".")))


def _power(found: Match) -> str:
    sign = "minus" if found[2][0] == "-" else ""
    return f"{decimal(found[1])} times ten to the power of {sign} {decimal(found[2].lstrip('+-'))}"


RULES: list[Rule] = [
    (r"([1-9][0-9]{0,3})s\b", _plural),
    (r"(40[13])(?:([kKb])\b| ?\(([kKb])\))", _plan),
    (r"[0-9]+(?:\.[0-9]+){2,}", _dotted),
    (
        r"([0-9]{1,3}(?:,[0-9]{3}){1,4}|[0-9]{1,15})(?i:st|nd|rd|th)(s)?\b",
        lambda found: ordinal(int(found[1].replace(",", ""))) + (found[2] or ""),
    ),
    (rf"(?<!\w)({NUMBER})[eE]([+-]?[0-9]{{1,3}})\b", _power),
    (r"[₀-₉]+", lambda found: decimal(unicodedata.normalize("NFKC", found[0]))),
    (r"([0-9]{1,2})ers\b", lambda found: decimal(found[1]).removesuffix("e") + "ers"),
    (NUMBER, _number),
]
