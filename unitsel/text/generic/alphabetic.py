"""Finding the words of a text when nothing is known of its language."""

import re
import unicodedata
from abc import abstractmethod
from collections.abc import Iterator, Sequence

from unitsel.text.characters import is_letter, is_punctuation
from unitsel.text.language import Item, Kind, Language, Reading, listed_token, punctuation
from unitsel.text.utterance import Pronunciation

ACUTE = "\u0301"
_UNIT = re.compile(r"\+?L(?:['+]?L)*|D+| - |-{2,}|.", re.DOTALL)


class Alphabetic(Language):
    """Words are runs of letters. Digits and signs are said only if the lexicon lists them."""

    guesses_are_doubtful = True

    @abstractmethod
    def guess(self, word: str) -> Pronunciation:
        """Pronounce a word in lower case that is not listed; empty if that cannot be done."""

    def normalise(self, text: str) -> Iterator[Item]:
        shape = "".join("L" if is_letter(c) else "D" if c.isdigit() else c for c in text)
        at = 0
        while found := _UNIT.match(shape, at):
            written = listed_token(text, at, self.lexicon) or text[at : found.end()]
            yield from self._items(written, at)
            at += len(written)

    def _items(self, written: str, at: int) -> Iterator[Item]:
        word = written.replace("+", "").replace(ACUTE, "") or written
        if self.lexicon[word]:
            yield Item(word, at)
        elif is_letter(word[0]) and (guess := self.guess(written.lower())):
            yield Item(word, at, pronunciation=guess, guessed=self.guesses_are_doubtful)
        elif word.isdigit() and len(word) > 1:
            for digit in word:
                yield from self._items(digit, at)
        elif word == " - " or word.startswith("--"):
            yield punctuation("—", at)
        elif not word.isspace():
            silent = is_punctuation(word[0])
            yield punctuation(word, at) if silent else Item(word, at, Kind.UNSPEAKABLE)

    def read(self, items: Sequence[Item]) -> list[Reading]:
        return [self._reading(item) for item in items]

    def _reading(self, item: Item) -> Reading:
        listed = (self.parse(entry.phones) for entry in self.lexicon[item.text])
        forms = (item.pronunciation,) if item.pronunciation else tuple(dict.fromkeys(listed))
        return Reading(forms, guessed=item.guessed, rising=item.asks)


def base_letter(letter: str) -> str:
    """A letter without its accents."""
    return unicodedata.normalize("NFD", letter)[0]


def is_vowel_letter(letter: str) -> bool:
    """Whether a letter of the Latin, Greek, Cyrillic or phonetic alphabet is a vowel."""
    if letter in "йў":
        return False
    named = unicodedata.name(letter, "")
    vowel_sign = "VOWEL" in named or "JUNGSEONG" in named  # In Indic scripts, and in Korean.
    return vowel_sign or base_letter(letter) in "aeiouyæøœıɑɐɒɔəɘɚɛɜɝɤɨɪɯɵɶʉʊʌʏαεηιουωаеиоуыэюяіє"
