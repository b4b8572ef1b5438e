"""A language with no dictionary: each letter is a phone."""

import re
import unicodedata

from unitsel.errors import InputError
from unitsel.text.characters import is_letter
from unitsel.text.generic.alphabetic import Alphabetic
from unitsel.text.generic.spelling import ACUTE, base_letter, is_vowel_letter, nearest_letter
from unitsel.text.syllables import phone_name, syllabify
from unitsel.text.utterance import Pronunciation

_MARK_PHONES = {"'": "ʼ", ":": "ː"}  # Labels have their own use for punctuation.


class Letters(Alphabetic):
    """A vowel is stressed if + stands before it or a separate acute accent after it."""

    guesses_are_doubtful = False
    reads_letters = True

    def parse(self, notation: str) -> Pronunciation:
        """A pronunciation is a respelling, or phones between spaces with 1 after a stressed one."""
        spelling = re.sub(r"(\w)1", r"+\1", self.spelling.fold(notation).lower())
        symbols = spelling.replace("+", "").split()
        are_phones = all(s in self.recorded if self.recorded else len(s) == 1 for s in symbols)
        if are_phones and len(symbols) > 1:
            pronunciation = self._syllables(re.sub(r"\bxx\b", "x", spelling))
        else:
            single = all(len(symbol) == 1 for symbol in symbols)
            words = ["".join(spelling.split())] if single else spelling.split()
            pronunciation = self._syllables(" ".join(map(self.spelling.respelt, words)))
        if not pronunciation:
            raise InputError("this voice's phones are letters; respell the word in them")
        return pronunciation

    def guess(self, word: str) -> Pronunciation:
        return self._syllables(self.spelling.respelt(word))

    def _syllables(self, spelling: str) -> Pronunciation:
        letters: list[str] = []
        stresses: list[int | None] = []
        spelling = "".join(map(self._letters_of, spelling))
        for before, letter, after in zip(
            " " + spelling, spelling, spelling[1:] + " ", strict=False
        ):
            if is_letter(letter) and letter != ACUTE:
                stressed = before == "+" or after == ACUTE
                letters.append(phone_name(nearest_letter(letter, self.recorded)))
                stresses.append(int(stressed) if is_vowel_letter(letter) else None)
        written = [*spelling, *map(base_letter, spelling)]  # Of another script, none is recorded.
        if not letters or not self.can_say(map(phone_name, written)):
            return ()
        return syllabify(letters, stresses, {(letter,) for letter in letters})

    def _letters_of(self, character: str) -> str:
        """A Korean syllable is written with several letters, and a mark may be one."""
        if character in self.spelling.inner:
            return _MARK_PHONES[character] * self.can_say([_MARK_PHONES[character]])
        return unicodedata.normalize("NFD", character) if "가" <= character <= "힣" else character
