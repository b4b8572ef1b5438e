"""Bending the pitch of joined units towards the contour that the models predict.

A speaker's pitch drifts between recordings by as much as it moves within a sentence, so even well
chosen units make a ragged tune. The bend is slow, which keeps each unit's own detail, and slight,
so it can be done by resampling, which costs far less than overlap-add and adds no roughness.

Resampling moves the formants too, which costs clarity. So this is off by default, and serves the
voices that were built with it on.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unitsel.arrays import Floats
from unitsel.frames import FRAME_RATE
from unitsel.waveform.joining import Joined

_WINDOW = np.hanning(27)  # Frames over which the error is averaged.
_LARGEST_ERROR = 0.3  # In log F0. A larger one is more likely creak, or an error of analysis.
_LARGEST_BEND = 0.07  # Formants move too.
_TAPS, _PHASES = 12, 256


def bend(joined: Joined, wanted: Floats, share: float, sample_rate: int) -> Joined:
    """Remove a ``share`` of the error from ``wanted``, each frame's log F0 or 0 for any."""
    error = wanted - joined.log_f0
    known = (joined.log_f0 > 0) & (np.abs(error) < _LARGEST_ERROR)
    total, weight = (_smoothed(values) for values in (error * known, known.astype(float)))
    shifts = (share * total / (weight + 1)).clip(-_LARGEST_BEND, _LARGEST_BEND)

    hop = sample_rate / FRAME_RATE
    before, after = hop * np.arange(len(shifts) + 1), hop * np.cumsum([0, *np.exp(-shifts)])
    boundaries = np.interp(joined.boundaries, before, after).round().astype(np.intp)
    samples = resampled(joined.samples, np.interp(np.arange(boundaries[-1]), after, before))
    centres = hop * np.arange(len(samples) * FRAME_RATE // sample_rate + 1)
    source = np.rint(np.interp(centres, after, before) / hop).astype(np.intp)
    frames = np.column_stack([joined.frames[:, :-1], joined.log_f0 + shifts * (joined.log_f0 > 0)])
    return Joined(samples, boundaries, frames.take(source, axis=0, mode="clip"))


def resampled(samples: Floats, positions: Floats) -> Floats:
    """The signal between its samples, by windowed-sinc interpolation."""
    steps = (positions * _PHASES + 0.5).astype(np.intp)
    windows = sliding_window_view(np.pad(samples, (_TAPS // 2 - 1, _TAPS)), _TAPS)
    return np.einsum(
        "nt,nt->n", windows[steps // _PHASES], _kernels().take(steps % _PHASES, axis=0)
    )


@cache
def _kernels() -> Floats:
    distance = np.arange(_TAPS) - (_TAPS // 2 - 1) - np.arange(_PHASES)[:, None] / _PHASES
    return (np.sinc(distance) * np.sinc(distance / (_TAPS / 2))).astype(np.float32)


def _smoothed(values: Floats) -> Floats:
    return np.convolve(values, _WINDOW)[len(_WINDOW) // 2 :][: len(values)]
