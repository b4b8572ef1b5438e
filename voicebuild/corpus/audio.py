"""Decoding recordings, whatever their format, into mono samples at one rate."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import soxr

from unitsel.arrays import Floats
from unitsel.errors import InputError
from unitsel.files import StrPath
from voicebuild.corpus.decoders import DAMAGED, EMPTY, AudioError, Decoder, open_audio
from voicebuild.corpus.records import Recording

__all__ = ["AudioError", "Sound", "corpus_sample_rate", "decode", "load_audio", "probe", "stream"]

LEAST_SECONDS = 0.1
MOST_SECONDS = 360
LEAST_RATE = 8000
MOST_RATE = 192_000
LEAST_VOICE_RATE = 16_000  # Aperiodicity needs 8 kHz of spectrum, and F0 needs no more.
MOST_VOICE_RATE = 48_000
MOST_CHANNELS = 8

_BLOCK_SECONDS = 30


@dataclass(frozen=True, slots=True, eq=False)
class Sound:
    """Mono samples at their own rate. ``clipped`` is the share that was stuck at full scale."""

    samples: Floats
    sample_rate: int
    clipped: float


def probe(path: StrPath, *, most_seconds: float = MOST_SECONDS) -> tuple[float, int]:
    """A recording's true length in seconds, and its sample rate.

    They come from the header if that states them, and otherwise from decoding to the end.
    AudioError means that the file cannot be used, or is longer than ``most_seconds``.
    """
    with open_audio(path) as decoder:
        _check_header(path, decoder, most_seconds)
        frames = decoder.stated_frames or sum(map(len, _blocks(path, decoder, most_seconds)))
        return frames / decoder.samplerate, decoder.samplerate


def decode(path: StrPath) -> Sound:
    """Read a recording as finite float32 samples with no DC offset, or raise AudioError."""
    with open_audio(path) as decoder:
        _check_header(path, decoder, MOST_SECONDS)
        channels = np.concatenate(list(_blocks(path, decoder, MOST_SECONDS)))
        rate = decoder.samplerate
    channels /= _full_scale(channels)
    full = np.abs(channels) >= 0.999
    clipped = np.count_nonzero(full[1:] & full[:-1]) / len(channels)
    channels -= _offsets(channels)
    return Sound(channels.dot(_mono_weights(channels)), rate, float(clipped))


def stream(
    path: StrPath, sample_rate: int, *, most_seconds: float, channel: int | None = None
) -> Iterator[Floats]:
    """Yield a recording of any length as mono float32 blocks of about 30 s at ``sample_rate``.

    Memory does not grow with the length. The first block decides the DC offset and the mix of
    channels for all. AudioError may come after some blocks, where the file turns out to be
    damaged or longer than ``most_seconds``. ``channel`` picks one of several, counted from 0.
    """
    with open_audio(path) as decoder:
        _check_header(path, decoder, most_seconds)
        if 1 < decoder.channels <= (channel or 0):
            raise AudioError(path, f"it has no channel {channel}; they are counted from 0")
        picked = slice(None) if channel is None or decoder.channels == 1 else [channel]
        resampler = soxr.ResampleStream(decoder.samplerate, sample_rate, 1)
        for number, block in enumerate(_blocks(path, decoder, most_seconds)):
            channels = block[:, picked]
            if not number:
                scale, offsets = _full_scale(channels), _offsets(channels)
                weights = _mono_weights((channels - offsets) / scale)
            yield resampler.resample_chunk((channels - offsets).dot(weights / scale))
        if len(rest := resampler.resample_chunk(np.zeros(0, np.float32), last=True)):
            yield rest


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


def _blocks(path: StrPath, decoder: Decoder, most_seconds: float) -> Iterator[Floats]:
    """Finite (samples, channels), up to the true end."""
    rate, stated, frames = decoder.samplerate, decoder.stated_frames, 0
    size = min(_BLOCK_SECONDS * rate, decoder.frames)
    while len(block := decoder.next_block(size)):
        frames += len(block)
        if frames > most_seconds * rate:
            raise AudioError(path, f"the audio is too long (limit {most_seconds:g} s); split it")
        if not np.isfinite(block).all():
            np.nan_to_num(block, copy=False, posinf=0, neginf=0)
        yield block
    # Encoders disagree on whether an MP3 file's length includes its header and padding.
    if stated and frames < stated * (0.95 if decoder.format == "MP3" else 1):
        raise AudioError(path, DAMAGED)
    _check_length(path, frames / rate, most_seconds)


def _check_header(path: StrPath, decoder: Decoder, most_seconds: float) -> None:
    rate, channels = decoder.samplerate, decoder.channels
    if not LEAST_RATE <= rate <= MOST_RATE:
        limits = f"{LEAST_RATE} to {MOST_RATE}"
        raise AudioError(path, f"the sample rate, {rate} Hz, is outside {limits}")
    if channels > MOST_CHANNELS:
        raise AudioError(path, f"{channels} channels are past the limit of {MOST_CHANNELS}")
    if decoder.stated_frames is not None:
        _check_length(path, decoder.stated_frames / rate, most_seconds)


def _check_length(path: StrPath, seconds: float, most_seconds: float) -> None:
    if not seconds:
        raise AudioError(path, EMPTY)
    if seconds < LEAST_SECONDS:
        raise AudioError(path, f"the audio is too short ({1000 * seconds:.0f} ms)")
    if seconds > most_seconds:
        figures = f"{seconds:.0f} s, limit {most_seconds:g} s"
        raise AudioError(path, f"the audio is too long ({figures}); split it")


def _full_scale(channels: Floats) -> float:
    """1, unless these are floats on the scale of integers."""
    peak = float(max(channels.max(), -channels.min()))
    return peak if peak > 2 else 1.0


def _offsets(channels: Floats) -> Floats:
    return channels.mean(axis=0, dtype=np.float64).astype(np.float32)


def _mono_weights(channels: Floats) -> Floats:
    """Weights that average the loudest of (samples, channels) with those that carry its signal.

    A silent channel would halve the level, an inverted one cancel it, and a delayed one colour it.
    """
    products = channels.T @ channels
    loudest = products.diagonal().argmax()
    alike = products[loudest] >= 0.9 * products[loudest, loudest]
    return (alike / alike.sum()).astype(np.float32)
