"""Non-rhotic pronunciations, made from American ones and in the same phones.

In most of England /r/ is said only before a vowel, which may begin the next word (linking r).
Elsewhere it leaves a schwa or nothing. The names in capitals are Wells's lexical sets.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from unitsel.text.en.phones import ONSETS, VOWELS
from unitsel.text.syllables import syllabify
from unitsel.text.utterance import Pronunciation

_ABSORBING = ("ao", "ax", "er")  # The vowels after which /r/ leaves nothing.
_CLOTH_SPELLING, _THOUGHT_SPELLING = re.compile("o|wa"), re.compile("a[luw]|ough|oa|wat")


def non_rhotic(form: Pronunciation, spelling: str, *, before_vowel: bool) -> Pronunciation:
    """A word with /r/ only before vowels. Its syllables keep their number and their stresses.

    Args:
        spelling: In lower case, or empty if no vowel is to be changed on its evidence.
    """
    phones, stresses = zip(*_changed(form, spelling, before_vowel), strict=True)
    pairs = zip(syllabify(phones, stresses, ONSETS), form, strict=True)
    return tuple(replace(new, primary=old.primary) for new, old in pairs)


def _changed(
    form: Pronunciation, spelling: str, before_vowel: bool
) -> Iterator[tuple[str, int | None]]:
    """Each phone that is said, with its stress if it is a nucleus."""
    phones = [phone for syllable in form for phone in syllable.phones]
    stresses = [
        syllable.stress if place == syllable.phones.index(syllable.nucleus) else None
        for syllable in form
        for place in range(len(syllable.phones))
    ]
    # NORTH becomes a plain ao, so CLOTH must move to the vowel of LOT: "toss" is not "torse".
    is_cloth = _CLOTH_SPELLING.search(spelling) and not _THOUGHT_SPELLING.search(spelling)
    befores, afters = ["", *phones[:-1]], [*phones[1:], ""]
    for before, phone, after, stress in zip(befores, phones, afters, stresses, strict=True):
        keeps_r = after in VOWELS if after else before_vowel
        if phone == "er":
            is_nurse = stress or len(form) == 1
            yield ("er" if is_nurse else "ax"), stress
            if keeps_r:
                yield "r", None
        elif phone == "r" and before in VOWELS and not keeps_r:
            # Before a consonant, only this glide tells START from LOT: "heart" from "hot".
            if before not in _ABSORBING and (after or before != "aa"):
                yield "ax", None
        elif phone == "ao" and after != "r" and is_cloth:
            yield "aa", stress
        else:
            yield phone, stress
