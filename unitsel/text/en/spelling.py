"""A run of letters: a word, an abbreviation, a Roman numeral, or letters to be said by name."""

import re
import unicodedata
from itertools import product

from unitsel.text.en import initialisms, phones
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
_SHORT_WORDS = ("GO", "OH", "SO", "UP", "HI", "AH", "HA", "OX")
_VOWEL = "[aeiouy]"
_STRETCH = r"([a-z])\1\1+"
_MOST_STRETCHES = 3
_ENDING_IN_DOUBLE = word_set("too boo woo zoo moo all off hmm shh aww eww brr grr")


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
        if text_after(found)[:1] == "-" and (whole := self._hyphenated(found)):
            return whole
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
        word = written.lower()
        if word in initialisms.IN_ANY_CASE and not (written.istitle() and self.lexicon[word]):
            return spell(written)
        if word[-1:] == "s" and word[:-1] in initialisms.IN_ANY_CASE and not self.lexicon[word]:
            return spell(word[:-1]) + "'s"
        if not self.lexicon[word] and (plain := self._unstretched(word)):
            return plain
        if written.isupper():
            return spell(written) if self._is_initialism(written, shouted) else word
        if self.lexicon[written]:
            return written
        if not (written[1:].islower() or "'" in written or len(written) == 1):  # GitHub
            parts = re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", written)
            return " ".join(spell(part) if len(part) == 1 else self.word(part) for part in parts)
        if written.islower() and "'" not in written and not self._is_inflected(written):
            return spell(written) if _is_lower_case_initialism(written) else written
        return written if re.search(_VOWEL, word) else spell(written)

    def part_of_address(self, written: str) -> str:
        """The words for letters between the marks of an address or of a file's name."""
        short = len(written) <= 3 and not self.lexicon[written]
        return spell(written) if short else self.word(written, shouted=True)

    def _hyphenated(self, found: Match) -> tuple[str, int] | None:
        """The longest listed word with hyphens that starts with a match, and where it ends."""
        rest = re.match(rf"(?:-{_LETTER}+){{1,3}}", text_after(found))
        written = found[0] + rest[0] if rest else ""
        while "-" in written:
            if self.lexicon[fold(written)]:
                return fold(written), found.start() + len(written)
            written = written.rpartition("-")[0]
        return None

    def _unstretched(self, word: str) -> str | None:
        """The listed word that "sooo" or "goood" draws out."""
        parts = re.split(_STRETCH, word)  # The letters that are drawn out have the odd places.
        if not 1 <= len(parts) // 2 <= _MOST_STRETCHES or len(set(word)) == 1:
            return None
        choices = [[part, part * 2] if at % 2 else [part] for at, part in enumerate(parts)]
        listed = [plain for plain in map("".join, product(*choices)) if self.lexicon[plain]]

        def likeness(plain: str) -> tuple[bool, bool]:
            return plain in _ENDING_IN_DOUBLE, bool(re.search("(?:oo|ee).|(?:ee|ll)$", plain))

        return max(listed, key=likeness, default=None)

    def _is_inflected(self, word: str) -> bool:
        return word.endswith("s") and len(word) > 3 and bool(self.lexicon[word[:-1]])

    def _letter(self, found: Match, letter: str) -> tuple[str, int]:
        before, after = word_before(found), word_after(found)
        left, right = text_before(found)[-1:], text_after(found)
        if letter.isupper() and right[:2] == ". " and (letter != "I" or before.istitle()):
            return letter, found.end() + 1  # An initial.
        attached = left.isdigit() or left == "&" or right[:1].isdigit() or right[:1] == "&"
        attached |= letter in "ai" and _is_among_letters(found)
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
        return capitals in initialisms.IN_CAPITALS or capitals.lower() in initialisms.IN_ANY_CASE

    def _is_initialism(self, capitals: str, shouted: bool) -> bool:
        word = capitals.lower()
        if "'" in word:
            return False
        if self.lexicon[word]:
            if self._is_spelt(capitals):
                return not (shouted and (word in CLASS_OF or word in ("sat", "era", "rip", "led")))
            common = word in CLASS_OF or capitals in _SHORT_WORDS
            return len(word) <= 2 and not (shouted or common)
        if capitals in initialisms.IN_CAPITALS:
            return True
        if len(word) > 5 or (shouted and len(word) > 3):
            return not re.search(_VOWEL, word)
        return len(word) < 4 or not initialisms.is_pronounceable(word)


def _is_lower_case_initialism(unlisted: str) -> bool:
    if len(unlisted) <= 2 or not re.search(_VOWEL, unlisted):
        return True
    return initialisms.is_unpronounceable(unlisted)


def _is_among_letters(found: Match) -> bool:
    """Whether "a" or "i" is one of three letters in a row, or is a variable beside a sign."""
    before, after = text_before(found), text_after(found)
    left = re.search(r"(?<![\w'])(?:[a-z],?[ -]){1,2}$", before)
    right = re.match(r"(?:,?[ -][a-z](?![\w'])){1,2}", after)
    letters = re.findall("[a-z]", (left[0] if left else "") + (right[0] if right else ""))
    signed = re.match(r" ?[+*/^=≠≤≥×÷] ?\w| [<>!]=? | [-−] [a-z0-9]\b|[²³]", after)
    signed = signed or (re.search(r"[+*/^=] ?$", before) and re.match(r" [-−]|\)", after))
    spelt = len(letters) >= 2 and not (left and left[0] == "i ")  # Not "am i a b student".
    return spelt or bool(signed)
