"""Mel-cepstra as an analysis at a lower sample rate, or with fewer coefficients, would find them.

Log amplitude is linear in the mel-cepstrum, so to read it off over the narrower band and analyse it
again is one matrix.
"""

import numpy as np

from unitsel.arrays import Floats
from unitsel.parametric.cepstrum import cosine_basis, mel_alpha, to_mel_cepstrum

_BINS = 4097


def narrowing(size: int, sample_rate: int, alpha: float, new_size: int, new_rate: int) -> Floats:
    """The (size, new_size) matrix. The new warping is the customary one for the new rate."""
    places = np.arange(_BINS)
    kept = places * new_rate / sample_rate
    log_amplitude = np.array([np.interp(kept, places, r) for r in cosine_basis(size, _BINS, alpha)])
    return to_mel_cepstrum(np.exp(2 * log_amplitude), new_size, mel_alpha(new_rate))
