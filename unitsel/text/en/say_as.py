"""Text whose type SSML's say-as element gives. Text that is not of its type is read as usual."""

import re
from collections.abc import Iterable

from unitsel.text.en import roman
from unitsel.text.en.dates import say_date
from unitsel.text.en.normaliser import normalise
from unitsel.text.en.numbers import MOST_DIGITS, NUMBER, decimal, digits, ordinal, year
from unitsel.text.en.numerals import telephone
from unitsel.text.en.rules import spell
from unitsel.text.en.spelling import fold
from unitsel.text.en.symbols import NAMES, SPELT
from unitsel.text.language import Item, Kind, items_of
from unitsel.text.lexicon import Lexicon


def interpret(text: str, say_as: str, lexicon: Lexicon) -> Iterable[Item]:
    """The items for a text of the type ``say_as``, which may end in ``:format``."""
    kind, _, layout = say_as.partition(":")
    if kind in ("characters", "digits") or (kind == "telephone" and re.search("[A-Za-z]", text)):
        return [item for character in text for item in _character(character, kind)]
    words = None
    if kind == "telephone":
        words = telephone(text)
    elif kind in ("cardinal", "ordinal"):
        words = _number(text, kind)
    elif kind == "date":
        words = _date(text, layout)
    return items_of(words) if words else normalise(text, lexicon)


def _character(character: str, kind: str) -> Iterable[Item]:
    if character.isspace() or (kind != "characters" and character in "-.,()"):
        return items_of("," if character in " -" and kind != "characters" else "")
    words = digits(character) or spell(fold(character)) or (NAMES | SPELT).get(character)
    return items_of(words) if words else [Item(character, kind=Kind.UNSPEAKABLE)]


def _number(text: str, kind: str) -> str | None:
    sign, written = "minus " * text.startswith("-"), text.removeprefix("-")
    written = str(roman.value(written.upper()) or written)
    if not re.fullmatch(NUMBER, written):
        return None
    whole = written.replace(",", "")
    if not whole.isdigit() or len(whole) > MOST_DIGITS:
        return sign + decimal(written)
    return sign + (ordinal(int(whole)) if kind == "ordinal" else decimal(str(int(whole))))


def _date(text: str, layout: str) -> str | None:
    order = "".join(dict.fromkeys(letter for letter in layout if letter in "dmy"))
    if not re.fullmatch("[0-9]{1,4}(?:[-/. ][0-9]{1,4})*", text):
        return None
    numbers = re.findall("[0-9]+", text)
    if len(numbers) != len(order):
        return None
    parts = dict(zip(order, numbers, strict=True))
    if "m" in parts:
        return say_date(
            int(parts["m"]), int(parts["d"]) if "d" in parts else None, parts.get("y", "")
        )
    return {"y": year(int(numbers[0])), "d": ordinal(int(numbers[0]))}.get(order)
