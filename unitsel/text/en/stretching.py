"""Words that are drawn out in writing, as "sooo" is."""

import re
from itertools import product

from unitsel.text.en.rules import word_set
from unitsel.text.lexicon import Lexicon

_MOST_STRETCHES = 3
_ENDING_IN_DOUBLE = word_set("too boo woo zoo moo all off hmm shh aww eww brr grr")


def unstretched(word: str, lexicon: Lexicon) -> str | None:
    """The listed word that has one or two letters for each run of three or more."""
    parts = re.split(r"([a-z])\1\1+", word)  # The letters that are drawn out have the odd places.
    if len(parts) // 2 > _MOST_STRETCHES or len(set(word)) == 1:
        return None
    choices = [[part, part * 2] if at % 2 else [part] for at, part in enumerate(parts)]
    listed = [plain for plain in map("".join, product(*choices)) if lexicon[plain]]
    return max(listed, key=_preference, default=None)


def _preference(plain: str) -> tuple[bool, bool]:
    """Single letters come first, but "goood" is "good" and not "god"."""
    return plain in _ENDING_IN_DOUBLE, bool(re.search("(?:oo|ee).|(?:ee|ll)$", plain))
