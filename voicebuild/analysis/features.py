"""A recording's frames: how they are made from its audio, and kept on disk."""

import io
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import soxr

from unitsel.arrays import Bools, Floats
from unitsel.errors import InputError
from unitsel.files import replacing
from unitsel.frames import FRAME_RATE, frames_in, sample_at
from unitsel.parametric.aperiodicity import BAND_STARTS
from unitsel.parametric.cepstrum import mel_alpha, to_mel_cepstrum
from unitsel.parametric.dio import track_f0
from voicebuild.analysis.aperiodicity import band_aperiodicity
from voicebuild.analysis.cheaptrick import spectral_envelope
from voicebuild.analysis.clicks import frame_powers, frames_without_clicks
from voicebuild.analysis.f0 import without_false_voicing
from voicebuild.analysis.hum import Hum
from voicebuild.corpus.audio import LEAST_VOICE_RATE

_SPEECH_LEVEL = 0.1  # The RMS of voiced speech, 20 dB below full scale.
_DITHER = 1e-5  # Keeps the spectra of digital silence and of empty bands finite.
_BLOCK_SECONDS = 20  # Longer audio is analysed in blocks, which overlap by a second each way.


@dataclass(frozen=True)
class AnalysisSettings:
    """All that decides the features, apart from the audio."""

    sample_rate: int
    f0_range: tuple[float, float]
    cepstra: int
    equalise_loudness: bool = True
    hum: Hum | None = None

    @property
    def alpha(self) -> float:
        """The frequency warping of the mel-cepstra."""
        return mel_alpha(self.sample_rate)


@dataclass(frozen=True, eq=False)
class Features:
    """Static features, a row for each frame.

    Attributes:
        spectrum: (frames, coefficients).
        log_f0: (frames,), interpolated through unvoiced frames.
        voiced: (frames,).
        aperiodicity: (frames, 5).
    """

    spectrum: Floats
    log_f0: Floats
    voiced: Bools
    aperiodicity: Floats

    def save(self, path: Path) -> None:
        """Write one float32 matrix, atomically."""
        columns = [self.log_f0, self.voiced, self.aperiodicity, self.spectrum]
        content = io.BytesIO()  # NumPy's own writing does not say that a disk is full.
        np.save(content, np.column_stack(columns).astype(np.float32, order="C"))
        with replacing(path) as scratch:
            scratch.write_bytes(content.getbuffer())

    @classmethod
    def load(cls, path: Path, start: int = 0, stop: int | None = None) -> "Features":
        """Read a range of frames."""
        with path.open("rb") as file:
            frames, width = _shape_in(file.readline())
            start, stop, _ = slice(start, stop).indices(frames)
            rows = np.empty((max(stop - start, 0), width), np.float32)
            file.seek(start * width * rows.itemsize, os.SEEK_CUR)
            if file.readinto(rows.data) < rows.nbytes:
                raise InputError(f"{path}: the cache is damaged; delete this file")
        bands = 2 + len(BAND_STARTS)
        return cls(rows[:, bands:], rows[:, 0], rows[:, 1] > 0, rows[:, 2:bands])


@lru_cache(maxsize=10_000)
def _shape_in(header: bytes) -> tuple[int, ...]:
    """Every pass of training reads every file, and parsing a header takes longer than the rest."""
    file = io.BytesIO(header)
    np.lib.format.read_magic(file)
    return np.lib.format.read_array_header_1_0(file)[0]


def analyse(samples: Floats, settings: AnalysisSettings) -> tuple[Features, float]:
    """The features of a recording after a gain that equalises its loudness, and that gain."""
    rate = settings.sample_rate
    scale = 0.5 / max(float(np.abs(samples).max()), _DITHER)
    noise = np.random.default_rng(0).standard_normal(len(samples))
    blocks = _analyse_blocks(scale * samples + _DITHER * noise, settings)
    f0, spectrum, aperiodicity = (np.concatenate(part) for part in zip(*blocks, strict=True))
    power, _ = frame_powers(samples, rate)
    frames = frames_without_clicks(power)
    f0, spectrum = f0[frames], spectrum[frames]
    voiced = f0 > 0
    gain = _equalising_gain(samples, power[voiced]) if settings.equalise_loudness else 1.0
    spectrum[:, 0] += np.log(gain / scale)
    if voiced.any():
        log_f0 = np.interp(np.arange(len(f0)), np.flatnonzero(voiced), np.log(f0[voiced]))
    else:
        log_f0 = np.full(len(f0), np.log(settings.f0_range).mean())
    return Features(spectrum, log_f0, voiced, aperiodicity), gain


def _analyse_blocks(
    samples: Floats, settings: AnalysisSettings
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """F0, mel-cepstra and aperiodicity for each block, so that memory stays bounded."""
    rate = settings.sample_rate
    frames = len(samples) * FRAME_RATE // rate
    size, margin = frames_in(_BLOCK_SECONDS), frames_in(1)
    for start in range(0, frames, size):
        first = max(start - margin, 0)
        audio = samples[sample_at(first, rate) : sample_at(start + size + margin, rate)]
        narrow = audio if rate == LEAST_VOICE_RATE else soxr.resample(audio, rate, LEAST_VOICE_RATE)
        f0 = track_f0(narrow, LEAST_VOICE_RATE, settings.f0_range)
        envelope = spectral_envelope(audio, rate, f0)
        f0 = without_false_voicing(f0, envelope, rate)
        keep = slice(start - first, min(start + size, frames) - first)
        spectrum = to_mel_cepstrum(envelope[keep], settings.cepstra, settings.alpha)
        yield f0[keep], spectrum, band_aperiodicity(narrow, LEAST_VOICE_RATE, f0)[keep]


def _equalising_gain(samples: Floats, voiced_power: Floats) -> float:
    """The gain that brings voiced speech to the standard level, short of clipping."""
    if not len(voiced_power):
        return 1.0
    level, peak = np.sqrt(voiced_power.mean()), np.abs(samples).max()
    return float(min(_SPEECH_LEVEL / max(level, _DITHER), 0.98 / max(peak, _DITHER)))
