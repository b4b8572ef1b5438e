"""Addresses on the web, e-mail addresses and file names."""

import re

from unitsel.text.en.numbers import decimal, digits
from unitsel.text.en.rules import Match, Rule, spell
from unitsel.text.en.spelling import Speller
from unitsel.text.en.symbols import NAMES, SPELT

_START = r"(?<![A-Za-z0-9])"
_HOST = r"[A-Za-z0-9_-]+(?:\.[A-Za-z0-9_-]+)"
_PATH = r"[!-~]*[A-Za-z0-9/]"
_ENDINGS = (
    "com|org|net|edu|gov|mil|info|biz|io|ai|co|dev|app|tv|uk|us|ca|au|de|fr|jp|cn|ru|eu|nl|ly|"
    "txt|pdf|docx?|xlsx?|csv|html?|xml|json|jpe?g|png|gif|zip|exe|wav|mp[34]|py|js|md"
)
_SPELT = ("www", "edu", "io", "ai", "uk", "us", "ca", "au", "de", "fr", "cn", "ru", "eu", "py")


def rules(speller: Speller) -> list[Rule]:
    """Rules that look up the parts of an address in a speller's lexicon."""

    def say(found: Match) -> str:
        parts = re.findall(r"[A-Za-z]+|[0-9]+|.", found[0])
        return " ".join(_part(part, speller) for part in parts)

    return [
        (rf"{_START}[A-Za-z0-9][A-Za-z0-9._%+-]*@{_HOST}*", say),
        (rf"{_START}(?i:[a-z]{{3,5}}://|www\.){_PATH}", say),
        (rf"{_START}{_HOST}*\.(?:{_ENDINGS}|COM|ORG|NET)\b(?::[0-9]+)?(?:/(?:{_PATH})?)?", say),
    ]


def _part(part: str, speller: Speller) -> str:
    if part.isdigit():
        return decimal(part) if len(part) <= 2 else digits(part)
    if not part.isalpha():
        return SPELT.get(part) or NAMES.get(part, "")
    if len(part) == 1 or part.lower() in _SPELT:
        return spell(part)
    short = len(part) <= 3 and not speller.lexicon[part]
    return spell(part) if short else speller.word(part, shouted=True)
