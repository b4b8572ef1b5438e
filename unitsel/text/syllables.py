"""Phones, and their syllables by the maximal onset principle."""

from collections.abc import Container, Sequence
from itertools import pairwise

from unitsel.text.utterance import PAUSE, Pronunciation, Syllable


def phone_name(symbol: str) -> str:
    """A name that labels do not reserve: there, x is no phone at all and pau is a pause."""
    return symbol + symbol[-1] if symbol in ("x", PAUSE) else symbol


def syllabify(
    phones: Sequence[str], stresses: Sequence[int | None], onsets: Container[tuple[str, ...]]
) -> Pronunciation:
    """Give each nucleus the longest onset allowed. Without a nucleus, there is one syllable.

    Args:
        phones: At least one.
        stresses: For each phone, the stress or tone of a nucleus, or None.
        onsets: The runs of consonants that may begin a syllable.
    """
    nuclei = [i for i, stress in enumerate(stresses) if stress is not None] or [0]
    starts = [
        next((i for i in range(left + 1, right) if tuple(phones[i:right]) in onsets), right)
        for left, right in pairwise(nuclei)
    ]
    return tuple(
        Syllable(tuple(phones[start:end]), phones[nucleus], stresses[nucleus] or 0)
        for nucleus, (start, end) in zip(nuclei, pairwise([0, *starts, len(phones)]), strict=True)
    )
