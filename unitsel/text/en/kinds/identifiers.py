"""Digits that the words around them call a code or an account, and that are said one by one."""

import re

from unitsel.text.en.kinds.years import is_counted, is_tallied
from unitsel.text.en.numbers import WHOLE, digits
from unitsel.text.en.rules import Match, Rule, follows, label_before, precedes, word_set

CODE_LABELS = word_set(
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
    r"|(?:\*{3}|•|\bx{2})[ -]?"
)
_LABEL_AFTER = r" (?:is|as) (?:your|the) (?:[\w-]+ ){0,3}(?:code|pin|otp|password|passcode)\b"
_RATE = r" (?:an?|per|each|every) (?:minute|hour|day|night|week|month|year)\b| of (?:th|us|our)"
NOT_DATE = r"(?![12][0-9]{3}-[01]?[0-9]-[0-3]?[0-9](?![0-9-])|(?:[0-3]?[0-9]-){2}[12][0-9]{3}\b)"


def say_telephone(text: str) -> str:
    """Digit by digit, with a pause after each group."""
    groups = [digits(group) for group in re.findall("[0-9]+", text)]
    words = re.sub("one , eight zero zero(?= ,|$)", "one eight hundred", " , ".join(groups))
    return f"plus {words}" if text.startswith("+") else words


def _labelled(found: Match) -> str | None:
    """Digits, perhaps in groups, that the words around them call a code."""
    figures, label = re.sub("[ -]", "", found[0]), label_before(found)
    size, rounded = len(figures), figures.endswith("00")
    if size < 3 or follows(found, "[$£€] ?"):
        return None
    masked = follows(found, r"\bx-?") and len(found[0]) == 4  # But not x86-64 or X509.
    if (masked or follows(found, _LAST_DIGITS)) and not follows(found, "[0-9] ?x ?"):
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
    return say_telephone(found[0]) if label in CODE_LABELS or weakly or figures == "911" else None


def _follows_state(found: Match) -> bool:
    if not follows(found, r", [A-Za-z ]+,? "):
        return False
    from unitsel.text.en.kinds.places import STATES

    named = follows(found, f", (?:{'|'.join(STATES.values())}),? ") and not is_counted(found)
    return named or follows(found, ", (?-i:[A-Z]{2}) ")


RULES: list[Rule] = [
    (rf"{NOT_DATE}[0-9]{{2,}}(?:[ -][0-9]{{2,}})+{WHOLE}(?![:\w])", _labelled),
    (rf"{NOT_DATE}[0-9]{{3,}}{WHOLE}(?!st|nd|rd|th|s\b)", _labelled),
    (r"(?<=[A-Z]-)[0-9]{5,}\b", lambda found: digits(found[0])),
]
