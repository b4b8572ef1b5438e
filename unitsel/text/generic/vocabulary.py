"""Words to ask espeak-ng about, beyond a corpus's own, while it is there to be asked."""

import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from unitsel.text.generic.conventions import Conventions
from unitsel.text.generic.measures import cldr_locale
from unitsel.text.generic.numbers import Numbers

_COUNTS = (1, 2, 5)  # These bring out the plural forms of most languages.
_ATTEMPTS_A_WORD = 5


def rule_texts(conventions: Conventions, numbers: Numbers | None) -> Iterator[str]:
    """Texts in which the rules for numbers, signs and abbreviations use their usual words."""
    yield from (*conventions.abbreviations, *conventions.final_abbreviations, *"&%+=@")
    yield from map(str, range(101 if numbers else 10))
    if numbers:
        yield from (str(count * 10**power) for count in range(1, 10) for power in (2, 3, 6, 9))
        yield from ("-1,5", "1.5", "1:00", "2:30")
        symbols = [*numbers.measures.units, *"€$£"]
        yield from (f"{count}{symbol}" for symbol in symbols for count in _COUNTS)


def names_in_cldr(conventions: Conventions) -> list[str]:
    """The words in a language's names for countries, languages and currencies."""
    locale = cldr_locale(conventions)
    tables = (locale.territories, locale.languages, locale.currencies)
    names = " ".join(name for table in tables for name in table.values())
    return sorted({word for word in re.split(r"[\s\d,.()-]+", names.lower()) if len(word) > 2})


def spliced_words(words: Sequence[str], count: int) -> list[str]:
    """Up to ``count`` invented words: the start of one and the end of another, joined at a letter.

    They show how the language's letters sound in many more contexts than the real words do.
    """
    endings = defaultdict(list)
    for word in words:
        for at in range(1, len(word) - 1):
            endings[word[at]].append(word[at:])
    starts = [(w[:at], w[at]) for w in words for at in range(1, len(w) - 1)]
    rng = random.Random(0)
    spliced: dict[str, None] = {}
    for start, letter in rng.choices(starts, k=_ATTEMPTS_A_WORD * count) if starts else ():
        spliced[start + rng.choice(endings[letter])] = None
    return list(spliced)[:count]
