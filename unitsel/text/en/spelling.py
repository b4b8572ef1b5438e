"""A run of letters: a word, an abbreviation, a Roman numeral, or letters to be said by name."""

import re
import unicodedata

from unitsel.text.en.abbreviations import expand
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
# These are spelt in any case, since none is a word.
INITIALISMS = word_set(
    "abc acl aclu adhd afaik afk ai ama amd api aqi atm atv aws ceo cfo cia cio cli cpa cpi cpu "
    "cto diy doj dui epa eps esl eta etf eu ev faa faq fyi gop gpa gpu hiv ibm icu ide idk iirc "
    "imdb imf imho imo ios iot ip ipa ipo iq irl irs iso isp ivf kpi lte mba mfa mri nih nyc nyse "
    "nyu ocd oem omg os otp pov psa qa rbi seo sos suv tba tsa uae ucla ufc ufo ui uk uri url usa "
    "usb usd usda usps utc utf uuid uv ux vip xyz ymca "
    "aaa abi aol apa ati icc ict id mma tty tv uid aes ecc eof gid"
)
EXCLAIMED_NAMES = ("Yahoo", "Jeopardy", "Joomla")
"""Names that are written with an exclamation mark, and are seldom themselves exclaimed."""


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
        if text_after(found).startswith("(s)") and written.islower() and len(written) > 1:
            return self.word(written + "s" * (written[-1] != "s")), found.end() + len("(s)")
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
            from unitsel.text.en.letters import say_letter

            return say_letter(found, written, self._is_shouted(found))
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
        listed = bool(self.lexicon[word])
        if word in INITIALISMS and not (written.istitle() and listed):
            return spell(written)
        if listed and not written.isupper():
            return written
        from unitsel.text.en import initialisms

        if not listed and word.endswith("s") and word[:-1] in INITIALISMS:
            return spell(word[:-1]) + "'s"
        if not listed and (plain := self._unstretched(word)):
            return plain
        if not listed and initialisms.is_library(written):
            return f"lib {self.part_of_address(written[3:])}"
        uniform = written[1:].islower() or (written.isupper() and len(written) > 4)
        if not listed and uniform and (glued := initialisms.with_letters(written, self.lexicon)):
            return glued
        if written.isupper():
            return (
                spell(written) if initialisms.in_capitals(written, self.lexicon, shouted) else word
            )
        if not (written[1:].islower() or "'" in written or len(written) == 1):  # GitHub
            parts = re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", written)
            return " ".join(spell(part) if len(part) == 1 else self.word(part) for part in parts)
        return spell(written) if initialisms.in_lower_case(written, self.lexicon) else written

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
        if not any(letter * 3 in word for letter in word):
            return None
        from unitsel.text.en.stretching import unstretched

        return unstretched(word, self.lexicon)

    def _is_shouted(self, found: Match) -> bool:
        """Whether the word stands among ordinary words in capitals."""
        if not found[0].isupper():
            return False
        if self._all_capitals:
            return True
        neighbours = (word_before(found).strip(",.!"), word_after(found))
        capitals = [word for word in neighbours if len(word) > 1 and word.isupper()]
        if not capitals:
            return False
        from unitsel.text.en.initialisms import is_known

        return any(self.lexicon[word] and not is_known(word, self.lexicon) for word in capitals)
