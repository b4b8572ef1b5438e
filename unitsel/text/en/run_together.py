"""Names that programmers run together from words and letters: "libpng", "pthread", "vsprintf".

Letter-to-sound rules would give them clusters that nobody can say. Such a cluster is the sign to
divide a word, into the fewest and commonest listed words and runs of consonants.
"""

import re

from unitsel.text.en.dictionary import own_entries
from unitsel.text.en.guessing import commonness, derive
from unitsel.text.en.rules import spell
from unitsel.text.lexicon import Lexicon

_LONGEST_PART = 16
_CONSONANTS = "[^aeiouy']+"


def divided(written: str, lexicon: Lexicon) -> str | None:
    """The words and letters for an unlisted word, if its parts show what it is."""
    word = written.lower()
    if derive(word, lexicon):
        return None
    # The least cost of dividing each start of the word, and the words for it.
    best: dict[int, tuple[float, str]] = {0: (0, "")}
    for end in range(1, len(word) + 1):
        ways = [
            (best[start][0] + part[0], f"{best[start][1]} {part[1]}")
            for start in range(max(0, end - _LONGEST_PART), end)
            if start in best and (part := _part(word[start:end], lexicon, written.istitle()))
        ]
        if ways:
            best[end] = min(ways)
    return best[len(word)][1] if len(word) in best else None


def _part(letters: str, lexicon: Lexicon, capital: bool) -> tuple[float, str] | None:
    """The cost of taking some letters as one part, and their words.

    What has a capital may be a foreign name, as "Nkosi" is, so only the surest words count in it.
    """
    if re.fullmatch(_CONSONANTS, letters):
        return 1 + len(letters) / 4, spell(letters)
    if len(letters) < (4 if capital else 3) or not lexicon[letters]:
        return None
    sureness = max(commonness(letters, lexicon), bool(own_entries(letters)))
    if sureness < (2 if capital else len(letters) == 3):
        return None
    chance_plural = 0.3 * letters.endswith("s")  # "Open SSL", and not "opens SL".
    return (2, 1.1, 1)[sureness] + chance_plural, letters
