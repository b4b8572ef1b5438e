"""MFCCs, for systems whose joins compare those instead of the models' mel-cepstra."""

import numpy as np

from unitsel.arrays import Floats
from unitsel.frames import FRAME_RATE
from unitsel.models.streams import SELECTION_CEPSTRA

_RATE, _FILTERS = 16000, 26
_TO_NEPERS = np.log(10) / 20 / np.sqrt(_FILTERS)  # So that the zeroth is the mean log amplitude.


def mfcc(samples: Floats, sample_rate: int) -> Floats:
    """13 coefficients of 25 ms windows, at the frames of the other features: (frames, 13)."""
    import librosa

    audio = librosa.resample(samples, orig_sr=sample_rate, target_sr=_RATE)
    found = librosa.feature.mfcc(
        y=audio,
        sr=_RATE,
        n_mfcc=SELECTION_CEPSTRA,
        n_mels=_FILTERS,
        htk=True,
        n_fft=512,
        win_length=400,
        hop_length=_RATE // FRAME_RATE,
    )
    return found.T * _TO_NEPERS
