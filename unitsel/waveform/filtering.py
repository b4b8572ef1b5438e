"""A zero-phase filter that changes from frame to frame, by the short-time Fourier transform."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unitsel.arrays import Floats
from unitsel.frames import FRAME_RATE

_HOP_SECONDS = 0.01  # The Hann windows are twice as long, so they add up to one.


def response_bins(sample_rate: int) -> int:
    """The number of points, from 0 to Nyquist, at which ``filtered`` takes a response."""
    return _sizes(sample_rate)[1] // 2 + 1


def filtered(samples: Floats, coefficients: Floats, basis: Floats, sample_rate: int) -> Floats:
    """Filter each frame by the log amplitude response ``coefficients[frame] @ basis``.

    Args:
        coefficients: (frames, n). The last row serves for any audio beyond it.
        basis: (n, bins), with ``response_bins`` of them.
    """
    hop, size = _sizes(sample_rate)
    count = len(samples) // hop + 2
    lead = (size - 2 * hop) // 2  # Room for the filter to ring, before and after each window.
    windows = sliding_window_view(np.pad(samples, (hop, 2 * hop)), 2 * hop)[::hop]
    blocks = np.zeros((count, size), np.float32)
    blocks[:, lead : lead + 2 * hop] = windows * np.hanning(2 * hop + 1)[:-1].astype(np.float32)

    frames = np.rint(np.arange(count) * hop * FRAME_RATE / sample_rate).astype(np.intp)
    own = coefficients.take(frames, axis=0, mode="clip").astype(np.float32)
    gains = (own[:, None] @ basis)[:, 0]  # One whole product would set BLAS threads spinning.
    spectra = np.fft.rfft(blocks) * np.exp(gains)
    return _overlap_add(np.fft.irfft(spectra), hop)[hop + lead :][: len(samples)]


def _sizes(sample_rate: int) -> tuple[int, int]:
    """The hop, and the length of the FFT."""
    hop = round(_HOP_SECONDS * sample_rate)
    return hop, 1 << (3 * hop).bit_length()


def _overlap_add(blocks: Floats, hop: int) -> Floats:
    count, size = blocks.shape
    total = np.zeros((count + size // hop + 1, hop), blocks.dtype)
    for row, start in enumerate(range(0, size, hop)):
        part = blocks[:, start : start + hop]
        total[row : row + count, : part.shape[1]] += part
    return total.ravel()
