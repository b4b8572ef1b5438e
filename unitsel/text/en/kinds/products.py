"""An x after a number: "by" in a size, and otherwise "times"."""

from unitsel.text.en.rules import Match, Rule, follows, precedes, text_after


def _by(found: Match) -> str | None:
    """The x between two measures: 4 ft x 8 ft."""
    measured = follows(found, r"[0-9] ?(?:[\"']|[cm]?m|in|ft|px|feet|inches) ?")
    return "by" if measured and "=" not in text_after(found) else None


def _times(found: Match) -> str | None:
    """An x after a number, unless it is a variable."""
    after = text_after(found)
    if follows(found, r"[A-WYZa-wyz][0-9]+|(?<![0-9.])0"):  # s390x, 0x1
        return None
    if after.lstrip()[:1].isdigit():
        return "times" if "=" in after or "^" in after or follows(found, "what is .*") else "by"
    signed = precedes(found, r" ?[+^=<>²³]|\$|[/*]\w| [-−] \w+\b(?! [a-z]{2})|-[0-9]+(?![0-9x])")
    summed = follows(found, r"(?:[+=] ?|\w - |\b(?:solve|simplify|derivative of) )-?[0-9.]+")
    return None if signed or summed else "times"


RULES: list[Rule] = [
    (r"(?<=[0-9]{3})×(?=[0-9]{3})", _times),
    (r"(?:(?<=[\"'])|(?<=[\"'a-z] ))[x×](?= ?[0-9])", _by),
    (r"(?:(?<=[0-9])|(?<=[0-9] ))x(?![A-Za-z'-])", _times),
]
