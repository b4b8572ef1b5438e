"""Learning a corpus's hum and rumble from its pauses, and taking them out of its recordings.

Both are steady and low, so one mechanism serves: a Wiener filter against the noise's spectrum,
with the oversubtraction and the floor of Berouti, Schwartz and Makhoul, "Enhancement of Speech
Corrupted by Acoustic Noise" (1979). A harmonic that stands above the noise passes, so a low voice
keeps the fundamental that a high-pass filter would take. The floor is the room's own broadband
noise, so a pause is still room tone. Nothing above 2 kHz is touched.

Every power is relative to that of the recording's speech, so a recording's gain does not matter.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import scipy.fft
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from unitsel.arrays import Complexes, Floats

_RATE, _SIZE, _OVERLAP = 4000, 256, 4  # Windows of 64 ms tell a hum from a harmonic.
_HOP = _SIZE // _OVERLAP
_WINDOW = np.sin(np.pi * np.arange(_SIZE) / _SIZE) ** 2
_HERTZ = np.fft.rfftfreq(_SIZE, 1 / _RATE)
_SPEECH_BAND = (_HERTZ > 300) & (_HERTZ < 1800)  # Above the noise, and below the resampler's edge.
_AUDIBLE = _HERTZ > 40
_PAUSE_SHARE = 0.15  # Of a recording's frames, the quietest in that band.
_DIGITAL_SILENCE = 1e-9
_LEAST_EXCESS = 4.0  # Times the broadband noise. Less than this is the room's colour.
_LEAST_DECIBELS = -38.0  # A corpus with less hum and rumble than this is left as it is.
_OVERSUBTRACTION = 4.0


@dataclass(frozen=True)
class Hum:
    """The hum and rumble of a corpus.

    Attributes:
        powers: In each bin, what stands above the ``floor``, which is the broadband noise.
        lowest_voice: The hertz below which there is no speech, so that no gust of noise may pass.
    """

    powers: tuple[float, ...]
    floor: float
    lowest_voice: float = 45.0

    @property
    def decibels(self) -> float:
        """The level of what can be heard, relative to speech."""
        return float(10 * np.log10(np.sum(self.powers, where=_AUDIBLE) + _DIGITAL_SILENCE))

    @property
    def hertz(self) -> float:
        """The centre of the strongest peak that can be heard."""
        audible = _AUDIBLE * self.powers
        peak = int(np.argmax(audible))
        near = slice(max(peak - 2, 0), peak + 3)
        return float(np.average(_HERTZ[near], weights=audible[near]))

    def removed_from(self, samples: Floats, sample_rate: int) -> Floats:
        """A recording without it."""
        spectra = _low_band_spectra(samples, sample_rate)
        power = _relative_power(spectra)
        noise = np.array(self.powers)
        wiener = 1 - _OVERSUBTRACTION * noise / (_smoothed(power) + _DIGITAL_SILENCE**2)
        wiener *= self.lowest_voice <= _HERTZ
        gain = np.maximum(wiener, np.sqrt(self.floor / (self.floor + noise)))
        unwanted = soxr.resample(_overlap_added((1 - gain) * spectra), _RATE, sample_rate)
        return samples - unwanted[: len(samples)]


def pause_spectra(samples: Floats, sample_rate: int) -> Floats:
    """The power spectra of a recording's quietest frames: (frames, bins)."""
    power = _relative_power(_low_band_spectra(samples, sample_rate))[_OVERLAP:-_OVERLAP]
    level = power[:, _SPEECH_BAND].sum(axis=1)
    quietest = level.argsort()[np.count_nonzero(level < _DIGITAL_SILENCE) :]
    return power[quietest[: round(_PAUSE_SHARE * len(quietest))]]


def learn_hum(pauses: Iterable[Floats]) -> Hum | None:
    """What the ``pause_spectra`` of a corpus have in common, unless it is too faint to matter.

    The median ignores the breaths and the voiced closures that are among them.
    """
    spectra = np.concatenate([np.zeros((0, len(_HERTZ))), *pauses])
    if not len(spectra):
        return None
    noise = np.median(spectra, axis=0) / np.log(2)  # Noise's power is exponentially distributed.
    noise = np.exp2(np.round(np.log2(noise + _DIGITAL_SILENCE**2)))  # So that it rarely changes.
    floor = float(np.median(noise[_SPEECH_BAND]))
    excess = np.where(noise > _LEAST_EXCESS * floor, noise - floor, 0)
    hum = Hum(tuple(excess.tolist()), floor)
    return hum if hum.decibels > _LEAST_DECIBELS else None


def _low_band_spectra(samples: Floats, sample_rate: int) -> Complexes:
    """The short-time Fourier transform (STFT), padded so that every sample is in four windows."""
    low_band = np.pad(soxr.resample(samples, sample_rate, _RATE), (_SIZE - _HOP, _SIZE + _HOP))
    return scipy.fft.rfft(sliding_window_view(low_band, _SIZE)[::_HOP] * _WINDOW)


def _overlap_added(spectra: Complexes) -> Floats:
    """The inverse of that transform, at the low rate."""
    hops = (scipy.fft.irfft(spectra) * _WINDOW).reshape(len(spectra), _OVERLAP, _HOP)
    count = len(hops) - _OVERLAP + 1
    total = sum(hops[_OVERLAP - 1 - part :][:count, part] for part in range(_OVERLAP))
    return np.ravel(total) * (_HOP / np.sum(_WINDOW**2))


def _relative_power(spectra: Complexes) -> Floats:
    """Over the mean power of the frames that are within 20 dB of the loudest speech."""
    power = spectra.real**2 + spectra.imag**2
    level = power[:, _SPEECH_BAND].sum(axis=1)
    speech = power[level >= 0.01 * np.percentile(level, 98)].sum(axis=1).mean()
    return power / (speech or 1.0)


def _smoothed(power: Floats) -> Floats:
    """Over three frames, so that fewer chance peaks of the noise pass as musical tones."""
    padded = np.pad(power, ((1, 1), (0, 0)), mode="edge")
    return (padded[:-2] + power + padded[2:]) / 3
