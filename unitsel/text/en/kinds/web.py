"""Addresses on the web, e-mail addresses, and the names of files and of things in programs."""

import re

from unitsel.text.en.abbreviations import ALWAYS, LABELS, TITLES
from unitsel.text.en.numbers import decimal, digits
from unitsel.text.en.rules import Match, Rule, follows, precedes, spell
from unitsel.text.en.symbols import NAMES, SPELT

_START = r"(?<![A-Za-z0-9])"
_HOST = r"[A-Za-z0-9_-]+(?:\.[A-Za-z0-9_-]+)"
_PATH = r"[!-~]*[A-Za-z0-9/]"
_SUFFIX = r"(?:\.(?:[a-z][A-Za-z0-9_]+|[ch]\b))"
_PORT = "(?::[0-9]+)"
_ENDINGS = (
    "com|org|net|edu|gov|mil|info|biz|io|ai|co|dev|app|tv|uk|us|ca|au|de|fr|jp|cn|ru|eu|nl|ly|"
    "txt|pdf|docx?|xlsx?|csv|html?|xml|json|jpe?g|png|gif|zip|exe|wav|mp[34]|py|js|md|"
    "COM|ORG|NET|TXT|PDF|EXE|CSV|JPG|PNG|ZIP"
)
_SPELT = ("www", "edu", "io", "ai", "uk", "us", "ca", "au", "de", "fr", "cn", "ru", "eu", "py")


def _address(found: Match) -> str:
    return " ".join(map(_part, re.findall(r"[A-Za-z]+|[0-9]+|.", found[0])))


def _part(part: str) -> str:
    if part.isdigit():
        return decimal(part) if len(part) <= 2 else digits(part)
    if not part.isalpha():
        return SPELT.get(part) or NAMES.get(part, "")
    return spell(part) if len(part) == 1 or part.lower() in _SPELT else f"{{{part}}}"


def _dotted_name(found: Match) -> str | None:
    """A name such as "os.path", unless it is an abbreviation that lacks a space: "approx.ten"."""
    first = found[0].partition(".")[0].lower()
    short = found[0].lower() in ALWAYS or any(first in each for each in (ALWAYS, LABELS, TITLES))
    return None if short else _address(found)


def _inner_dot(found: Match) -> str | None:
    """A point inside a name, and not a full stop that lacks its space: "init.d", "NEWS.Debian"."""
    if not follows(found, "[a-z]{2}"):
        return None
    named = follows(found, r"(?-i:[A-Z]{4}|[a-z][A-Z]\w*)|\w\.\w+")
    return "dot" if named or precedes(found, r"(?-i:[b-z]\b(?!\.\w)|[A-Z][a-z]+[A-Z])") else None


def _computer(found: Match) -> str:
    """An IPv4 address, with any port."""
    port = f" colon {digits(found[2])}" if found[2] else ""
    return " dot ".join(map(digits, found[1].split("."))) + port


RULES: list[Rule] = [
    (rf"{_START}[A-Za-z0-9][A-Za-z0-9._%+-]*@{_HOST}*", _address),
    (rf"{_START}(?i:[a-z]{{3,5}}://|www\.){_PATH}", _address),
    (
        rf"{_START}(?:{_HOST}*\.(?:{_ENDINGS})\b{_PORT}?|localhost{_PORT})(?:/(?:{_PATH})?)?",
        _address,
    ),
    (rf"(?<![\w.])[A-Za-z][A-Za-z0-9_-]+{_SUFFIX}+(?:\.[0-9]+)*{_PORT}?", _dotted_name),
    (r"(?<![^ ('\"*/])\.(?:[a-z][a-z0-9]+|[ch]|[A-Z]{2,4})\b", _address),
    (r"\.(?=[A-Za-z])", _inner_dot),
    (r"(?<![^ '/])\.\.?(?=/)|(?<=cd )\.\.", _address),
    (rf"([0-9]+(?:\.[0-9]+){{3}})(?![0-9]|\.[0-9])({_PORT})?", _computer),
]
