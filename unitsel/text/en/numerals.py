"""Digits that are no date, time or sum: counts, years, codes, fractions and ranges."""

import re
import unicodedata

from unitsel.text.en.measures import starts_with_unit
from unitsel.text.en.numbers import (
    MOST_DIGITS,
    NUMBER,
    decimal,
    digits,
    fraction,
    ordinal,
    plural,
    year,
)
from unitsel.text.en.rules import (
    Match,
    Rule,
    text_after,
    text_before,
    word_before,
    word_set,
)
from unitsel.text.en.years import is_counted, is_year

_STREET = (
    r"(?: (?:[A-Z][A-Za-z']*\.?|[0-9]+(?:st|nd|rd|th))){1,3} (?:Street|St|Avenue|Ave|Road|Rd|Drive|"
    r"Dr|Lane|Ln|Boulevard|Blvd|Way|Court|Ct|Place|Pl|Terrace|Parkway|Square)\b| Broadway"
)
_BEFORE_PAIRS = ("room", "flight", "route", "highway", "suite", "apartment", "apt", "boeing", "rm")
_BEFORE_CODE = word_set(
    "pin code zip account acct call dial extension ext id phone telephone tel fax passcode "
    "password serial isbn"
)
_IDIOMS = {"24/7": "twenty four seven", "9/11": "nine eleven", "50/50": "fifty fifty"}
_IDIOMS |= {"20/20": "twenty twenty"}
_RATE = r" (?:an?|per|each|every) (?:minute|hour|day|night|week|month|year)\b| of (?:th|us|our)"
_WHOLE = r"(?![0-9]|[.,/][0-9])"


def telephone(text: str) -> str:
    """Digit by digit, with a pause after each group."""
    groups = [digits(group) for group in re.findall("[0-9]+", text)]
    words = re.sub("one , eight zero zero(?= ,|$)", "one eight hundred", " , ".join(groups))
    return f"plus {words}" if text.startswith("+") else words


def _telephone(found: Match) -> str | None:
    """Three digits and four may instead be a range of round numbers, or of measures."""
    groups = re.findall("[0-9]+", found[0])
    if len(groups) == 2 and groups[1][0] != "0" and _label(found) not in _BEFORE_CODE:
        rounded = all(int(group) % 50 == 0 for group in groups)
        if rounded or starts_with_unit(found):
            return None
    return telephone(found[0])


def _label(found: Match) -> str:
    """The word that says what a number is, as in "PIN: 1234" or "the code is 1234"."""
    words = re.findall("[a-z]+", text_before(found).lower())
    while words and words[-1] in ("is", "was", "number", "no"):
        words.pop()
    return words[-1] if words and re.search("[A-Za-z][.:]? ?#?$", text_before(found)) else ""


def _number(found: Match) -> str:
    written, label = found[0], _label(found)
    if not written.isdigit() or written.startswith("0"):
        return decimal(written)
    size, before, after = len(written), text_before(found), text_after(found)
    counted = is_counted(found)
    postal = size == 5 and re.search(r", [A-Z]{2} $", before)
    rate = label == "call" and size < 7 and written.endswith("0") and re.match(_RATE, after)
    coded = label in _BEFORE_CODE and not rate
    if size > 2 and not counted and (coded or postal or written == "911"):
        return digits(written)
    if size > 9 and not written.endswith("0000"):
        return digits(written)
    in_name = before[-1:].isalpha() or (re.match(r"[A-Za-z]\b", after) and not counted)  # 221B
    paired = label in _BEFORE_PAIRS or re.match(_STREET, after) or in_name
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
    ranged = _label(found) in ("pp", "pages", "rooms", "from", "between") or starts_with_unit(found)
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
    words = fraction(top, bottom)
    if whole and top == 1 and "over" not in words:
        words = ("an " if bottom in (8, 11, 18) else "a ") + words.removeprefix("one ")
    return f"{decimal(whole)} and {words}" if whole else words


def _plan(found: Match) -> str | None:
    """A pension plan that is named after its section of the tax code."""
    name = found[1] + (found[2] or found[3]).upper()
    return f"{year(int(found[1]))} {name[-1]}" if name in ("401K", "403B") else None


def _dotted(found: Match) -> str:
    """A version or a section number, or the address of a computer."""
    parts = found[0].split(".")
    if len(parts) == 4:
        return " dot ".join(map(digits, parts))
    return " point ".join(map(decimal, parts))


def _power(found: Match) -> str:
    exponent = unicodedata.normalize("NFKC", found[2])
    sign = "minus" if exponent[0] in "-−" else ""
    base = f"{decimal(found[1])} times ten" if found[1] else ""
    return f"{base} to the power of {sign} {decimal(exponent.lstrip('+-−'))}"


def _times(found: Match) -> str:
    after = text_after(found)
    return (
        "by" if after.lstrip()[:1].isdigit() and "=" not in after and "^" not in after else "times"
    )


RULES: list[Rule] = [
    (r"1-(?:8[0-9]{2}|900)-(?=(?:[0-9]{3}-)?[A-Z]{2})", lambda found: telephone(found[0]) + " ,"),
    (
        r"(?:\+[0-9]{1,3}[ .-]?|1[ .-])?(?:\([0-9]{3}\) ?|[0-9]{3}[ .-])[0-9]{3}[ .-][0-9]{4}\b",
        _telephone,
    ),
    (r"(?:\+[0-9]{1,3}|0[0-9]{2,4})(?:[ -]\(?[0-9]{1,8}\)?){2,5}\b|\+[0-9]{8,15}\b", _telephone),
    (r"[0-9]{4}(?: [0-9]{4}){3}\b|[0-9]+(?:-[0-9]+){2,}|[0-9]{5}-[0-9]{4}\b", _telephone),
    (rf"[0-9]{{3}}-[0-9]{{4}}{_WHOLE}", _telephone),
    (
        r"[1-9][0-9]{0,2}(?:(?: [0-9]{3}){0,3} 000)\b",
        lambda found: decimal(found[0].replace(" ", "")),
    ),
    (r"(?<![^ (=^])(?:-|(?<![0-9%] )–)(?=[$£€]?\.?[0-9])", lambda _: "minus"),
    (r"([1-9][0-9]{0,3})s\b", _plural),
    (r"(40[13])(?:([kKb])\b| ?\(([kKb])\))", _plan),
    (rf"([0-9]{{3}})-([0-9]{{1,3}}){_WHOLE}", _model),
    (r"[0-9]+(?:\.[0-9]+){2,}", _dotted),
    (
        r"([0-9]{1,3}(?:,[0-9]{3}){1,4}|[0-9]{1,15})(?i:st|nd|rd|th)(s)?\b",
        lambda found: ordinal(int(found[1].replace(",", ""))) + (found[2] or ""),
    ),
    (rf"(?:([0-9]{{1,3}})[ -])?([0-9]{{1,3}}/[1-9][0-9]{{0,3}}){_WHOLE}(?:ths?\b)?", _fraction),
    (r"(?:([0-9]+) ?)?([¼-¾⅐-⅞])", _fraction),
    (rf"({NUMBER})[eE]([+-]?[0-9]{{1,3}})\b", _power),
    (r"(?<=[0-9])()(?![²³](?![⁰¹²³⁴-⁹]))(⁻?[⁰¹²³⁴-⁹]+)", _power),
    (r"[₀-₉]+", lambda found: decimal(unicodedata.normalize("NFKC", found[0]))),
    (rf"({NUMBER})(?:[-–]|(?<=[0-9]{{4}}) [-–] (?=[0-9]{{4}}))({NUMBER})(?![0-9:/])", _range),
    (r"(?<=[0-9]):(?=[0-9])|(?:(?<=[0-9][%s])|(?<=noon))[-–](?=[0-9])", lambda _: "to"),
    (r"(?:(?<=[0-9])|(?<=[0-9] ))x(?![A-Za-z'-])", _times),
    (NUMBER, _number),
]
