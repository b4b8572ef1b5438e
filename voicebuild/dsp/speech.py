"""Telling speech from the room by level alone, for any step that has no models yet."""

import numpy as np

from unitsel.arrays import Bools, Floats

_ROOM_PERCENTILE, _VOWEL_PERCENTILE = 3, 95  # Not the extremes, which are dropouts and clicks.
_CLEARANCE = 0.2  # Of the way from the room to the vowels, which is more than noise varies.
_DECIBELS_A_NEPER = 20 / np.log(10)
_SPEECH_RANGE = 4 * _DECIBELS_A_NEPER  # The faintest consonants lie this far below the vowels.


def is_speech(levels: Floats, vowels: float | None = None, least_clearance: float = 0) -> Bools:
    """Whether each frame is clear of the room, and within the range of speech. All are decibels.

    Args:
        vowels: The level of the loud frames, if those may be under a twentieth of all.
        least_clearance: How far above the room speech must be, however noisy that is.
    """
    room, loud = np.percentile(levels, [_ROOM_PERCENTILE, _VOWEL_PERCENTILE])
    loud = loud if vowels is None else vowels
    clearance = max(_CLEARANCE * (loud - room), least_clearance)
    return levels > max(room + clearance, loud - _SPEECH_RANGE)


def is_loud(cepstra: Floats) -> Bools:
    """As ``is_speech``, for frames whose zeroth cepstrum is their log amplitude in nepers."""
    return is_speech(_DECIBELS_A_NEPER * cepstra[:, 0])
