"""Mathematics in LaTeX, as chat answers have it. Its signs are then read as any others are."""

import re

from unitsel.text.en.numbers import NUMBER, decimal
from unitsel.text.en.rules import Match, Rule, table, text_before, word_set

_GREEK = word_set(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi "
    "chi psi omega"
)
_COMMANDS = table("""
    times times, cdot times, div divided by, pm plus or minus, le less than or equal to,
    leq less than or equal to, ge greater than or equal to, geq greater than or equal to,
    lt less than, gt greater than, ne is not equal to, neq is not equal to, approx approximately,
    sqrt the square root of, infty infinity, sum the sum of, prod the product of, in in, to to,
    int the integral of, rightarrow to, sin sine, cos cosine, tan tangent, log log, ln natural log,
    lim the limit, partial partial, ldots and so on, cdots and so on, dots and so on, circ degrees
""")
_SILENT = word_set("frac dfrac tfrac left right text mathrm mathbf mathit mathbb boxed quad")
# As in Pandoc, the signs hug a formula, and no digit follows the second. So "$5 and $6" is money.
_FORMULA = (
    r"\$(?=[^$]{0,200}[\\=^_+<>]|[A-Za-z]\$|[0-9]*[a-z]\$)[^\s$](?:[^$]{0,200}[^\s$])?\$(?!\w)"
)


def _command(found: Match) -> str | None:
    name = found[1]
    if re.search(r"[A-Za-z]:\S*$|\\\\\S*$", text_before(found)):  # A path on Windows.
        return None
    if name in _SILENT:
        return ""
    return name.lower() if name.lower() in _GREEK else _COMMANDS.get(name)


def _display(found: Match) -> str | None:
    """The two signs on either side of a displayed formula, with any number that ends it."""
    if not re.search(r"[\\=^]", found.string):
        return None
    return decimal(found[1]) if found[1] else ""


def _opening(found: Match) -> str | None:
    return "" if re.compile(_FORMULA).match(found.string, found.start()) else None


def _closing(found: Match) -> str | None:
    """The sign that closes a formula, with any number that it would make a sum of money."""
    start = found.string.rfind("$", 0, found.start())
    if start < 0 or not re.compile(_FORMULA).match(found.string, start):
        return None
    return decimal(found[1]) if found[1] else ""


RULES: list[Rule] = [
    (r"\\[][(),;!]", lambda _: ""),
    (rf"(?<!\$)({NUMBER})?\$\$(?!\$)", _display),
    (rf"({NUMBER})?\$(?!\w)", _closing),
    (r"\$", _opening),
    (r"\^\{?\\circ\b\}?", lambda _: "degrees"),
    (r"\\([A-Za-z]+)\{?", _command),
    (r"\\%", lambda _: "percent"),
    (r"\}\{", lambda found: "over" if "frac" in found.string else None),
]
