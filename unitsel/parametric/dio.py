"""The F0 of mono float64 audio, one frame every 5 ms, by WORLD's DIO and StoneMask.

See Morise, Yokomori and Ozawa, "WORLD: A Vocoder-Based High-Quality Speech Synthesis System for
Real-Time Applications" (2016).
"""

import pyworld
import soxr

from unitsel.arrays import Floats
from unitsel.frames import FRAME_SECONDS

WIDE_F0_RANGE = (50.0, 650.0)
_LOW_RATE, _HARMONICS = 8000, 6  # StoneMask reads only this many, so a low rate is often enough.


def track_f0(samples: Floats, sample_rate: int, f0_range: tuple[float, float]) -> Floats:
    """F0 in hertz by DIO and StoneMask, 0 where unvoiced: (frames,)."""
    floor, ceiling = f0_range
    rough, times = pyworld.dio(
        samples,
        sample_rate,
        f0_floor=floor,
        f0_ceil=ceiling,
        frame_period=1000 * FRAME_SECONDS,
        speed=max(1, sample_rate // _LOW_RATE),
        allowed_range=0.15,
    )
    if _HARMONICS * ceiling < _LOW_RATE / 2:
        samples, sample_rate = soxr.resample(samples, sample_rate, _LOW_RATE), _LOW_RATE
    return pyworld.stonemask(samples, rough, times, sample_rate)
