"""Blind measures of a few seconds of speech: its noise, decays, bandwidth and timbre."""

from dataclasses import dataclass

import numpy as np
import soxr

from unitsel.arrays import Floats
from unitsel.frames import FRAME_RATE
from unitsel.parametric.dio import track_f0
from voicebuild.dsp.mfcc import mfcc
from voicebuild.dsp.speech import is_loud, is_speech

_RATE = 16000
_HOP, _WINDOW = 160, 512  # 10 and 32 ms.
_HERTZ = np.fft.rfftfreq(_WINDOW, 1 / _RATE)
_LEAST_FRAMES = 40
_DIGITAL_SILENCE = 1e-9  # Of the loudest frame's power.
_OCTAVES = (40, 250, 500, 1000, 2000, 4000, 8000)

DECAY_SECONDS = 0.08
_DECAY_HEADROOM = 10**2.5  # A decay is measured only from this far above the noise.

_CEPSTRA = 24  # The higher ones tell speakers apart, more than they do phones.
_PITCH_RATE, _F0_RANGE = 3000, (60, 450)  # Only the median is wanted, and a low rate is quick.
_LEAST_VOICED_FRAMES = 50  # Half a second.

_EDGE_HERTZ, _EDGE_DB = 250, 25


@dataclass(frozen=True, eq=False)
class Timbre:
    """What the voiced frames of an excerpt have in common, and how they vary.

    Attributes:
        f0: The median, in hertz.
        mean: Of the mel-frequency cepstral coefficients (MFCCs): (cepstra,).
        covariance: (cepstra, cepstra).
    """

    f0: float
    mean: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False)
class Acoustics:
    """The measures of one excerpt. Those that it has too little speech for are None.

    Attributes:
        snr: The signal-to-noise ratio (SNR) in decibels, pauses not counting as signal.
        decay: The decibels by which the sound falls in ``DECAY_SECONDS``, at its fastest.
        bandwidth: The frequency in hertz above which there is next to nothing.
    """

    snr: float
    decay: float | None
    bandwidth: float
    timbre: Timbre | None


def measure(samples: Floats, sample_rate: int) -> Acoustics | None:
    """Measure mono samples, or return None if they are silent or shorter than half a second."""
    if len(samples) < sample_rate // 2:
        return None
    wide = soxr.resample(samples, sample_rate, _RATE)
    power = _spectrogram(wide, _WINDOW, _HOP)
    level = power[:, _OCTAVES[0] < _HERTZ].sum(axis=1)
    is_live = level > _DIGITAL_SILENCE * level.max()
    if is_live.sum() < _LEAST_FRAMES:
        return None
    octaves = np.add.reduceat(power, np.searchsorted(_HERTZ, _OCTAVES[:-1]), axis=1)
    noise = _noise_floor(octaves[is_live])
    is_signal = is_speech(_decibels(level)) & (level > 2 * noise.sum())
    signal = level[is_signal].mean() if is_signal.any() else noise.sum()
    return Acoustics(
        snr=float(_decibels(signal / noise.sum())),
        decay=_fastest_decay(octaves, noise),
        bandwidth=_bandwidth(samples, sample_rate),
        timbre=_timbre(wide),
    )


def _spectrogram(samples: Floats, size: int, hop: int) -> Floats:
    frames = np.lib.stride_tricks.sliding_window_view(samples, size)[::hop]
    return np.abs(np.fft.rfft(frames * np.hanning(size).astype(np.float32))) ** 2 + 1e-20


def _decibels(power: Floats) -> Floats:
    return 10 * np.log10(power)


def _noise_floor(octaves: Floats) -> Floats:
    """Each band's least power over 50 ms, which needs no pause in all bands at once.

    This is the idea of Martin, "Noise Power Spectral Density Estimation Based on Optimal Smoothing
    and Minimum Statistics" (2001). The factor makes up for a minimum being below the mean.
    """
    smoothed = np.lib.stride_tricks.sliding_window_view(octaves, 5, axis=0).mean(axis=2)
    return 1.4 * np.percentile(smoothed, 2, axis=0)


def _fastest_decay(octaves: Floats, noise: Floats) -> float | None:
    """The median over the middle bands of the greatest fall in each.

    A voice stops almost at once, but in a room no sound dies faster than the room's echo.
    """
    lag = round(DECAY_SECONDS * _RATE / _HOP)
    bands, floors = octaves[:, 1:-1], noise[1:-1]
    falls = _decibels(bands[:-lag] / bands[lag:])
    is_clear = bands[:-lag] > _DECAY_HEADROOM * floors
    greatest = falls.max(axis=0, where=is_clear, initial=0)[is_clear.sum(axis=0) > 2 * lag]
    return float(np.median(greatest)) if len(greatest) else None


def _bandwidth(samples: Floats, sample_rate: int) -> float:
    """The highest cliff in the long-term spectrum, or half the sample rate if there is none.

    A filter or a codec leaves a cliff, whereas a dull microphone leaves a slope.
    """
    size = 4 * round(sample_rate / _EDGE_HERTZ)
    spectrum = _spectrogram(samples, size, size).mean(axis=0)
    levels = _decibels(spectrum[:-1].reshape(-1, 2).mean(axis=1))
    above = np.maximum.accumulate(levels[::-1])[::-1]  # The most at or above each frequency.
    step = 2 * sample_rate / size
    span, first = round(1000 / step), round(2000 / step)
    falls = above[first:-span] - above[first + span :]
    if falls.max() < _EDGE_DB:
        return sample_rate / 2
    start = first + falls.argmax()
    return float(step * (start + np.argmax(above[start:] < above[start] - _EDGE_DB / 2)))


def _timbre(samples: Floats) -> Timbre | None:
    # DIO follows the fundamental. Rectifying restores one that a telephone or a room has weakened.
    narrow = soxr.resample(samples.clip(0).astype(np.float64), _RATE, _PITCH_RATE)
    cepstra = mfcc(samples, _RATE, FRAME_RATE // 2, 1 + _CEPSTRA)
    f0 = track_f0(narrow, _PITCH_RATE, _F0_RANGE)[: 2 * len(cepstra) : 2]
    voiced = np.flatnonzero((f0 > 0) & is_loud(cepstra)[: len(f0)])
    if len(voiced) < _LEAST_VOICED_FRAMES:
        return None
    shapes = cepstra[voiced, 1:]
    return Timbre(float(np.median(f0[voiced])), shapes.mean(axis=0), np.cov(shapes.T))
