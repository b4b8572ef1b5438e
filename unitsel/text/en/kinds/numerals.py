"""Digits that no other kind has claimed: counts, years, fractions and ranges."""

import re
import unicodedata

from unitsel.text.en.kinds.measures import starts_with_unit
from unitsel.text.en.kinds.years import is_counted, is_year
from unitsel.text.en.numbers import (
    MOST_DIGITS,
    NUMBER,
    WHOLE,
    decimal,
    digits,
    fraction,
    mixed_number,
    ordinal,
    plural,
    year,
)
from unitsel.text.en.rules import (
    Match,
    Rule,
    follows,
    label_before,
    precedes,
    text_after,
    text_before,
    word_before,
    word_set,
)

_STREET = (
    r"(?: (?:[A-Z][A-Za-z']*\.?|[0-9]+(?:st|nd|rd|th))){1,3} (?:Street|St|Avenue|Ave|Road|Rd|Drive|"
    r"Dr|Lane|Ln|Boulevard|Blvd|Way|Court|Ct|Place|Pl|Terrace|Parkway|Square)\b| Broadway"
)
_BEFORE_PAIRS = word_set("room flight route highway suite apartment apt boeing rm http port")
_IDIOMS = {"24/7": "twenty four seven", "9/11": "nine eleven", "50/50": "fifty fifty"}
_IDIOMS |= {"20/20": "twenty twenty"}


def _number(found: Match) -> str:
    written, label = found[0], label_before(found)
    if not written.isdigit() or written.startswith("0"):
        return decimal(written)
    size, before, after = len(written), text_before(found), text_after(found)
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


def _model(found: Match) -> str | None:
    """A type and its variant, as in "A330-300" and Boeing's "737-800"; not a range."""
    lettered = re.search(r"\b[A-Z]$", text_before(found)) and int(found[2]) % 100 == 0
    ranged = label_before(found) in ("pp", "pages", "rooms", "from", "between") or starts_with_unit(
        found
    )
    if lettered or (re.fullmatch("7[0-8]7-(?:[1-9]00|[89]|10)", found[0]) and not ranged):
        return f"{year(int(found[1]))} {year(int(found[2]))}"
    return None


def _range(found: Match) -> str | None:
    low, high = found[1], found[2]
    if high.startswith("0") and "." not in high and len(high) > 2:
        return None
    if is_year(low, found) and high.isdigit() and len(high) in (2, 3, 4):
        return (
            f"{year(int(low))} to {year(int(high)) if high[0] != '0' else 'oh ' + digits(high[1:])}"
        )
    between = word_before(found).lower() == "between"
    return f"{decimal(low)} {'and' if between else 'to'} {decimal(high)}"


def _fraction(found: Match) -> str | None:
    whole, written = found[1], found[2]
    if written in _IDIOMS:
        return None if whole else _IDIOMS[written]
    top, bottom = map(int, unicodedata.normalize("NFKC", written).replace("⁄", "/").split("/"))
    if top >= bottom > 1:
        return None if whole else f"{decimal(str(top))} over {decimal(str(bottom))}"
    return mixed_number(whole, top, bottom) if whole else fraction(top, bottom)


def _plan(found: Match) -> str | None:
    """A pension plan that is named after its section of the tax code."""
    name = found[1] + (found[2] or found[3]).upper()
    return f"{year(int(found[1]))} {name[-1]}" if name in ("401K", "403B") else None


def _dotted(found: Match) -> str:
    """A version or a section number that nothing names as one."""
    return " point ".join(map(decimal, found[0].split(".")))


def _tally(found: Match) -> str:
    """Wins, losses and draws, or a formation: 10-5-2."""
    return " , ".join(map(decimal, found[0].split("-")))


def _power(found: Match) -> str:
    sign = "minus" if found[2][0] == "-" else ""
    return f"{decimal(found[1])} times ten to the power of {sign} {decimal(found[2].lstrip('+-'))}"


def _times(found: Match) -> str | None:
    """An x after a number, unless it is a variable."""
    after = text_after(found)
    if after.lstrip()[:1].isdigit():
        return "times" if "=" in after or "^" in after or follows(found, "what is .*") else "by"
    signed = precedes(found, r" ?[+^=<>²³]|[/*]\w| [-−] \w+\b(?! [a-z]{2})|-[0-9]+(?![0-9x])")
    summed = follows(found, r"(?:[+=] ?|\w - |\b(?:solve|simplify|derivative of) )-?[0-9.]+")
    return None if signed or summed else "times"


RULES: list[Rule] = [
    (r"([1-9][0-9]{0,3})s\b", _plural),
    (r"(40[13])(?:([kKb])\b| ?\(([kKb])\))", _plan),
    (rf"([0-9]{{3}})-([0-9]{{1,3}}){WHOLE}", _model),
    (r"[0-9]+(?:\.[0-9]+){2,}", _dotted),
    (r"[0-9]+(?:-[0-9]+){2,}", _tally),
    (
        r"([0-9]{1,3}(?:,[0-9]{3}){1,4}|[0-9]{1,15})(?i:st|nd|rd|th)(s)?\b",
        lambda found: ordinal(int(found[1].replace(",", ""))) + (found[2] or ""),
    ),
    (
        rf"(?:([0-9]{{1,3}})[ -])?([0-9]{{1,3}}/[1-9][0-9]{{0,3}}){WHOLE}(?i:(?:th|rd|nd)s?\b)?",
        _fraction,
    ),
    (r"(?:([0-9]+) ?)?([¼-¾⅐-⅞])", _fraction),
    (rf"({NUMBER})[eE]([+-]?[0-9]{{1,3}})\b", _power),
    (r"[₀-₉]+", lambda found: decimal(unicodedata.normalize("NFKC", found[0]))),
    (rf"({NUMBER})(?:[-–]|(?<=[0-9]{{4}}) [-–] (?=[0-9]{{4}}))({NUMBER})(?![0-9:/])", _range),
    (r"(?<=[0-9]):(?=[0-9])|(?:(?<=[0-9][%s])|(?<=noon))[-–](?=[0-9])", lambda _: "to"),
    (r"(?:(?<=[0-9])|(?<=[0-9] ))x(?![A-Za-z'-])", _times),
    (NUMBER, _number),
]
