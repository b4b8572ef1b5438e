"""The kinds of written form, in order of precedence.

Each kind is a module with a list of ``RULES``. At each place in a sentence, the first rule of the
first kind that accepts the text says it; what no rule accepts is a word or a lone symbol. So a
kind that needs a sign from the neighbouring words stands above the kind that would be the default.
A kind is loaded only for a sentence that has its clue. The other modules here serve several kinds.
"""

import re
from collections.abc import Iterator
from importlib import import_module

from unitsel.text.en.rules import Rule

_MONTH = "(?i:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)"
_SHORT_WORD = r"(?!(?:to|and|or|of|for|on|at|the|is|was) )[^\W\d]{1,5}(?![a-z])"  # Perhaps a unit.

# Each kind's module, its clue, and examples. These kinds need no numeral.
_KINDS_OF_SIGNS = {
    "latex": r"\\|\$.*\$",  # $\pi r^2$
    "web": r"@|:/|\.[A-Za-z/]|cd \.|[a-z]:\d|\.\d+\.\d+\.",  # ann@example.com, config.yaml
    "places": r"\b[NSEW]{1,3}\b|, [A-Z]{2}\b",  # winds SW; Bangor, ME
    "comparisons": r"[<>=→]|\+/?-|&&|\|\|",  # n != 0, File -> Save
    "dashes": r"[−–]|(?<![a-z]{2})-|-(?![a-z])",  # -12, 9-4=5, --force
    "operators": r"[*^/~|·²³¹⁰-⁻]| %|![a-z ]|[fgh]\(",  # 2*x, 10^6
}
# These come after them.
_KINDS_OF_NUMERALS = {
    "versions": r"\d[./][\dx]",  # Python 3.10
    "codes": r"\d[A-Za-z]+\d|[A-Za-z]\d+[A-Za-z]|[A-Z]{2}-?\d|[A-Z]\d{6}|0x|#\w{6}",  # X7K9P2
    "telephones": r"\d\)?[ .-]\(?\d{3}|\d[ -]\d+[ -]\d|\+\d|\d-\d+-",  # 555-0142
    "identifiers": r"\d{3}|\d\d[ -]\d\d",  # card ending in 4417
    "ratios": r"\d[:/]\d|[A-Z][a-z]+\.? \d+\.\d",  # rated 9/10, step 2/6, John 3:16
    "durations": r"\d ?(?:[dhmswy]{1,2}(?![a-z])|hr|min|sec)|\d[:']\d|PT\d",  # 1h 30m, 4:30 left
    "dates": rf"\d[-/.]\d+[-/.]\d|\b{_MONTH}\w*\.? \d|\d\w*(?: of)?[ -]{_MONTH}",  # 4 July
    "short_dates": r"\d/\d",  # Friday 6/14
    "decades": r"\d'?[sS]|'0",  # the 1960s
    "times": r"\d:\d|\d ?[AaPp]\.? ?[Mm]",  # 9-11am, 09:30:00Z
    "money": r"[$£€¥₹₩₽₿¢]|\dp|[A-Z]{3}|Rs",  # $3.05, 15 USD
    "measures": rf"[\d¼-¾⅓⅔][ -]?(?:[^\w\s.,]|{_SHORT_WORD})|/|illion",  # 100 km/h, 2.5M
    "primes": r"\d['\"′]",  # 5'11"
    "fractions": r"\d/\d|[¼-¾⅐-⅞]",  # 1 1/2
    "ranges": r"[-–]|\d:\d",  # 10-12, 737-800
    "products": r"×|[^a-z]x",  # 4x4, 2x faster
    "numerals": "",  # 1984, 22nd
}


def regrouped(text: str) -> str:
    """A sentence with the commas between its thousands that the rules expect."""
    if not re.search(r"\d[ _.]\d{3}", text):
        return text
    from unitsel.text.en.kinds.grouping import regroup

    return regroup(text)


def rules_for(text: str) -> Iterator[Rule]:
    """The rules that may apply to a sentence, the strongest first."""
    has_numeral = any(character.isnumeric() for character in text)
    kinds = _KINDS_OF_SIGNS | (_KINDS_OF_NUMERALS if has_numeral else {})
    for name, clue in kinds.items():
        if re.search(clue, text):
            yield from import_module(f"{__name__}.{name}").RULES
