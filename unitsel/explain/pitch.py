"""The F0 that the models predicted and the F0 that came out: (frames,) hertz, 0 if unvoiced."""

import numpy as np

from unitsel.arrays import Floats
from unitsel.config import Config
from unitsel.frames import FRAME_RATE
from unitsel.models.streams import Models
from unitsel.parametric.backend import half_boundaries, planned_parameters, timed_states
from unitsel.parametric.dio import WIDE_F0_RANGE, track_f0
from unitsel.speech import Speech
from unitsel.synthesizer import Trace


def predicted_f0(trace: Trace, models: Models, config: Config) -> Floats:
    """The generated contour, with each half-phone stretched to its length in the speech."""
    durations = timed_states(trace.plan)
    parameters = planned_parameters(trace.plan, durations, config)
    spoken = trace.rendering.boundaries * FRAME_RATE / models.sample_rate
    frames = np.interp(np.arange(int(spoken[-1])), spoken, half_boundaries(durations)).astype(int)
    return (np.exp(parameters.log_f0) * parameters.voiced).take(frames, mode="clip")


def measured_f0(speech: Speech, predicted: Floats) -> Floats:
    """WORLD's DIO and StoneMask on the audio, within an octave of the range that was predicted."""
    voiced = predicted[predicted > 0]
    f0_range = (voiced.min() / 2, voiced.max() * 2) if len(voiced) else WIDE_F0_RANGE
    samples = speech.samples.astype(np.float64)
    return track_f0(samples, speech.sample_rate, f0_range)[: len(predicted)]
