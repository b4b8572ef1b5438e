"""The rise at the end of a yes/no question, which few corpora have enough of to learn."""

from collections.abc import Iterable

import numpy as np

from unitsel.arrays import Bools, Floats

SEMITONE = np.log(2) / 12
_LARGEST_SHIFT = 9 * SEMITONE


def rise_shifts(
    log_f0: Floats, voiced: Bools, spans: Iterable[tuple[int, int]], semitones: float
) -> Floats:
    """What to add to each frame's log F0 so that the voiced part of each span rises.

    The rise leaves the contour where the span starts, gathers pace, and ends ``semitones`` above
    the sentence's median.
    """
    shifts = np.zeros(len(log_f0))
    for start, stop in spans if semitones else ():
        frames = start + np.flatnonzero(voiced[start:stop])
        if len(frames) < 4:
            continue
        middle = np.sort(log_f0[voiced])[voiced.sum() // 2]
        progress = np.linspace(0, 1, len(frames))
        wanted = middle + semitones * SEMITONE * np.minimum(1.15 * progress, 1) ** 1.5
        needed = (wanted - log_f0[frames]) * np.minimum(4 * progress, 1)
        shifts[start:stop] = np.interp(np.arange(start, stop), frames, needed)
    return shifts.clip(-_LARGEST_SHIFT, _LARGEST_SHIFT)
