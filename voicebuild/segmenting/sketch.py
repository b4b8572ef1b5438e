"""A rough reading of a whole book, in the English phones that the seed models know.

A front end would take longer over a book than all the rest of the search, and most of a book may
never be read aloud. So only the commonest tokens go through it, and the others are read from their
letters. Phones of other languages are romanised, and then read in the same way.
"""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, chain, groupby, pairwise

import numpy as np
from anyascii import anyascii

from unitsel.arrays import Ints
from unitsel.text.en.phones import PHONES as ENGLISH_PHONES
from unitsel.text.en.phones import VOWELS
from unitsel.text.frontend import WITH_ESPEAK, Frontend
from unitsel.text.utterance import PAUSE, Boundary, Syllable, Word

PHONES = (PAUSE, *sorted(ENGLISH_PHONES))

_LETTERS = {"a": "aa", "e": "eh", "i": "iy", "o": "ao", "u": "uw", "h": "hh", "kh": "hh"}
_LETTERS |= {"c": "k", "q": "k", "j": "jh", "x": "s", "ph": "f"}
_SPELLING = "|".join(sorted([*PHONES[1:], *_LETTERS], key=len, reverse=True))
_UNSPACED = "\u3040-\u9fff"  # Kana and Han characters, each of which is a token.
_TOKEN = rf"[{_UNSPACED}][^\w\s]{{0,3}}|[^\s{_UNSPACED}]{{1,30}}"
_PAUSE_MARK = r"[,.;:!?]\W*$"
_LEAST_VOWELS = 0.25  # Speech has about 40%. A text with under this share leaves some unwritten.
_MOST_READ_CHARACTERS = 30_000  # What a front end reads in about a second.


@dataclass(frozen=True, eq=False)
class Sketch:
    """A text as tokens and phones.

    Attributes:
        phones: (phones,) indices into ``PHONES``, with a pause after punctuation.
        starts: (tokens + 1,) the first phone of each token.
        offsets: (tokens + 1,) where each starts in ``text``.
    """

    text: str
    phones: Ints
    starts: Ints
    offsets: Ints

    def offsets_around(self, phones: range, margin: int) -> tuple[int, int]:
        """Where in the text a run of phones starts and ends, with so many more on either side."""
        first = self.starts.searchsorted(phones.start - margin, "right") - 1
        stop = self.starts.searchsorted(phones.stop + margin)
        start, end = self.offsets.take([first, stop], mode="clip").tolist()
        return start, end

    def words(self, run: range) -> tuple[Word, ...]:
        """The tokens that start in a run of phones, as words for the seed models."""
        words = []
        for token in range(*self.starts[:-1].searchsorted([run.start, run.stop])):
            names = [PHONES[p] for p in self.phones[self.starts[token] : self.starts[token + 1]]]
            if phones := tuple(name for name in names if name != PAUSE):
                boundary = Boundary.COMMA if PAUSE in names else Boundary.NONE
                words.append(Word("", ((Syllable(phones, phones[0]),),), boundary=boundary))
        return tuple(words)


def sketches_of(texts: Sequence[str], frontend: Frontend) -> list[Sketch]:
    """Read some texts roughly."""
    counts = Counter(chain.from_iterable(re.findall(_TOKEN, text) for text in texts))
    tokens = [token for token, _ in counts.most_common()]
    common = tokens[: bisect(list(accumulate(map(len, tokens))), _MOST_READ_CHARACTERS)]
    if frontend.language.endswith(WITH_ESPEAK):  # It is started for a sentence, and remembers it.
        frontend.transcript(re.sub(r"[.!?…]", "", " ".join(common)))
    names = {token: [token] for token in tokens}
    for token in common:
        names[token] = [phone for word in frontend.transcript(token) for phone in word.phones]
    sounds = {
        token: [phone for phone, _ in groupby(chain(*map(_borrowed, own)))]
        for token, own in names.items()
    }
    written = Counter(chain.from_iterable(sounds.values()))
    lacks_vowels = sum(written[vowel] for vowel in VOWELS) < _LEAST_VOWELS * written.total()
    numbers = {}
    for token, phones in sounds.items():
        said = _with_schwas(phones) if lacks_vowels else phones
        pause = [PAUSE] if re.search(_PAUSE_MARK, anyascii(token)) else []
        numbers[token] = list(map(PHONES.index, said + pause))
    return [_sketch(text, numbers) for text in texts]


def _with_schwas(phones: Sequence[str]) -> list[str]:
    """Put a vowel between consonants, for a script such as Arabic or Devanagari."""
    said = list(phones[:1])
    for before, phone in pairwise(phones):
        said += [phone] if {before, phone} & VOWELS else ["ax", phone]
    return said


def _sketch(text: str, sounds: Mapping[str, Sequence[int]]) -> Sketch:
    tokens = list(re.finditer(_TOKEN, text))
    return Sketch(
        text,
        np.array([phone for token in tokens for phone in sounds[token[0]]], np.int8),
        np.cumsum([0, *(len(sounds[token[0]]) for token in tokens)]),
        np.array([*(token.start() for token in tokens), len(text)]),
    )


@cache
def _borrowed(name: str) -> list[str]:
    """The English phones that a phone's name, or a spelling, suggests in any script."""
    spellings = re.findall(_SPELLING, anyascii(name).lower())
    return [_LETTERS.get(spelling, spelling) for spelling in spellings]
