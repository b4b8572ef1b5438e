"""Where a phone stands in its syllable, word and phrase, as a few bits that are quick to compare.

Trees tie these apart only where a corpus has data to spare, yet they are how a listener finds
the words: the /t/ of "night rate" is not that of "nitrate".
"""

from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter

import numpy as np

from unitsel.arrays import Ints
from unitsel.text.contexts import FIELD, Context

# From the lowest bit up: the fields that must all have these values, and what a mismatch costs.
_BITS = [
    ({"phone_in_syl_fw": "1", "syl_in_word_fw": "1"}, 1.0),  # Begins a word.
    ({"phone_in_syl_bw": "1", "syl_in_word_bw": "1"}, 1.0),  # Ends a word.
    ({"phone_in_syl_fw": "1"}, 0.7),  # Begins a syllable.
    ({"syl_stress": "0"}, 1.0),
    ({"syl_in_phrase_bw": "1"}, 0.7),
    ({"word_class": "content"}, 0.5),
]
_FIELDS = sorted({name for wanted, _ in _BITS for name in wanted})
_values_of = itemgetter(*(FIELD[name] for name in _FIELDS))

BEGINS_WORD = 1
"""The bit that is set for the first phone of a word."""

MISMATCH = np.array(
    [
        sum(cost for bit, (_, cost) in enumerate(_BITS) if bits >> bit & 1)
        for bits in range(1 << len(_BITS))
    ],
    np.float32,
)
"""The cost of two places, indexed by their exclusive or."""


def places(contexts: Sequence[Context]) -> Ints:
    """One byte for each context."""
    return np.array([_place(_values_of(context)) for context in contexts], np.uint8)


@lru_cache(maxsize=4096)
def _place(values: tuple[str, ...]) -> int:
    fields = dict(zip(_FIELDS, values, strict=True)).items()
    return sum(1 << bit for bit, (wanted, _) in enumerate(_BITS) if wanted.items() <= fields)
