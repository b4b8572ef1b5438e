"""Numbers with a slash or a colon that are no fraction, date or time: scores, steps and verses."""

import re

from unitsel.text.en.kinds.years import is_counted, is_tallied
from unitsel.text.en.numbers import WHOLE, cardinal, decimal, ordinal
from unitsel.text.en.rules import Match, Rule, follows, is_near, label_before, precedes, word_set

_SERIES = word_set(
    "step page part question slide episode attempt try retry round lap level stage item file task "
    "track chapter lesson day week epoch batch test photo image message phase set game job"
)
_SCORING = (
    "rat(?:e|ed|es|ing)|scor(?:e|ed|es|ing)|grade[ds]?|marks?|stars?|review|quiz|exam|passed|"
    "correct|solid|shot|shooting|from three|passes|free throws"
)
_PORTION = r" (?:of|cups?|(?:tea|table)spoons?|inch(?:es)?|full|off|price)\b"
_DEGREE = r" (?:done|complete|empty|over|through|gone|[a-z]+ed)\b"  # What a fraction qualifies.
_MIXING = (
    r"ratios?|dilut\w+|mix(?:e[ds]|ing|ture)?|thin|with water|scale|odds|proportions?|aspect|"
    "split|parts|solution|leverage"
)
_BEFORE_TIME = (
    r"\b(?:at|by|until|from|for|before|after|around|is|it's|(?:start|begin|end|open|close)s?) "
)
_ONLY_BOOKS = (
    r"Exodus|Leviticus|Deuteronomy|Ezra|Nehemiah|Psalms?|Proverbs|Ecclesiastes|Isaiah|Jeremiah|"
    r"Lamentations|Ezekiel|Hosea|Zechariah|Malachi|Romans|Corinthians|Galatians|Ephesians|"
    r"Philippians|Colossians|Thessalonians|Hebrews|Revelation|Quran|Surah?|(?:Cor|Rom|Prov|Matt|Ps)\."
)
_BOOKS = (
    rf"\b(?:{_ONLY_BOOKS}|Genesis|Numbers|Joshua|Judges|Ruth|Samuel|Kings|Chronicles|Esther|Job|"
    r"Daniel|Joel|Amos|Jonah|Micah|Matthew|Mark|Luke|John|Acts|Timothy|Titus|James|Peter|Gen\.) "
)
_NO_HALF_DAY = r"(?![0-9]|[:.][0-9]| ?[AaPp]\.?[Mm]\b)"


def _out_of(found: Match) -> str | None:
    part, whole = float(found[1]), int(found[2])
    if part > whole or re.match("0[0-9]", found[1]) or precedes(found, _PORTION):
        return None
    countable = "." in found[1] or precedes(found, " (?:points|votes|steps|pages|[KMGT]i?B)")
    if is_tallied(found) and not countable:
        return None
    if label_before(found) in _SERIES and not follows(found, r"\b(?:the|a|last|next|this) \w+ "):
        return f"{decimal(found[1])} of {cardinal(whole)}"
    dated = follows(found, r"(?:\b(?:on|due|by|until|since|from|before|after)|day,?) \(?")
    on_scale = whole in (10, 100) or "." in found[1] or (part == whole and whole not in (20, 50))
    scored = is_near(found, _SCORING) or follows(
        found, r"\b(?:got|gave|give|gets)(?: it)?(?: an?)? "
    )
    predicate = follows(found, r"\b(?:is|are|was|were|about|only) ")
    degree = whole <= 4 and predicate and precedes(found, _DEGREE)
    if degree or dated or found[0] == "9/11" or follows(found, "[0-9] |[=+] ?"):
        return None
    counted = is_counted(found) and whole > 4
    return (
        f"{decimal(found[1])} out of {cardinal(whole)}" if on_scale or scored or counted else None
    )


def _pair(found: Match) -> str | None:
    """Odds, a score at cricket, or shares that make up a hundred."""
    numbers = [int(number) for number in found[0].split("/")]
    words = list(map(cardinal, numbers))
    if len(numbers) == 2 and is_near(found, "odds|favou?rite|outsider"):
        return " to ".join(words)
    if len(numbers) == 2 and numbers[1] <= 10 and is_near(found, "overs|wickets?|stumps|declared"):
        return " for ".join(words)
    shares = sum(numbers) == 100 and all(number % 5 == 0 for number in numbers)
    return " ".join(words) if shares and numbers[0] > 12 else None


def _verse(found: Match) -> str | None:
    """Chapter and verse. After a book that is also a name, a point needs a sign of citing."""
    cited = rf"(?-i:{_ONLY_BOOKS}) |(?:\(|\b(?:[123]|see|as|in|read) )\w+\.? "
    if "." in found[0] and not follows(found, cited):
        return None
    last = f"to {cardinal(int(found[3]))}" if found[3] else ""
    words = f"{cardinal(int(found[1]))} {cardinal(int(found[2]))} {last}"
    return words if follows(found, f"(?-i:{_BOOKS})") else None


def _ratio(found: Match) -> str | None:
    """Numbers that could be a time, if the words are of mixing; and two that could not."""
    numbers = found[0].split(":")
    timeless = len(numbers) == 2 and not re.fullmatch("[0-5][0-9]", numbers[1])
    timed = follows(found, _BEFORE_TIME) and len(numbers[1]) == 2
    timed &= not is_near(found, "ratios?|odds")
    if timeless or (is_near(found, _MIXING) and not timed):
        return " to ".join(map(decimal, numbers))
    return None


def _book(found: Match) -> str | None:
    """The number of a book of the Bible: "2 Kings 6:5"."""
    return ordinal(int(found[0])) if precedes(found, f" (?-i:{_BOOKS})[0-9]+[:.][0-9]") else None


RULES: list[Rule] = [
    (r"(?<![\w.:])[123]\b", _book),
    (rf"[1-9][0-9]{{0,2}}(?:/[1-9][0-9]?){{1,2}}{WHOLE}", _pair),
    (rf"([0-9]{{1,4}}(?:\.[0-9]{{1,2}})?)/([1-9][0-9]{{0,3}}){WHOLE}(?![A-Za-z-])", _out_of),
    (rf"([0-9]{{1,3}})[:.]([1-9][0-9]{{0,2}})(?:[-–]([0-9]{{1,3}}))?{_NO_HALF_DAY}", _verse),
    (rf"(?<![\w:\[])[1-9][0-9]{{0,2}}(?::[1-9][0-9]{{0,5}})+{_NO_HALF_DAY}(?!,[0-9])", _ratio),
]
