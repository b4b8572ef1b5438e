"""A run of letters: a word, an abbreviation, a Roman numeral, or letters to be said by name."""

import re
import unicodedata

from unitsel.text.en import phones
from unitsel.text.en.abbreviations import expand
from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.rules import (
    Match,
    spell,
    text_after,
    text_before,
    word_after,
    word_before,
    word_set,
)
from unitsel.text.lexicon import Lexicon

_LETTER = "[A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ\u0300-\u036f]"
WORD = rf"{_LETTER}+(?:'{_LETTER}+)*"
MOST_WORD_LETTERS = 48

_UNACCENTED = str.maketrans(
    dict(zip("øØłŁđĐıħ", "oOlLdDih", strict=True))
    | {"ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe", "Œ": "Oe", "þ": "th", "Þ": "Th", "ð": "th"}
)
# Initialisms that the dictionary would read as words.
_INITIALISMS = word_set(
    "US IT AM WHO ETA IRA ABS ADA AKA API APR CIA CEO COO DOA DOE DOJ EST EPA ERA EU IOU IPA IPO "
    "ISO LED MIA MIT NIH OPS POW RIP ROI SAT SUV UAE UFO URL USA USB UCLA IEEE AI"
)
_SHORT_WORDS = ("GO", "OH", "SO", "UP", "HI", "AH", "HA", "OX")
_VOWEL = "[aeiouy]"


def fold(text: str) -> str:
    """Plain letters and apostrophes for Latin ones with accents."""
    if text.isascii():
        return text
    return (
        unicodedata.normalize("NFKD", text.translate(_UNACCENTED))
        .encode("ascii", "ignore")
        .decode()
    )


class Speller:
    """Says the runs of letters in one text."""

    def __init__(self, lexicon: Lexicon, text: str) -> None:
        self.lexicon = lexicon
        self._all_capitals = text.isupper() and sum(map(str.isalpha, text)) > 4 and " " in text

    def say(self, found: Match) -> tuple[str, int]:
        """The words for a match of ``WORD``, and where their source ends."""
        written = fold(found[0])
        if not written.strip("'"):
            return "", found.end()
        stem, clitic = (written[:-2], "'s") if written[-2:].lower() == "'s" else (written, "")
        if not clitic and (expanded := expand(found)):
            return expanded
        if not stem.strip("IVXLCDM") or not stem.strip("ivx"):
            from unitsel.text.en.roman import say_roman

            if numeral := say_roman(found, stem, listed=bool(self.lexicon[stem])):
                return numeral + clitic, found.end()
        joined = "&" in text_before(found)[-1:] + text_after(found)[:1]
        if joined and len(written) == 2 and written.isupper():  # AT&T
            return spell(written), found.end()
        if len(written) == 1:
            return self._letter(found, written)
        if written.endswith("in") and text_after(found)[:1] == "'" and self.lexicon[written + "g"]:
            quoted = " '" in " " + text_before(found)
            return (written, found.end()) if quoted else (written + "'", found.end() + 1)
        return self.word(stem or "s", self._is_shouted(found)) + clitic, found.end()

    def word(self, written: str, shouted: bool = False) -> str:
        """The words for plain letters, whatever stands around them."""
        if len(written) > MOST_WORD_LETTERS:
            size = MOST_WORD_LETTERS // 2
            parts = [written[at : at + size].strip("'") for at in range(0, len(written), size)]
            return " ".join(self.word(part, shouted) for part in parts)
        if len(written) > 2 and written[:-1].isupper() and written.endswith("s"):  # CDs
            words = self.word(written[:-1])
            return words + ("'s" if " " in words else "s")
        if written.isupper():
            return spell(written) if self._is_initialism(written, shouted) else written.lower()
        if self.lexicon[written]:
            return written
        if not (written[1:].islower() or "'" in written or len(written) == 1):  # GitHub
            parts = re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", written)
            return " ".join(spell(part) if len(part) == 1 else self.word(part) for part in parts)
        return written if re.search(_VOWEL, written.lower()) else spell(written)

    def _letter(self, found: Match, letter: str) -> tuple[str, int]:
        before, after = word_before(found), word_after(found)
        left, right = text_before(found)[-1:], text_after(found)
        if letter.isupper() and right[:2] == ". " and (letter != "I" or before.istitle()):
            return letter, found.end() + 1  # An initial.
        attached = left.isdigit() or left == "&" or right[:1].isdigit() or right[:1] == "&"
        if letter in "Ii" and not attached:
            return "i", found.end()
        if letter in "Aa" and not attached:
            inside = letter == "A" and before[-1:].isalpha() and not self._is_shouted(found)
            named = (inside and left != '"' and not after.istitle()) or after in ("and", "or", "is")
            ending = not after and right[:2].strip() in ("", *".,;:)?!")
            prefix = letter == "A" and right[:1] in ("-", "+")
            return "A" if named or ending or prefix else "a", found.end()
        return letter.upper(), found.end()

    def _is_shouted(self, found: Match) -> bool:
        """Whether the word stands among ordinary words in capitals."""
        if not found[0].isupper():
            return False
        neighbours = (word_before(found).strip(",.!"), word_after(found))
        return self._all_capitals or any(
            len(word) > 1 and word.isupper() and self.lexicon[word] and not self._is_spelt(word)
            for word in neighbours
        )

    def _is_spelt(self, capitals: str) -> bool:
        """Whether capitals are known to be said as letters, at least among lower-case words."""
        entries = self.lexicon[capitals]
        if entries and capitals.isalpha() and capitals.isascii():
            listed = entries[0].phones.replace("2", "").replace("1", "")
            if listed == phones.letter_names(capitals.lower()).replace("1", ""):
                return True
        return capitals in _INITIALISMS

    def _is_initialism(self, capitals: str, shouted: bool) -> bool:
        word = capitals.lower()
        if "'" in word:
            return False
        if self.lexicon[word]:
            if self._is_spelt(capitals):
                return not (shouted and (word in CLASS_OF or word in ("sat", "era", "rip", "led")))
            common = word in CLASS_OF or capitals in _SHORT_WORDS
            return len(word) <= 2 and not (shouted or common)
        if capitals in _INITIALISMS:
            return True
        if len(word) > 5 or (shouted and len(word) > 3):
            return not re.search(_VOWEL, word)
        from unitsel.text.en.guessing import is_pronounceable

        return len(word) < 4 or not is_pronounceable(word)
