"""Making pauses clean, and of the length that was planned.

Of a recorded pause, only the speech that dies away into it or swells out of it is kept. What lies
beyond may be a click, a breath or another word. That is replaced by noise like the room's own,
since digital silence in the midst of a recording is heard as a drop-out.
"""

import random
from collections.abc import Mapping
from functools import cache

import numpy as np

from unitsel.arrays import Complexes, Floats
from unitsel.rendering import Rendering
from unitsel.stft import irfft, rfft

_FADE_SECONDS, _TONE_SECONDS = 0.01, 0.04
_LOUDEST_TONE = 0.003  # RMS: 30 dB below speech. What is louder is not the room.
_LONGEST_DECAY_SECONDS = 0.15
_NEW_SOUND = 6.0  # Times the least power so far.


def fit_pauses(
    rendering: Rendering, pauses: Mapping[int, float], sample_rate: int, *, clean: bool = True
) -> Rendering:
    """Give the phones at some indices a length in seconds. Unless ``clean``, keep all that fits."""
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
        for into, end in (filled, own[:head]), (filled[::-1], own[::-1][: kept - head]):
            _blend(into, _dying_away(end, fade, sample_rate) if clean else end, fade)
        parts += [samples[done : boundaries[2 * phone]], filled]
        lengths[2 * phone : 2 * phone + 2] = wanted // 2, wanted - wanted // 2
        done = boundaries[2 * phone + 2]
    return Rendering(np.concatenate([*parts, samples[done:]]), np.cumsum([0, *lengths]))


def _dying_away(samples: Floats, size: int, sample_rate: int) -> Floats:
    """The start of a pause, up to the first frame of ``size`` in which a new sound begins."""
    samples = samples[: round(_LONGEST_DECAY_SECONDS * sample_rate)]
    power = np.add.reduceat(samples**2, np.arange(0, len(samples), size))
    is_sound = power > size * _LOUDEST_TONE**2  # The room's own low noise swells and fades too.
    rises = np.flatnonzero(is_sound & (power > _NEW_SOUND * np.minimum.accumulate(power)))
    return samples[: size * rises[0]] if len(rises) else samples


def _room_tone(silence: Floats, sample_rate: int) -> Floats:
    """A loop of noise, over half a second long, with the spectrum of a quiet stretch."""
    size = round(_TONE_SECONDS * sample_rate)
    stretches = np.resize(silence, (max(len(silence) // size, 1), size))
    quiet = stretches[(stretches**2).sum(axis=1).argsort()[len(stretches) // 4]]
    length = 1 << (sample_rate // 2).bit_length()
    amplitude = np.abs(rfft(np.multiply(quiet, np.hanning(size), dtype=np.float32), length))
    tone = irfft(amplitude * _random_phases(len(amplitude)))
    return tone * (min(quiet.std(), _LOUDEST_TONE) / (tone.std() + 1e-12))


@cache
def _random_phases(count: int) -> Complexes:
    """Always the same. NumPy's generators take longer to import than a sentence takes to speak."""
    draws = np.frombuffer(random.Random(0).randbytes(count), np.uint8)
    return np.exp(2j * np.pi * draws / 256).astype(np.complex64)


def _blend(into: Floats, recorded: Floats, fade: int) -> None:
    """Lay ``recorded`` over the start of ``into``, and fade from the one to the other."""
    fading = slice(max(len(recorded) - fade, 0), len(recorded))
    share = np.arange(fading.stop - fading.start, 0, -1) / fade
    into[: fading.start] = recorded[: fading.start]
    into[fading] = np.sqrt(share) * recorded[fading] + np.sqrt(1 - share) * into[fading]
