"""How much of a recording is speech, judged by its level alone."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from unitsel.arrays import Floats
from voicebuild.corpus.audio import AudioError, decode
from voicebuild.dsp.speech import is_speech

_FRAME_SECONDS = 0.02
_SILENT_DB = -65  # Levels are relative to full scale.
_QUIET_DB = -35
_LEAST_RANGE_DB = 6  # A sound that varies less has no pause. If it is quiet, it is only a room.


@dataclass(frozen=True, slots=True)
class Activity:
    """What the samples of a usable recording show.

    Attributes:
        speech_seconds: The length without silence and pauses.
        ends_abruptly: Whether the last frame is as loud as a vowel.
        clipped: The share of samples that are stuck at full scale.
    """

    speech_seconds: float
    ends_abruptly: bool
    clipped: float


def measure_activity(path: Path) -> Activity | str:
    """Measure a recording, or give the reason why it cannot be used."""
    try:
        sound = decode(path)
    except AudioError as error:
        return error.reason
    levels = _levels(sound.samples, round(_FRAME_SECONDS * sound.sample_rate))
    ranked = np.sort(levels)
    floor, loud = ranked[len(ranked) // 20], ranked[-max(3, len(ranked) // 50)]
    if loud < _SILENT_DB or (loud < _QUIET_DB and loud - floor < _LEAST_RANGE_DB):
        return "the audio is silent"
    speech = is_speech(levels, loud) if loud - floor > _LEAST_RANGE_DB else levels >= floor
    ends_abruptly = bool(levels[-1] > np.median(levels[speech]) - 6)
    return Activity(_FRAME_SECONDS * int(speech.sum()), ends_abruptly, sound.clipped)


def _levels(samples: Floats, size: int) -> Floats:
    """(frames,) decibels. Each frame loses its own mean, so an offset is not taken for sound."""
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    return 10 * np.log10(frames.var(axis=1) + 1e-12)
