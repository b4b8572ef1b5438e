"""Spectrograms as PNG images. One takes milliseconds, and a report draws hundreds."""

import struct
import zlib

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unitsel.arrays import Floats, Ints

TOP_HERTZ = 8000
ROWS = 128
_WINDOW_SECONDS = 0.008  # Short enough to show formants instead of harmonics.
_RANGE_DB = 62
_MOST_COLUMNS = 8000
_SHADES = 48
_GRADIENT = np.array(
    [(16, 16, 34), (52, 26, 94), (136, 42, 118), (222, 86, 86), (250, 168, 98), (255, 246, 200)]
)


def spectrogram_png(samples: Floats, sample_rate: int, columns_per_second: int = 120) -> bytes:
    """An image whose width is the whole of the audio, and whose height is 0 to ``TOP_HERTZ``."""
    columns = min(round(len(samples) / sample_rate * columns_per_second), _MOST_COLUMNS)
    shades = np.rint(brightness(samples, sample_rate, max(columns, 1)) * (_SHADES - 1))
    stops, wanted = np.linspace(0, 1, len(_GRADIENT)), np.linspace(0, 1, _SHADES)
    palette = np.column_stack([np.interp(wanted, stops, channel) for channel in _GRADIENT.T])
    return _png(shades.astype(np.uint8), palette.astype(np.uint8))


def brightness(samples: Floats, sample_rate: int, columns: int) -> Floats:
    """Levels after pre-emphasis, from 0 to 1 at the loudest: (ROWS, columns), lowest row last."""
    size = round(_WINDOW_SECONDS * sample_rate)
    padded = np.pad(samples, size)
    windows = sliding_window_view(padded[1:] - 0.95 * padded[:-1], size)
    starts = ((np.arange(columns) + 0.5) * len(samples) / columns).astype(int) + size // 2
    points = round(sample_rate * ROWS / TOP_HERTZ)
    power = np.abs(np.fft.rfft(windows[starts] * np.hanning(size), points)[:, :ROWS]) ** 2
    decibels = 10 * np.log10(np.pad(power, [(0, 0), (0, ROWS - power.shape[1])]) + 1e-16)
    return (1 + (decibels.T[::-1] - max(decibels.max(), -60)) / _RANGE_DB).clip(0, 1)


def _png(pixels: Ints, palette: Ints) -> bytes:
    """An 8-bit indexed image from (height, width) places in a (colours, 3) palette."""
    height, width = pixels.shape
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0),
        b"PLTE" + palette.tobytes(),
        b"IDAT" + zlib.compress(np.pad(pixels, [(0, 0), (1, 0)]).tobytes()),  # Rows open with 0.
        b"IEND",
    )
    framed = (
        (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
