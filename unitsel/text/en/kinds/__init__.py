"""The kinds of written form, in order of precedence.

Each kind is a module with a list of ``RULES``. At each place in a sentence, the first rule of the
first kind that accepts the text says it; what no rule accepts is a word or a lone symbol. So a
kind that needs a sign from the neighbouring words stands above the kind that would be the default.
A kind is loaded only for a sentence that has its clue.
"""

import re
from collections.abc import Iterator
from importlib import import_module

from unitsel.text.en.rules import Rule

_MONTH = "(?i:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)"
_KINDS = {
    # $\pi r^2$
    "latex": r"\\|\$.*\$",
    # ann@example.com, config.yaml, 10.0.0.5:8080
    "web": r"@|:/|\.[A-Za-z]|[a-z]:\d|\.\d+\.\d+\.",
    # winds SW; Bangor, ME
    "places": r"\b[NSEW]{1,3}\b|, [A-Z]{2}\b",
    # Python 3.10
    "versions": r"\d\.[\dx]",
    # ending in 4417, 555-0142, X7K9P2
    "identifiers": r"\d\d\d|\d[A-Za-z]+\d|[A-Za-z]\d+[A-Za-z]|\d[ -]\d+[ -]\d|0x|#\w{6}",
    # n != 0, -12, File -> Save
    "signs": r"[<>=^*|~+/·−–→²³¹⁰-⁻]|&&| %|[fgh]\(|(?<![a-z]{2})-|-(?![a-z])",
    # 9/10, step 2/6, John 3:16
    "ratios": r"\d[:/]\d",
    # 1h 30m, 45:30 left
    "durations": r"\d ?[dhmswy]{1,2}(?![a-z])|\d ?(?:hr|min|sec)|\d:\d|PT\d",
    # 2025-11-04, 4 July, the 1960s
    "dates": rf"\d[-/.]\d+[-/.]\d|\d/\d|\d'?[sS]|'0|\b{_MONTH}",
    # 9-11am, 09:30:00Z
    "times": r"\d:\d|\d ?[AaPp]\.? ?[Mm]",
    # $3.05, 15 USD
    "money": r"[$£€¥₹₩₽₿¢]|\dp|[A-Z]{3}|Rs",
    # 100 km/h, 2.5M
    "measures": r"[\d¼-¾⅓⅔][ -]?[^\d\s.,]|illion",
    # 1984, 22nd, 3/4, 10-12
    "numerals": "",
}
_WITHOUT_NUMERALS = ("latex", "web", "places", "signs")  # The others need a numeral too.


def rules_for(text: str) -> Iterator[Rule]:
    """The rules that may apply to a sentence, the strongest first."""
    has_numeral = any(character.isnumeric() for character in text)
    for name, clue in _KINDS.items():
        if (has_numeral or name in _WITHOUT_NUMERALS) and re.search(clue, text):
            yield from import_module(f"{__name__}.{name}").RULES
