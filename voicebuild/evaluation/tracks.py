"""One analysis for the audio of every system, whatever its sample rate, level or speaker.

It takes F0 and the spectral envelope from WORLD: Morise, Yokomori and Ozawa, "WORLD: a
vocoder-based high-quality speech synthesis system for real-time applications" (2016).
"""

from dataclasses import dataclass

import numpy as np
import soxr

from unitsel.arrays import Bools, Floats
from unitsel.frames import FRAME_RATE, sample_at
from unitsel.parametric.cepstrum import mel_alpha, to_mel_cepstrum
from unitsel.parametric.dio import WIDE_F0_RANGE, track_f0
from voicebuild.analysis.cheaptrick import spectral_envelope
from voicebuild.analysis.f0 import speaker_f0_range, without_false_voicing

RATE = 16000
CEPSTRA = 25
# The envelope is held level above this. Resampling filters roll off there, and would count as
# several decibels of distortion against any system that speaks at another rate.
_TOP_HERTZ = 7200
_DITHER = 2e-5  # Keeps the spectrum of digital silence finite.
_SPEECH_RANGE_DB = 35
_LEVEL_FRAMES = 5
_LEAP_CENTS, _LEAST_STEADY_FRAMES = 150, 8


@dataclass(frozen=True, eq=False)
class Track:
    """A row for each frame of 5 ms.

    Attributes:
        cepstra: (frames, 25) mel-cepstra of WORLD's envelope at 16 kHz.
        f0: (frames,) in hertz; 0 where unvoiced, unsteady or silent.
        speech: (frames,) false in silence. At least one frame is speech.
    """

    cepstra: Floats
    f0: Floats
    speech: Bools


def track_of(samples: Floats, sample_rate: int) -> Track:
    """Analyse mono audio. F0 takes two passes, the second in the range that the first found."""
    audio = soxr.resample(samples.astype(np.float64), sample_rate, RATE)
    audio /= max(np.abs(audio).max(), _DITHER)
    audio += _DITHER * np.random.default_rng(0).standard_normal(len(audio))
    f0_range = speaker_f0_range([track_f0(audio, RATE, WIDE_F0_RANGE)])
    f0 = track_f0(audio, RATE, f0_range)[: len(audio) * FRAME_RATE // RATE]
    envelope = spectral_envelope(audio, RATE, f0)
    top = round(envelope.shape[1] * _TOP_HERTZ / (RATE / 2))
    envelope[:, top:] = envelope[:, top, None]
    speech = _is_speech(audio, len(f0))
    f0 = steady(without_false_voicing(f0, envelope, RATE) * speech)
    return Track(to_mel_cepstrum(envelope, CEPSTRA, mel_alpha(RATE)), f0, speech)


def steady(f0: Floats) -> Floats:
    """Unvoice short stretches between leaps. These tracking errors would dominate the RMSE."""
    leaps = np.abs(np.diff(1200 * np.log2(f0.clip(1)), prepend=0)) > _LEAP_CENTS
    stretch = np.cumsum(leaps)
    return f0 * (np.bincount(stretch)[stretch] >= _LEAST_STEADY_FRAMES)


def _is_speech(audio: Floats, frames: int) -> Bools:
    """Whether each frame is near the loudest in level, after a pre-emphasis that removes hum."""
    emphasised = audio - 0.9 * np.roll(audio, 1)
    power = (emphasised[: sample_at(frames, RATE)].reshape(frames, -1) ** 2).mean(axis=1)
    power = np.convolve(power, np.ones(_LEVEL_FRAMES), "same")
    return power >= np.percentile(power, 98) * 10 ** (-_SPEECH_RANGE_DB / 10)
