"""What a dictionary shows of its own phones: which are vowels, and how it marks stress."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from unitsel.errors import InputError
from unitsel.text.generic.spelling import is_vowel_letter
from unitsel.text.syllables import phone_name, syllabify
from unitsel.text.utterance import Pronunciation

_STRESS_MARKS = "ˈˌ"
_LEAST_ONSET_SHARE = 0.001  # Of words that start with a cluster, for it to start a syllable too.


class PhoneSet(NamedTuple):
    """The phones of a dictionary.

    Attributes:
        spaced: Whether spaces part the phones. If not, each letter with its marks is one.
        top_digit: The highest digit that marks a stress (2) or a tone; -1 if digits mark nothing.
        phones: Their names, without stress.
        vowels: Those that make a syllable.
        onsets: The runs of consonants that may start one.
    """

    spaced: bool
    top_digit: int = -1
    phones: frozenset[str] = frozenset()
    vowels: frozenset[str] = frozenset()
    onsets: frozenset[tuple[str, ...]] = frozenset()

    @classmethod
    def infer(cls, notations: Sequence[str]) -> "PhoneSet":
        """The phone set of a dictionary's pronunciations."""
        found = cls(spaced=any(" " in notation for notation in notations))
        spelt = [found.split(notation) for notation in notations]
        symbols = {symbol for word in spelt for symbol in word}
        found = found._replace(top_digit=_top_digit(symbols))
        names = {symbol: found._name(symbol) for symbol in symbols}
        words = [[names[symbol] for symbol in word if names[symbol]] for word in spelt]
        vowels = {names[s] for s in symbols if found._digit(s) is not None} or _vowels(words)
        phones = frozenset(names.values()) - {""}
        starts = Counter(tuple(takewhile(lambda p: p not in vowels, word)) for word in words)
        onsets = {run for run, count in starts.items() if count > _LEAST_ONSET_SHARE * len(words)}
        onsets |= {(phone,) for phone in phones}
        return found._replace(phones=phones, vowels=frozenset(vowels), onsets=frozenset(onsets))

    @classmethod
    def from_json(cls, data: bytes) -> "PhoneSet":
        """The inverse of ``to_json``."""
        spaced, top_digit, phones, vowels, onsets = json.loads(data)
        runs = frozenset(map(tuple, onsets))
        return cls(spaced, top_digit, frozenset(phones), frozenset(vowels), runs)

    def to_json(self) -> bytes:
        """The phone set as a voice stores it."""
        return json.dumps(self, default=sorted).encode()

    def split(self, notation: str) -> list[str]:
        """The symbols of a pronunciation: phones with their stress, and perhaps marks alone."""
        if notation[:1] + notation[-1:] in ("//", "[]"):
            notation = notation[1:-1]
        if self.spaced or " " in notation:
            return notation.split()
        symbols: list[str] = []
        for character in notation:
            modifies = unicodedata.category(character) in ("Mn", "Lm", "Sk", "Nd")
            if symbols and character not in _STRESS_MARKS and (modifies or symbols[-1][-1] == "͡"):
                symbols[-1] += character
            else:
                symbols.append(character)
        return symbols

    def syllables(self, symbols: Sequence[str]) -> Pronunciation:
        """The syllables of symbols, or none if there is no phone among them."""
        names: list[str] = []
        stresses: list[int | None] = []
        marked = False  # A stress mark waits for its vowel.
        for symbol in symbols:
            marked |= symbol[0] in _STRESS_MARKS
            if not (name := self._name(symbol)):
                continue
            if name not in self.phones:
                raise InputError(f"{symbol[:20]!r} is not one of this voice's phones")
            names.append(name)
            stresses.append(self._digit(symbol) or int(marked) if name in self.vowels else None)
            marked &= name not in self.vowels
        return syllabify(names, stresses, self.onsets) if names else ()

    def _digit(self, symbol: str) -> int | None:
        """The stress or tone that a symbol ends with. Secondary stress counts as stress."""
        if self.top_digit < 0 or not _ends_in_digit(symbol):
            return None
        return int(symbol[-1]) if self.top_digit > 2 else min(int(symbol[-1]), 1)

    def _name(self, symbol: str) -> str:
        name = (symbol if self._digit(symbol) is None else symbol[:-1]).lstrip(_STRESS_MARKS)
        return "" if name in (".", "-") else phone_name(name)


def _ends_in_digit(symbol: str) -> bool:
    return len(symbol) > 1 and symbol[-1] in "0123456789" and not symbol[-2].isdigit()


def _top_digit(symbols: set[str]) -> int:
    """Digits mark stress or tone, unless they number the phones, as in p1, p2 ... p40."""
    marked = [symbol for symbol in symbols if _ends_in_digit(symbol)]
    numbered = any(re.search("[0-9]{2}$", symbol) for symbol in symbols)
    bases = {symbol[:-1] for symbol in marked}
    if numbered or len(bases) < 2 or len(marked) == len(symbols):
        return -1
    return max(int(symbol[-1]) for symbol in marked)


def _vowels(words: list[list[str]]) -> set[str]:
    """The phones that are written as vowels, if nearly every word has one; else by alternation."""
    phones = {phone for word in words for phone in word}
    vowels = {phone for phone in phones if is_vowel_letter(phone[0].lower()) or phone[0] in "@{"}
    if "y" in vowels and "j" not in phones:  # Then y is the glide.
        vowels.remove("y")
    covered = sum(not vowels.isdisjoint(word) for word in words)
    return vowels if covered >= 0.95 * len(words) and vowels != phones else _alternating(words)


def _alternating(words: list[list[str]]) -> set[str]:
    """Sukhotin's algorithm: a vowel stands beside consonants more often than beside vowels."""
    pairs = Counter(pair for word in words for pair in pairwise(word) if pair[0] != pair[1])
    surplus: Counter[str] = Counter()
    for (left, right), count in pairs.items():
        surplus.update({left: count, right: count})
    vowels = set()
    while surplus and (best := surplus.most_common(1)[0])[1] > 0:
        vowel = best[0]
        vowels.add(vowel)
        del surplus[vowel]
        for phone in surplus:
            surplus[phone] -= 2 * (pairs[vowel, phone] + pairs[phone, vowel])
    return vowels
