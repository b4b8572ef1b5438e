"""Numbers with a dash between them: ranges, scores and the names of models."""

import re

from unitsel.text.en.kinds.units import starts_with_unit
from unitsel.text.en.kinds.years import is_year
from unitsel.text.en.numbers import NUMBER, WHOLE, decimal, digits, year
from unitsel.text.en.rules import Match, Rule, follows, label_before, text_before, word_before


def _model(found: Match) -> str | None:
    """A type and its variant, as in "A330-300" and Boeing's "737-800"; not a range."""
    lettered = re.search(r"\b[A-Z]$", text_before(found)) and int(found[2]) % 100 == 0
    labelled = label_before(found) in ("pp", "pages", "rooms", "from", "between")
    ranged = labelled or starts_with_unit(found)
    if lettered or (re.fullmatch("7[0-8]7-(?:[1-9]00|[89]|10)", found[0]) and not ranged):
        return f"{year(int(found[1]))} {year(int(found[2]))}"
    return None


def _range(found: Match) -> str | None:
    low, high = found[1], found[2]
    if high.startswith("0") and "." not in high and len(high) > 2:
        return None
    if follows(found, r"[A-Za-z_]-?|\b(?:ISO|IEC|RFC) "):  # The parts of a name: SHA3-256.
        return None
    if is_year(low, found) and high.isdigit() and len(high) in (2, 3, 4):
        return (
            f"{year(int(low))} to {year(int(high)) if high[0] != '0' else 'oh ' + digits(high[1:])}"
        )
    between = word_before(found).lower() == "between"
    return f"{decimal(low)} {'and' if between else 'to'} {decimal(high)}"


def _tally(found: Match) -> str:
    """Wins, losses and draws, or a formation: 10-5-2."""
    return " , ".join(map(decimal, found[0].split("-")))


RULES: list[Rule] = [
    (rf"([0-9]{{3}})-([0-9]{{1,3}}){WHOLE}", _model),
    (r"[0-9]+(?:-[0-9]+){2,}", _tally),
    (rf"({NUMBER})(?:[-–]|(?<=[0-9]{{4}}) [-–] (?=[0-9]{{4}}))({NUMBER})(?![0-9:/])", _range),
    (r"(?:(?<=[0-9][%s])|(?<=noon))[-–](?=[0-9])", lambda _: "to"),
    (r"(?:(?<=[0-9]/[0-9])|(?<=[¼-¾⅓⅔]))[-–](?=[0-9¼-¾⅓⅔])", lambda _: "to"),
]
