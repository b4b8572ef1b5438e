"""Taking clicks out of features and audio: a button, a lip smack or a knock, alone in a silence.

No phone is both so short and so far from the next. Left in, a click draws the nearest phone out
across the silence to reach it, and teaches the pause's model to click. The release of a final stop
is the exception, and is known by being faint and by closely following speech.
"""

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.frames import FRAME_RATE, frames_in

_SILENCE, _LOUDEST_RELEASE = 1e-3, 1e-2  # Of the loudest frame's power.
_LONGEST_CLICK, _LEAST_GAP = frames_in(0.06), frames_in(0.11)
_LONGEST_CLOSURE = frames_in(0.2)
_SPREAD = frames_in(0.02)  # How far a click's faint edges and the analysis window reach.


def frame_powers(samples: Floats, sample_rate: int) -> tuple[Floats, Ints]:
    """The mean power of each frame, and its number of samples."""
    starts = np.arange(len(samples) * FRAME_RATE // sample_rate) * sample_rate // FRAME_RATE
    sizes = np.diff(starts, append=len(samples))
    return np.add.reduceat(samples**2, starts) / sizes, sizes


def without_clicks(samples: Floats, sample_rate: int) -> Floats:
    """A recording whose clicks are turned down to the level of the silence beside them."""
    power, sizes = frame_powers(samples, sample_rate)
    wanted = power[frames_without_clicks(power)]
    shares = np.divide(wanted, power, out=np.ones_like(power), where=wanted < power)
    return samples * np.repeat(np.sqrt(shares), sizes)


def frames_without_clicks(power: Floats) -> Ints:
    """The frame to use for each: itself, or for a click a frame of the silence beside it."""
    frames = np.arange(len(power))
    is_loud = power > _SILENCE * power.max()
    starts, stops = np.flatnonzero(np.diff(is_loud, prepend=False, append=False)).reshape(-1, 2).T
    if len(starts) < 2:
        return frames
    is_far = np.concatenate([[True], starts[1:] - stops[:-1] >= _LEAST_GAP, [True]])
    for start, stop in zip(starts[is_far[:-1]], stops[is_far[1:]], strict=True):
        follows_speech = np.any((stops <= start) & (stops > start - _LONGEST_CLOSURE))
        is_release = follows_speech and power[start:stop].max() < _LOUDEST_RELEASE * power.max()
        if stop - start <= _LONGEST_CLICK and not is_release:
            first, last = max(start - _SPREAD, 0), min(stop + _SPREAD, len(frames) - 1)
            frames[first : last + 1] = first if start > starts[0] else last
    return frames
