"""Which characters are a language's letters, and which of them are the same letter."""

import json
import re
import unicodedata
from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from unitsel.text.characters import is_letter
from unitsel.text.generic.conventions import Conventions

ACUTE = "\u0301"
MARKS = "':"

_LEAST_EDGE_SHARE = 0.01  # Of a dictionary's words. Fewer are elisions, such as French l'.
_MARKED_WORD = re.compile(r"('?)(\+?L(?:[':+]{0,2}L)*)([':]?)")
_QUOTATION = re.compile(r"(?<![L'])('L+)(?:(?! 'L).)*'(?!L)")
# Letters, and then symbols of the IPA, that can stand in for each other.
_ALIKE = "كک يیى aɑʌɐæ eɛ iɪɨ oɔɒɵ uʊw əɜøœe rɾɹʁʀ lɫɭ nŋɲ sθz dð bβ gɡɣ".split()


class Spelling(NamedTuple):
    """All that decides which phones a spelling gets. A voice keeps the one it was trained with.

    Attributes:
        folds: Characters that are replaced, one for one, before a word is looked up.
        first, inner, last: The marks that are letters at a word's start, inside it, and at its end.
        respellings: As in ``Conventions``.
    """

    folds: dict[str, str]
    first: str = ""
    inner: str = ""
    last: str = ""
    respellings: Sequence[Sequence[str]] = ()

    @classmethod
    def of_letters(cls, conventions: Conventions) -> "Spelling":
        """The spelling of a language that has no dictionary."""
        folds, marks = {**conventions.capitals, **conventions.variants}, conventions.marks
        return cls(folds, "", marks, marks, conventions.respellings)

    @classmethod
    def of_dictionary(cls, conventions: Conventions, words: Sequence[str]) -> "Spelling":
        """The spelling that a dictionary's words show."""
        least = _LEAST_EDGE_SHARE * len(words)
        first = (m for m in MARKS if sum(word.startswith(m) for word in words) > least)
        inner = (m for m in MARKS if any(m in word[1:-1] for word in words))
        last = (m for m in MARKS if sum(word.endswith(m) for word in words) > least)
        return cls(cls.of_letters(conventions).folds, *map("".join, (first, inner, last)))

    @classmethod
    def from_json(cls, data: bytes) -> "Spelling":
        """The inverse of ``to_json``."""
        spelling = cls(**json.loads(data))
        spelling.respelt(spelling.fold("a"))  # Any damage shows now.
        return spelling

    def to_json(self) -> bytes:
        """The spelling as a voice stores it."""
        return json.dumps(self._asdict()).encode()

    def fold(self, text: str) -> str:
        """A text of the same length, for which ``lower`` is right."""
        return text.translate(str.maketrans(self.folds))

    def respelt(self, word: str) -> str:
        """A word in lower case, with one letter for each phone."""
        for pattern, replacement in self.respellings:
            word = re.sub(pattern, replacement, word)
        return word

    def shape(self, text: str, is_listed: Callable[[str], bool]) -> str:
        """A text with D for each digit, and L for each letter or mark that serves as one."""
        shape = ["L" if is_letter(c) else "D" if c.isdigit() else c for c in text]
        for quotation in _QUOTATION.finditer("".join(shape)):
            if not is_listed(text[slice(*quotation.span(1))]):
                shape[quotation.start()] = shape[quotation.end() - 1] = '"'
        for word in _MARKED_WORD.finditer("".join(shape)):
            start, end = word.span(2)
            for at in range(start, end):
                if shape[at] in self.inner:
                    shape[at] = "L"
            marked = {word.span(), (start, word.end()), (word.start(), end)} - {(start, end)}
            listed = [span for span in sorted(marked) if is_listed(text[slice(*span)])]
            first = word.start() if word[1] in self.first else start
            last = word.end() if word[3] in self.last else end
            first, last = listed[-1] if listed else (first, last)
            shape[first:start], shape[end:last] = "L" * (start - first), "L" * (last - end)
        return "".join(shape)


def base_letter(letter: str) -> str:
    """A letter without its accents."""
    return unicodedata.normalize("NFD", letter)[0]


def nearest_letter(letter: str, known: Container[str]) -> str:
    """The letter if it is known, or else one like it that is. Failing that, the letter itself."""
    base = base_letter(letter)
    alike = (other for group in _ALIKE if base in group for other in group)
    return next((other for other in (letter, base, *alike) if other in known), letter)


def is_vowel_letter(letter: str) -> bool:
    """Whether a letter of the Latin, Greek, Cyrillic or phonetic alphabet is a vowel."""
    if letter in "йў":
        return False
    named = unicodedata.name(letter, "")
    vowel_sign = "VOWEL" in named or "JUNGSEONG" in named  # In Indic scripts, and in Korean.
    return vowel_sign or base_letter(letter) in "aeiouyæøœıɑɐɒɔəɘɚɛɜɝɤɨɪɯɵɶʉʊʌʏαεηιουωаеиоуыэюяіє"
