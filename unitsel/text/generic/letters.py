"""A language with no dictionary: each letter is a phone."""

import unicodedata

from unitsel.errors import InputError
from unitsel.text.characters import is_letter
from unitsel.text.generic.alphabetic import ACUTE, Alphabetic, is_vowel_letter
from unitsel.text.syllables import phone_name, syllabify
from unitsel.text.utterance import Pronunciation


class Letters(Alphabetic):
    """A vowel is stressed if + stands before it or a separate acute accent after it."""

    guesses_are_doubtful = False

    def parse(self, notation: str) -> Pronunciation:
        """A pronunciation is a respelling, with or without spaces."""
        if not (pronunciation := self.guess(notation.lower())):
            raise InputError("this voice's phones are letters; respell the word in them")
        return pronunciation

    def guess(self, word: str) -> Pronunciation:
        letters: list[str] = []
        stresses: list[int | None] = []
        spelling = "".join(map(_letters_of, word))
        for before, letter, after in zip(
            " " + spelling, spelling, spelling[1:] + " ", strict=False
        ):
            if is_letter(letter) and letter != ACUTE:
                stressed = before == "+" or after == ACUTE
                letters.append(phone_name(letter))
                stresses.append(int(stressed) if is_vowel_letter(letter) else None)
        if not letters or not self.can_say(letters):
            return ()
        return syllabify(letters, stresses, {(letter,) for letter in letters})


def _letters_of(character: str) -> str:
    """A Korean syllable is written with several letters."""
    return unicodedata.normalize("NFD", character) if "가" <= character <= "힣" else character
