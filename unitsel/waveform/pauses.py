"""Making pauses the length that was planned.

A pause is cut, or opened, at the point farthest from speech. A gap is filled with noise like the
room's own, since digital silence in the midst of a recording is heard as a drop-out.
"""

import random
from collections.abc import Mapping
from functools import cache

import numpy as np
from numpy.typing import NDArray

from unitsel.arrays import Floats
from unitsel.rendering import Rendering

_FADE_SECONDS, _TONE_SECONDS = 0.01, 0.04
_LOUDEST_TONE = 0.003  # RMS: 30 dB below speech. What is louder is not the room.


def fit_pauses(rendering: Rendering, pauses: Mapping[int, float], sample_rate: int) -> Rendering:
    """Give the phones at some indices a length in seconds."""
    if not pauses:
        return rendering
    samples, boundaries = rendering.samples, rendering.boundaries
    recorded = {p: samples[boundaries[2 * p] : boundaries[2 * p + 2]] for p in sorted(pauses)}
    tone = _room_tone(np.concatenate(list(recorded.values())), sample_rate)
    fade = round(_FADE_SECONDS * sample_rate)
    lengths, parts, done = np.diff(boundaries), [], 0
    for phone, own in recorded.items():
        wanted = round(pauses[phone] * sample_rate)
        kept = min(wanted, len(own))
        head = 0 if phone == 0 else kept if 2 * phone + 2 == len(lengths) else kept // 2
        filled = np.resize(tone, wanted)
        _blend(filled, own[:head], fade)
        _blend(filled[::-1], own[::-1][: kept - head], fade)
        parts += [samples[done : boundaries[2 * phone]], filled]
        lengths[2 * phone : 2 * phone + 2] = wanted // 2, wanted - wanted // 2
        done = boundaries[2 * phone + 2]
    return Rendering(np.concatenate([*parts, samples[done:]]), np.cumsum([0, *lengths]))


def _room_tone(silence: Floats, sample_rate: int) -> Floats:
    """A loop of noise, over half a second long, with the spectrum of a quiet stretch."""
    size = round(_TONE_SECONDS * sample_rate)
    stretches = np.resize(silence, (max(len(silence) // size, 1), size))
    quiet = stretches[(stretches**2).sum(axis=1).argsort()[len(stretches) // 4]]
    length = 1 << (sample_rate // 2).bit_length()
    amplitude = np.abs(np.fft.rfft(quiet * np.hanning(size), length))
    tone = np.fft.irfft(amplitude * _random_phases(len(amplitude)))
    return (tone * min(quiet.std(), _LOUDEST_TONE) / (tone.std() + 1e-12)).astype(np.float32)


@cache
def _random_phases(count: int) -> NDArray[np.complex128]:
    """Always the same. NumPy's generators take longer to import than a sentence takes to speak."""
    draws = np.frombuffer(random.Random(0).randbytes(count), np.uint8)
    return np.exp(2j * np.pi * draws / 256)


def _blend(into: Floats, recorded: Floats, fade: int) -> None:
    """Lay ``recorded`` over the start of ``into``, and fade from the one to the other."""
    share = np.minimum(np.arange(len(recorded), 0, -1) / fade, 1)
    into[: len(share)] = np.sqrt(share) * recorded + np.sqrt(1 - share) * into[: len(share)]
