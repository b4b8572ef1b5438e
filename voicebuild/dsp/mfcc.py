"""Mel-frequency cepstral coefficients (MFCCs), for whatever needs no vocoder's analysis.

See Davis and Mermelstein, "Comparison of Parametric Representations for Monosyllabic Word
Recognition in Continuously Spoken Sentences" (1980). The zeroth is the mean log amplitude, in
nepers, and the distance between two frames is the root mean square of that between their spectra.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
import scipy.fft
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from unitsel.arrays import Floats
from unitsel.frames import FRAME_RATE
from unitsel.models.streams import SELECTION_CEPSTRA

SAMPLE_RATE = 16_000
FILTERS = 26

_WINDOW, _FFT = 400, 512  # 25 ms.
_LOWEST, _HIGHEST = 80, 7000  # Hertz: above rumble, and below the edge of a resampler or a codec.
_CORNERS = np.geomspace(700 + _LOWEST, 700 + _HIGHEST, FILTERS + 2) - 700  # Even in mels.
CENTRES = _CORNERS[1:-1]
_FLOOR = 10 ** (-55 / 10)  # Of a band's power in loud speech.
_SCALE = 2 * FILTERS**0.5  # Of an orthonormal transform of log power, to that of log amplitude.


def mfcc(
    samples: Floats, sample_rate: int, frame_rate: int = FRAME_RATE, count: int = SELECTION_CEPSTRA
) -> Floats:
    """(frames, count), with frame t centred on t / ``frame_rate`` seconds."""
    audio = soxr.resample(samples, sample_rate, SAMPLE_RATE)
    return streamed_mfcc([audio], frame_rate, count)


def streamed_mfcc(blocks: Iterable[Floats], frame_rate: int, count: int) -> Floats:
    """As ``mfcc``, for audio at ``SAMPLE_RATE`` that is too long to hold.

    A floor makes digital silence, and a noise gate's, look like a quiet room.
    """
    power = np.concatenate(list(_band_powers(blocks, SAMPLE_RATE // frame_rate)))
    power += [_FLOOR * np.percentile(band, 95) + 1e-12 for band in power.T]
    log_power = np.log(power, out=power)
    return scipy.fft.dct(log_power, norm="ortho", overwrite_x=True)[:, :count] / _SCALE


def log_amplitudes(cepstra: Floats) -> Floats:
    """The smoothed spectra that MFCCs stand for, in nepers at ``CENTRES``: (frames, FILTERS)."""
    return scipy.fft.idct(_SCALE * cepstra, n=FILTERS, norm="ortho") / 2


def _band_powers(blocks: Iterable[Floats], hop: int) -> Iterator[Floats]:
    hertz = np.fft.rfftfreq(_FFT, 1 / SAMPLE_RATE)
    triangles = [np.interp(hertz, _CORNERS[n : n + 3], [0, 1, 0]) for n in range(FILTERS)]
    filters, window = np.array(triangles, np.float32).T, np.hanning(_WINDOW).astype(np.float32)
    held = padding = np.zeros(_WINDOW // 2, np.float32)
    for block in chain(blocks, [padding]):
        held = np.concatenate([held, block], dtype=np.float32)
        if len(held) >= _WINDOW:
            frames = sliding_window_view(held, _WINDOW)[::hop]
            spectra = scipy.fft.rfft(frames * window, _FFT)
            yield (spectra.real**2 + spectra.imag**2) @ filters
            held = held[hop * len(frames) :]
