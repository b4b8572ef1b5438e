"""Finding the speech in what a microphone gave, and measuring it."""

from dataclasses import dataclass

import numpy as np
import soxr
from scipy.ndimage import median_filter
from scipy.signal import butter, sosfilt

from unitsel.arrays import Floats
from unitsel.models.streams import SELECTION_CEPSTRA
from unitsel.parametric.dio import WIDE_F0_RANGE
from voicebuild.analysis.features import AnalysisSettings, Features, analyse
from voicebuild.dsp.speech import is_speech
from voicebuild.prior.file import SAMPLE_RATE

_ANALYSIS = AnalysisSettings(SAMPLE_RATE, WIDE_F0_RANGE, SELECTION_CEPSTRA)
_FRAME_RATE = 100
_LOWEST_HERTZ = 150  # Hum and rumble must not pass for speech.
_SILENT_DB, _LEAST_RANGE_DB = -70, 10
_CONSONANT_RANGE_DB, _VOWEL_RANGE_DB = 25, 14
_LEAST_DROP_DB, _LEAST_DECAY_DB = 18, 6
_LONGEST_CLICK, _MARGIN = 8, 25  # In frames. Sounds that are within a margin belong together.
_ENDING_FRAMES = 4
_FULL_SCALE, _LEAST_CLIPPED = 0.99, 3


@dataclass(frozen=True, eq=False)
class Take:
    """One reading of a prompt, with a quarter of a second of the room at each end.

    Attributes:
        seconds: Of speech, without its pauses.
        level: Of the speech, in decibels from full scale.
        starts_abruptly, ends_abruptly: Whether the sound began or stopped in mid-speech.
        features: As the prior's aligner needs them.
    """

    samples: Floats
    sample_rate: int
    seconds: float
    level: float
    starts_abruptly: bool
    ends_abruptly: bool
    features: Features

    @property
    def is_clipped(self) -> bool:
        """Whether its peaks are stuck at full scale."""
        return int(np.count_nonzero(np.abs(self.samples) >= _FULL_SCALE)) >= _LEAST_CLIPPED

    @property
    def semitones(self) -> float:
        """The median F0 from 1 Hz, or NaN for a whisper. Faint frames may be rumble or creak."""
        power = self.features.spectrum[:, 0]
        log_f0 = self.features.log_f0[self.features.voiced & (power > np.percentile(power, 70))]
        return float(12 / np.log(2) * np.median(log_f0)) if len(log_f0) else np.nan


def find_take(samples: Floats, sample_rate: int) -> Take | None:
    """The speech in some samples, if there is any. Clicks before and after it are left out."""
    size = sample_rate // _FRAME_RATE
    if len(samples) < 2 * _LONGEST_CLICK * size:
        return None
    levels = frame_levels(samples, sample_rate)
    sustained = median_filter(levels, 2 * _LONGEST_CLICK + 1)
    floor, loud = np.percentile(levels, 3), sustained.max()
    if loud < max(_SILENT_DB, floor + _LEAST_RANGE_DB):
        return None
    is_sound = is_speech(levels, loud, _LEAST_RANGE_DB)
    sounding = np.flatnonzero(is_sound)
    groups = np.split(sounding, np.flatnonzero(np.diff(sounding) > _MARGIN) + 1)
    speech = np.concatenate([sounding[:0], *(own for own in groups if len(own) > _LONGEST_CLICK)])
    if not len(speech):
        return None
    kept = samples[max(speech[0] - _MARGIN, 0) * size : (speech[-1] + 1 + _MARGIN) * size]
    is_spoken = is_sound & (levels > loud - _CONSONANT_RANGE_DB)
    last = speech[-1] + 1
    ending = samples[(last - _ENDING_FRAMES) * size : min(last + _MARGIN, len(levels)) * size]
    ends_abruptly = is_spoken[-1] if last == len(levels) else _drops_out(ending, sample_rate, loud)
    narrow = soxr.resample((kept - kept.mean()).astype(float), sample_rate, SAMPLE_RATE)
    return Take(
        kept,
        sample_rate,
        seconds=len(speech) / _FRAME_RATE,
        level=mean_level(levels[speech]),
        starts_abruptly=bool(speech[0] == 0 and is_spoken[0]),
        ends_abruptly=bool(ends_abruptly),
        features=analyse(narrow, _ANALYSIS)[0],
    )


def _drops_out(ending: Floats, sample_rate: int, loud: float) -> bool:
    """Whether the level goes from a vowel's to the room's with only one frame between.

    A voice dies away, however quickly it stops. Only a cut or a lost signal leaves no trace. The
    filter runs backwards here, or its ringing would be such a trace.
    """
    levels = frame_levels(ending[::-1], sample_rate)[::-1]
    room = float(np.median(levels[_ENDING_FRAMES:]))
    is_loud = levels > max(loud - _VOWEL_RANGE_DB, room + _LEAST_DROP_DB)
    return bool(np.any(is_loud[:-2] & (levels[2:] < room + _LEAST_DECAY_DB)))


def frame_levels(samples: Floats, sample_rate: int) -> Floats:
    """Decibels from full scale for every 10 ms, above the band of hum and rumble."""
    size = sample_rate // _FRAME_RATE
    high_pass = butter(4, _LOWEST_HERTZ, "highpass", fs=sample_rate, output="sos")
    filtered = sosfilt(high_pass, samples - samples[0])
    frames = filtered[: len(filtered) // size * size].reshape(-1, size)
    return 10 * np.log10(np.mean(frames**2, axis=1) + 1e-12)


def mean_level(levels: Floats) -> float:
    """The decibels of the mean power of some frames."""
    return float(10 * np.log10(np.mean(10 ** (levels / 10))))
