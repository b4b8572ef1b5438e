"""Phones in the International Phonetic Alphabet (IPA), when their inventory is not known.

A symbol is a phone, and a vowel's is followed by a digit if it has a stress or a tone.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from string import digits

from unitsel.text.characters import is_letter
from unitsel.text.generic.spelling import is_vowel_letter, nearest_letter
from unitsel.text.syllables import phone_name, syllabify
from unitsel.text.utterance import Pronunciation

_PRIMARY, _SECONDARY, _SYLLABIC = "ˈ", "ˌ", "\u0329"
_APPROXIMANTS = "lɫɭʎrɾɹʁʀjwɥ"
_SONORANTS = _APPROXIMANTS + "mnŋɲ"
_MODIFIERS = re.compile("[\u02b0-\u036f]")


def symbols_of(written: Iterable[str]) -> list[str]:
    """Symbols from phones as espeak-ng or a user writes them. Secondary stress counts as none."""
    symbols: list[str] = []
    is_stressed = False  # A stress mark waits for its vowel.
    for phone in written:
        is_stressed |= _PRIMARY in phone
        phone = phone.replace(_PRIMARY, "").replace(_SECONDARY, "")
        phone = re.sub("(?<=.)ɜ$", "3", phone)  # espeak-ng takes the third tone for a vowel.
        name = "".join(filter(is_letter, phone))
        if not _MODIFIERS.sub("", name):
            if symbols and not _is_nucleus(symbols[-1]):
                symbols[-1] += name
        elif _is_nucleus(name):
            digit = phone[-1] if phone[-1] in digits else "1" * is_stressed
            symbols.append(name + digit.strip("0"))
            is_stressed = False
        else:
            symbols.append(name)
    return symbols


def symbols_in(pronunciation: Pronunciation) -> list[str]:
    """The inverse of ``syllables``."""
    return [
        phone + str(syllable.stress or "") * (phone == syllable.nucleus)
        for syllable in pronunciation
        for phone in syllable.phones
    ]


def syllables(symbols: Sequence[str], recorded: Collection[str] = ()) -> Pronunciation:
    """The syllables of symbols, in which a phone that was not recorded gives way to a near one."""
    phones: list[str] = []
    stresses: list[int | None] = []
    for symbol in symbols:
        name = symbol.rstrip(digits)
        for index, phone in enumerate(_nearest(name, recorded)):
            phones.append(phone)
            is_nucleus = not index and _is_nucleus(name)
            stresses.append(int(symbol[len(name) :] or 0) if is_nucleus else None)
    clusters = {
        (a, b) for a, b in pairwise(phones) if a[0] not in _SONORANTS and b[0] in _APPROXIMANTS
    }
    return syllabify(phones, stresses, clusters | {(p,) for p in phones}) if phones else ()


def restressed(symbols: Sequence[str], place: int, vowels: int) -> list[str]:
    """With the stress on one vowel, counted from 0, provided that there are so many in all."""
    nuclei = [index for index, symbol in enumerate(symbols) if _is_nucleus(symbol)]
    if len(nuclei) != vowels:
        return list(symbols)
    return [s.rstrip(digits) + "1" * (index == nuclei[place]) for index, s in enumerate(symbols)]


def _is_nucleus(name: str) -> bool:
    return is_vowel_letter(name[0]) or _SYLLABIC in name


def _nearest(name: str, recorded: Collection[str]) -> list[str]:
    """The phone, or its parts without their diacritics, or phones like those."""
    if not recorded or phone_name(name) in recorded:
        return [phone_name(name)]
    plain = _MODIFIERS.sub("", name)
    parts = [plain] if plain in recorded else [nearest_letter(c, recorded) for c in plain]
    return [part for part in map(phone_name, parts) if part in recorded] or [phone_name(name)]
