"""Decoding recordings, whatever their format, into mono samples at one rate."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from unitsel.arrays import Floats
from unitsel.errors import InputError
from unitsel.files import StrPath
from voicebuild.corpus.records import Recording

LEAST_SECONDS = 0.1
MOST_SECONDS = 360
LEAST_RATE = 8000
MOST_RATE = 192_000
MOST_VOICE_RATE = 48_000
MOST_CHANNELS = 8

_UNKNOWN_SIZE = 0x7FFF0000  # A WAV file written to a pipe claims at least this many bytes.
_DAMAGED = "the audio is truncated or damaged"


class AudioError(InputError):
    """A recording cannot be used. ``reason`` says why, without the path."""

    def __init__(self, path: StrPath, reason: str) -> None:
        super().__init__(path, reason)
        self.path, self.reason = path, reason

    def __str__(self) -> str:
        return f"{self.path}: {self.reason}"


@dataclass(frozen=True, slots=True, eq=False)
class Sound:
    """Mono samples at their own rate. ``clipped`` is the share that was stuck at full scale."""

    samples: Floats
    sample_rate: int
    clipped: float


def probe(path: StrPath) -> tuple[float, int]:
    """A recording's length in seconds and its sample rate, from its header alone."""
    with _opened(path) as file:
        return file.frames / file.samplerate, file.samplerate


def decode(path: StrPath) -> Sound:
    """Read a recording as finite float32 samples with no DC offset."""
    with _opened(path) as file:
        channels, rate = file.read(file.frames, "float32", always_2d=True), file.samplerate
        # An MP3 file may only estimate its length.
        if len(channels) < file.frames * (0.95 if file.format == "MP3" else 1):
            raise AudioError(path, _DAMAGED)
    if not np.isfinite(channels).all():
        np.nan_to_num(channels, copy=False, posinf=0, neginf=0)
    peak = max(channels.max(), -channels.min())
    if peak > 2:  # Floats on the scale of integers.
        channels /= peak
    full = np.abs(channels) >= 0.999
    clipped = np.count_nonzero(full[1:] & full[:-1]) / len(channels)
    channels -= channels.mean(axis=0, dtype=np.float64).astype(np.float32)
    return Sound(_mono(channels), rate, float(clipped))


def load_audio(path: StrPath, sample_rate: int) -> Floats:
    """A recording as finite float64 mono samples with no DC offset, at ``sample_rate``."""
    sound = decode(path)
    samples = sound.samples.astype(np.float64)
    if sound.sample_rate == sample_rate:
        return samples
    return soxr.resample(samples, sound.sample_rate, sample_rate)


def corpus_sample_rate(recordings: Iterable[Recording]) -> int:
    """The highest rate, up to 48 kHz, whose bandwidth at least half of the speech has."""
    seconds: Counter[int] = Counter()
    for recording in recordings:
        seconds[min(recording.sample_rate, MOST_VOICE_RATE)] += round(1000 * recording.seconds)
    covered = 0
    for rate in sorted(seconds, reverse=True):
        covered += seconds[rate]
        if 2 * covered >= seconds.total():
            return rate
    raise InputError("there are no recordings to take a sample rate from")


@contextmanager
def _opened(path: StrPath) -> Iterator[soundfile.SoundFile]:
    if not Path(path).is_file():
        raise AudioError(path, "the audio file is missing")
    if not Path(path).stat().st_size:
        raise AudioError(path, "the audio file is empty")
    if not os.access(path, os.R_OK):
        raise AudioError(path, "no permission to read the audio file")
    try:
        file = soundfile.SoundFile(os.fspath(path) if os.name == "nt" else os.fsencode(path))
    except soundfile.SoundFileError:
        raise AudioError(path, "the audio is damaged, or not WAV, FLAC, OGG or MP3") from None
    try:
        with file:
            if fault := _header_fault(file):
                raise AudioError(path, fault)
            yield file
    except soundfile.SoundFileError:
        raise AudioError(path, _DAMAGED) from None


def _header_fault(file: soundfile.SoundFile) -> str | None:
    seconds = file.frames / file.samplerate
    if _is_cut_short(file):
        return _DAMAGED
    if not file.frames:
        return "the audio file is empty"
    if not LEAST_RATE <= file.samplerate <= MOST_RATE:
        return f"the sample rate, {file.samplerate} Hz, is outside {LEAST_RATE} to {MOST_RATE}"
    if file.channels > MOST_CHANNELS:
        return f"{file.channels} channels are past the limit of {MOST_CHANNELS}"
    if seconds < LEAST_SECONDS:
        return f"the audio is too short ({1000 * seconds:.0f} ms)"
    if seconds > MOST_SECONDS:
        return f"the audio is too long ({seconds:.0f} s, limit {MOST_SECONDS} s); split it"
    return None


def _is_cut_short(file: soundfile.SoundFile) -> bool:
    """libsndfile reads what there is of a truncated file, and says so only in its log."""
    log = file.extra_info
    if sizes := re.search(r"(?:data|SSND|Data Size) *: (\d+) \(should be (\d+)\)", log):
        return int(sizes[2]) + 8 < int(sizes[1]) < _UNKNOWN_SIZE
    return "lacks an end-of-stream" in log or file.frames >= 2**62


def _mono(channels: Floats) -> Floats:
    """Average the loudest of (samples, channels) with those that carry the same signal.

    A silent channel would halve the level, an inverted one cancel it, and a delayed one colour it.
    """
    if channels.shape[1] == 1:
        return channels[:, 0]
    products = channels.T @ channels
    loudest = products.diagonal().argmax()
    alike = products[loudest] >= 0.9 * products[loudest, loudest]
    return channels @ (alike / alike.sum()).astype(np.float32)
