"""A speaker's F0 range, and the frames whose F0 is not to be believed."""

from collections.abc import Iterable

import numpy as np

from unitsel.arrays import Floats
from unitsel.parametric.dio import WIDE_F0_RANGE, track_f0
from voicebuild.analysis.cheaptrick import spectral_envelope

_LEAST_LOW_BAND_SHARE = 0.1  # A voiced frame has this much of its power below 1 kHz,
_LEAST_VOICED_POWER = 1e-4  # and there it is within 40 dB of the loud frames around it.
_FORMANT_BAND, _LEAST_VOWEL_POWER = (300, 2000), 0.01


def f0_of_vowels(samples: Floats, sample_rate: int) -> Floats:
    """A track over ``WIDE_F0_RANGE``, kept only where the formants are loud, as noise's are not."""
    f0 = track_f0(samples, sample_rate, WIDE_F0_RANGE)
    envelope = spectral_envelope(samples, sample_rate, np.zeros_like(f0))
    formants = _band_power(envelope, sample_rate, *_FORMANT_BAND)
    return f0 * (formants > _LEAST_VOWEL_POWER * np.percentile(formants, 98))


def speaker_f0_range(tracks: Iterable[Floats]) -> tuple[float, float]:
    """A speaker's range, from tracks made with ``WIDE_F0_RANGE``.

    The quartiles ignore halving and doubling errors. The bounds are rounded to whole tones, so
    that a small change to a corpus rarely moves them.
    """
    f0 = np.concatenate([np.zeros(0), *tracks])
    if not f0.any():
        return WIDE_F0_RANGE
    bounds = np.percentile(f0[f0 > 0], [25, 75]) * [0.62, 1.9]
    floor, ceiling = np.exp2(np.round(6 * np.log2(bounds)) / 6).clip(45, 900).round()
    return float(floor), float(ceiling)


def without_false_voicing(f0: Floats, envelope: Floats, sample_rate: int) -> Floats:
    """Unvoice the frames of fricatives and of silences, in which DIO can follow hum or noise."""
    low_band = _band_power(envelope, sample_rate, 0, 1000)
    sonorous = low_band > _LEAST_LOW_BAND_SHARE * envelope.sum(axis=1)
    audible = low_band > _LEAST_VOICED_POWER * np.percentile(low_band, 95)
    return f0 * (sonorous & audible)


def _band_power(envelope: Floats, sample_rate: int, low: float, high: float) -> Floats:
    first, stop = (round(envelope.shape[1] * hertz / (sample_rate / 2)) for hertz in (low, high))
    return envelope[:, first:stop].sum(axis=1)
