"""Lengths of time, whose short forms are also meters, decades and times of day."""

import re
from collections.abc import Iterable

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.numbers import cardinal, decimal, pair
from unitsel.text.en.rules import Match, Rule, follows, is_near, precedes, table, word_after

_UNITS = table("""
    y year, yr year, mo month, w week, wk week, d day, h hour, hr hour, m minute, min minute,
    s second, sec second, ms millisecond
""")
_ORDER = list(dict.fromkeys(_UNITS.values()))
_AMOUNT = r"[0-9]{1,4}(?:\.[0-9]+)?"
_PART = rf"({_AMOUNT}) ?(ms|mo|(?:yr|wk|hr|min|sec)s?|[ywdhms])(?![A-Za-z])"

_BEFORE = (
    r"\b(?:every|after|within|wait(?:ed|ing)?|took|takes?|lasts?|lasted|past|next|eta|timeout|"
    r"uptime|duration|elapsed|remaining|interval|delay(?:ed)?|ttl|time(?: left)?|timer|idle|sleep|"
    r"in|(?:wait|sleep|rest|hold|idle|bake|cook|stir|simmer|microwave|pause|snooze|timer|down|open|"
    r"running|offline|valid|again)\w*(?: \w+)? for)(?::| is| of| was| by| to)? (?:about |~|under )?"
)
_AFTER = (
    r" (?:ago|left|remaining|late|later|early|earlier|elapsed|timer|timeout|delay|intervals?|read|"
    r"break|wait|cooldown|to go|old)\b"
)
_OF_SPACE = (
    r" (?:of|deep|high|tall|long|wide|away|from|above|below|radius|water|waves|seas|steps)\b"
)
_OF_WEATHER = "highs?|lows?|temps?|temperatures?|music|fashion|style|aged?|men|women|people|count"
_OF_WAITING = r"due|expir\w+|start\w*|ends?|renew\w*|arriv\w+|back|again|done"
_OF_TRAVEL = "turn|exit|walk|destination|depth|altitude|distance|climb|descend|straight|continue"
_TIMED = (
    r"\b(?:took|takes|lasted|lasts|(?:video|song|film|movie|track|episode) (?:runs|is)|"
    r"elapsed|remaining|duration|runtime|uptime|length|pace|"
    r"time left|time of|lap time|best|record|timer (?:for|has|shows)|"
    r"(?:finish|complet|clock|won|ran|done)\w*(?: \w+){0,2} in)"
    r"(?::| is| of| was)? (?:about |just )?"
)
_TIMED_AFTER = (
    r" (?:left|remaining|elapsed|long|to go|to play|per (?:mile|km|lap)|pace)\b|/(?:mi|km)"
)
_IN_HOURS = "flight|drive|trip|journey|battery|movie|film|shift|marathon|sleep|charge|meeting"


def say_duration(amounts: Iterable[tuple[str, str]]) -> str:
    """Amounts with their units. Those that are nothing are left out, unless all are."""
    numbers = [(re.sub(r"^0+(?=[0-9])", "", amount), unit) for amount, unit in amounts]
    kept = [(number, unit) for number, unit in numbers if float(number)] or numbers[-1:]
    parts = [f"{decimal(number)} {unit}{'s' * (number != '1')}" for number, unit in kept]
    if len(parts) > 1 and kept[-1][1] == "second":
        parts.insert(-1, "and")
    return " ".join(parts)


def _unit(written: str) -> str:
    return _UNITS.get(written) or _UNITS[written.removesuffix("s")]


def _compound(found: Match) -> str | None:
    """Several units, each smaller than the one before."""
    amounts = [(amount, _unit(unit)) for amount, unit in re.findall(_PART, found[0].lower())]
    ranks = [_ORDER.index(unit) for _, unit in amounts]
    return say_duration(amounts) if ranks == sorted(set(ranks)) else None


def _hours_and_minutes(found: Match) -> str | None:
    """1h30. After "at", it is a time of day as the French write it."""
    if follows(found, r"\b(?:at|until|from) "):
        return f"{cardinal(int(found[1]))} {pair(int(found[2])) if int(found[2]) else 'hundred'}"
    return say_duration([(found[1], "hour"), (found[2], "minute")])


def _single(found: Match) -> str | None:
    """One letter that needs a sign of time."""
    low, amount, letter = found.groups()
    if not precedes(found, _AFTER):
        complete = word_after(found) in ("", *CLASS_OF)
        lasting = letter in "ms" and follows(found, r"\bfor ") and complete
        if not (lasting or follows(found, _BEFORE)) or precedes(found, _OF_SPACE):
            return None
        rivals = {"s": _OF_WEATHER, "m": _OF_TRAVEL}.get(letter)
        long = letter != "s" and float(amount) >= 100 and follows(found, "(?:in|for) ")
        solid = found[0] in ("2d", "3d") and not is_near(found, _OF_WAITING)
        if long or (solid and follows(found, "in ")):
            return None
        if (rivals and is_near(found, rivals)) or (letter == "s" and float(amount) >= 1000):
            return None
    words = say_duration([(amount, _UNITS[letter])])
    if follows(found, r"\ban? ") and precedes(found, " [a-z]"):
        words = words.removesuffix("s")
    return f"{decimal(low)} to {words}" if low else words


def _clock(found: Match) -> str | None:
    """Figures as a stopwatch shows them."""
    figures = found[0].split(":")
    timed = follows(found, _TIMED) or precedes(found, _TIMED_AFTER)
    if len(figures) == 3:
        stamped = follows(found, r"(?:\bat |[0-9] |T)") or precedes(found, " ?(?-i:Z|[A-Z]{3})\\b")
        if timed or int(figures[0]) > 24 or (not int(figures[0]) and not stamped):
            return say_duration(zip(figures, ("hour", "minute", "second"), strict=True))
        return None
    paced = precedes(found, " per |/| pace")
    if timed and is_near(found, _IN_HOURS) and not (paced or "." in found[0]):
        return say_duration(zip(figures, ("hour", "minute"), strict=True))
    if timed or "." in found[0]:
        return say_duration(zip(figures, ("minute", "second"), strict=True))
    if int(figures[0]) > 24 and int(figures[1]):  # These are said as they stand, whatever they are.
        return f"{cardinal(int(figures[0]))} {pair(int(figures[1]))}"
    return say_duration([(figures[0], "minute")]) if int(figures[0]) > 24 else None


def _with_primes(found: Match) -> str:
    """Minutes and seconds, since a height has under twelve inches."""
    return say_duration([(found[1], "minute"), (found[2], "second")])


def _iso_8601(found: Match) -> str:
    amounts = re.findall(f"({_AMOUNT})([HMS])", found[0])
    return say_duration((amount, _UNITS[letter.lower()]) for amount, letter in amounts)


RULES: list[Rule] = [
    (rf"(?<![A-Za-z$£€]){_PART}(?: ?{_PART})+", _compound),
    (r"([0-9]{1,2})h([0-5][0-9])\b", _hours_and_minutes),
    (rf"(?<![A-Za-z])(?:({_AMOUNT})[-–])?({_AMOUNT})([ywdms])(?![\w/'-])", _single),
    (r"[0-9]{1,3}(?::[0-5][0-9]){1,2}(?:\.[0-9]+)?(?![0-9:]| ?[AaPp]\.?[Mm]\b)", _clock),
    (r"([0-9]{1,3})'(1[2-9]|[2-5][0-9])(?:\"|'')", _with_primes),
    (rf"\bPT(?:{_AMOUNT}[HMS]){{1,3}}\b", _iso_8601),
]
