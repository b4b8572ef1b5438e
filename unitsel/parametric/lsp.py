"""Line spectral pairs of an all-pole filter K / A(z~) over the mel-cepstrum's warped frequency.

A frame is log K, then an even number p of frequencies l[i] in radians. The filter is stable if
and only if they rise strictly from 0 to pi. With x = cos w,

    |A|^2 = (1 + x)/2 prod_{i odd} d[i]^2 + (1 - x)/2 prod_{i even} d[i]^2,  d[i] = 2 (x - cos l[i])
"""

import numpy as np

from unitsel.arrays import Floats
from unitsel.parametric.cepstrum import to_mel_cepstrum

_BINS = 257
_LEAST_GAP = 0.1  # As a share of the gap between the frequencies of a flat spectrum.


def lsp_to_mel_cepstrum(lsp: Floats, size: int) -> Floats:
    """(frames, 1 + p) to (frames, size), with the same warping."""
    x = np.cos(np.linspace(0, np.pi, _BINS))
    products = np.ones((2, len(lsp), _BINS))
    for i, root in enumerate(2 * np.cos(lsp[:, 1:].T)):
        products[i % 2] *= 2 * x - root[:, None]
    inverse = (1 + x) / 2 * products[0] ** 2 + (1 - x) / 2 * products[1] ** 2
    return to_mel_cepstrum(np.exp(2 * lsp[:, :1]) / inverse, size, 0.0)


def stabilised(lsp: Floats) -> Floats:
    """The frames with their frequencies in order, and apart from each other and from the ends."""
    order = lsp.shape[1] - 1
    gap = _LEAST_GAP * np.pi / (order + 1)
    reserved = gap * np.arange(1, order + 1)
    slack = (np.sort(lsp[:, 1:]) - reserved).clip(0, np.pi - gap * (order + 1))
    return np.column_stack([lsp[:, 0], np.maximum.accumulate(slack, axis=1) + reserved])
