"""Numbers that name something, and are said digit by digit: codes, accounts and telephones."""

import re

from unitsel.text.en.kinds.measures import starts_with_unit
from unitsel.text.en.kinds.years import is_counted, is_tallied
from unitsel.text.en.numbers import WHOLE, digits, year
from unitsel.text.en.rules import Match, Rule, follows, label_before, precedes, spell, word_set

_CODE_LABELS = word_set(
    "pin code zip account acct call dial extension ext id phone telephone tel fax passcode "
    "password serial isbn otp cvv cvc ssn sku iban postcode zipcode"
)
# These label a longer code, but may also stand before a count or a year: "order 500".
_WEAK_LABELS = word_set(
    "tracking order confirmation reference ref invoice ticket booking reservation case claim "
    "policy member membership customer routing card license licence plate transaction receipt "
    "package parcel shipment prescription badge token"
)
_LAST_DIGITS = (
    r"\b(?:card|account|acct|number|phone|visa|mastercard|amex|checking|savings|one)\b.{0,12}"
    r"\bend(?:s|ing)(?: in| with)?:? |\blast (?:four|4)(?: digits)?(?: are| is|:)? "
    r"|(?:\*{3}|•|\bx{2}|\bx)[ -]?"
)
_LABEL_AFTER = r" (?:is|as) (?:your|the) (?:[\w-]+ ){0,3}(?:code|pin|otp|password|passcode)\b"
_RATE = r" (?:an?|per|each|every) (?:minute|hour|day|night|week|month|year)\b| of (?:th|us|our)"
_NOT_DATE = r"(?![12][0-9]{3}-[01]?[0-9]-[0-3]?[0-9](?![0-9-])|(?:[0-3]?[0-9]-){2}[12][0-9]{3}\b)"
_ALONE = r"(?<![A-Za-z0-9])"


def say_telephone(text: str) -> str:
    """Digit by digit, with a pause after each group."""
    groups = [digits(group) for group in re.findall("[0-9]+", text)]
    words = re.sub("one , eight zero zero(?= ,|$)", "one eight hundred", " , ".join(groups))
    return f"plus {words}" if text.startswith("+") else words


def _telephone(found: Match) -> str | None:
    """Three digits and four may instead be a range of round numbers, or of measures."""
    groups = re.findall("[0-9]+", found[0])
    if len(groups) == 2 and groups[1][0] != "0" and label_before(found) not in _CODE_LABELS:
        rounded = all(int(group) % 50 == 0 for group in groups)
        if rounded or starts_with_unit(found):
            return None
    return None if precedes(found, " ?=") else say_telephone(found[0])


def _characters(found: Match) -> str:
    """Each letter and digit by its name, with a pause after each group."""
    names = (digits(each) or spell(each) or "," for each in found[0].removeprefix("#"))
    return "hash " * found[0].startswith("#") + " ".join(names)


def _labelled(found: Match) -> str | None:
    """Digits, perhaps in groups, that the words around them call a code."""
    figures, label = re.sub("[ -]", "", found[0]), label_before(found)
    size, rounded = len(figures), figures.endswith("00")
    if size < 3 or follows(found, "[$£€] ?"):
        return None
    if follows(found, _LAST_DIGITS) and not follows(found, "[0-9] ?x ?"):
        return say_telephone(found[0])
    if precedes(found, _LABEL_AFTER) or (size == 5 and _follows_state(found)):
        return say_telephone(found[0])
    # After a long and irregular number, what looks like a plural is a verb: "739104 expires".
    if is_tallied(found) or (is_counted(found) and (size < 5 or rounded)):
        return None
    if label == "call" and size < 7 and figures.endswith("0") and precedes(found, _RATE):
        return None
    numbered = follows(found, r"(?:#|\b(?:number|no\.?)(?: is|:)?) ?")
    weakly = label in _WEAK_LABELS and (size > 3 if numbered else size > 4 and not rounded)
    return say_telephone(found[0]) if label in _CODE_LABELS or weakly or figures == "911" else None


def _follows_state(found: Match) -> bool:
    if not follows(found, r", [A-Za-z ]+,? "):
        return False
    from unitsel.text.en.kinds.places import STATES

    named = follows(found, f", (?:{'|'.join(STATES.values())}),? ") and not is_counted(found)
    return named or follows(found, ", (?-i:[A-Z]{2}) ")


def _mixed(found: Match) -> str | None:
    """Letters and digits that change places too often to be a name, a size or a quantity."""
    runs = re.findall("[0-9]+|[A-Za-z]+", found[0])
    letters = [run for run in runs if run.isalpha()]
    sized = all(run in ("x", "X") for run in letters) or re.search("[0-9]T[0-9]{2}$|^PT", found[0])
    if len(runs) < 3 or sized or re.fullmatch("[0-9]+e[0-9]{1,3}|[0-9]+H[0-9]+M", found[0]):
        return None
    return _characters(found) if max(map(len, letters)) <= 4 or found[0].islower() else None


def _vulnerability(found: Match) -> str:
    return f"C V E {year(int(found[1]))} , {digits(found[2])}"


def _groups(found: Match) -> str | None:
    """Several groups with hyphens. Small numbers, as in a record of 10-5-2, are left as numbers."""
    small = all(re.fullmatch("[1-9]?[0-9]", group) for group in found[0].split("-"))
    return None if small else _telephone(found)


RULES: list[Rule] = [
    (r"\b[A-Z]{2}[0-9]{2}(?: ?[A-Z0-9]{4})(?: ?[0-9]{4}){2,6}(?: ?[0-9]{1,3})?\b", _characters),
    (r"\b(?i:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\b|\b0x[0-9A-Fa-f]+\b", _characters),
    (r"#(?=[0-9]*[A-Fa-f])(?=[A-Fa-f]*[0-9])[0-9A-Fa-f]{6}\b", _characters),
    (r"\bCVE-([0-9]{4})-([0-9]+)", _vulnerability),
    (rf"{_ALONE}(?:[A-Z0-9]{{5,}}|[a-f0-9]{{7,}})(?![A-Za-z0-9]|[:.][0-9])", _mixed),
    (r"1-(?:8[0-9]{2}|900)-(?=(?:[0-9]{3}-)?[A-Z]{2})", lambda f: say_telephone(f[0]) + " ,"),
    (
        r"(?:\+[0-9]{1,3}[ .-]?|1[ .-])?(?:\([0-9]{3}\) ?|[0-9]{3}[ .-])[0-9]{3}[ .-][0-9]{4}\b",
        _telephone,
    ),
    (r"(?:\+[0-9]{1,3}|0[0-9]{2,4})(?:[ -]\(?[0-9]{1,8}\)?){2,5}\b|\+[0-9]{8,15}\b", _telephone),
    (r"[0-9]{4}(?: [0-9]{4}){3}\b|[0-9]{5}-[0-9]{4}\b", _telephone),
    (rf"{_NOT_DATE}[0-9]+(?:-[0-9]+){{2,}}", _groups),
    (rf"[0-9]{{3}}-[0-9]{{4}}{WHOLE}", _telephone),
    (rf"{_NOT_DATE}[0-9]{{2,}}(?:[ -][0-9]{{2,}})+{WHOLE}(?![:\w])", _labelled),
    (rf"{_NOT_DATE}[0-9]{{3,}}{WHOLE}(?!st|nd|rd|th|s\b)", _labelled),
    (r"(?<=[A-Z]{2}-)[0-9]{5,}\b", lambda found: digits(found[0])),
]
