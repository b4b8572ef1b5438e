"""What a sentence offers a voice: its diphones, and its syllables in their prosodic places."""

from collections.abc import Sequence
from itertools import pairwise

from unitsel.text.utterance import PAUSE, Boundary, Word

Diphone = tuple[str, str]
ProsodicPlace = tuple[str, int, bool, str]
"""A nucleus, its stress or tone, whether its word is accented, and its place in the phrase."""


def diphones(words: Sequence[Word]) -> list[Diphone]:
    """Each pair of neighbouring phones, with a pause at each end and where punctuation asks."""
    phones = [PAUSE]
    for number, word in enumerate(words, 1):
        phones += word.phones
        if word.boundary >= Boundary.COMMA or number == len(words):
            phones.append(PAUSE)
    return list(pairwise(phones))


def prosodic_places(words: Sequence[Word]) -> list[ProsodicPlace]:
    """One for each syllable."""
    places = []
    opens_phrase = True
    for word in words:
        syllables = word.pronunciations[0]
        for number, syllable in enumerate(syllables, 1):
            place = "first" if opens_phrase and number == 1 else "inside"
            if word.boundary and number == len(syllables):
                place = _ending(word)
            places.append((syllable.nucleus, syllable.stress, word.accented, place))
        opens_phrase = bool(word.boundary)
    return places


def _ending(word: Word) -> str:
    if word.rising:
        return "rise"
    return "fall" if word.boundary >= Boundary.CLAUSE else "continuation"
