"""From frames to a waveform."""

import numpy as np

from unitsel.arrays import Floats
from unitsel.config.generation import GenerationConfig
from unitsel.frames import FRAME_SECONDS, sample_at
from unitsel.models.streams import Models
from unitsel.parametric.aperiodicity import from_bands
from unitsel.parametric.cepstrum import to_envelope
from unitsel.parametric.generation import Parameters


def vocode(parameters: Parameters, models: Models, config: GenerationConfig) -> Floats:
    """Speak with WORLD: float32 samples, ``sample_at(frames)`` of them."""
    import pyworld

    rate = models.sample_rate
    bins = pyworld.get_cheaptrick_fft_size(rate) // 2 + 1
    aperiodicity = from_bands(parameters.aperiodicity, bins, rate)
    aperiodicity[~parameters.voiced] = 1
    samples = pyworld.synthesize(
        np.exp(parameters.log_f0) * parameters.voiced,
        to_envelope(parameters.spectrum, bins, models.alpha),
        aperiodicity,
        rate,
        1000 * FRAME_SECONDS,
    )
    return np.resize(samples, sample_at(len(parameters.voiced), rate)).astype(np.float32)
