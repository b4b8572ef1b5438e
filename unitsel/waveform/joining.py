"""Joining pieces into one waveform: slide, smooth, match phase, cross-fade."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.config.concatenation import JoiningConfig
from unitsel.frames import FRAME_RATE, sample_at
from unitsel.rendering import Rendering
from unitsel.waveform.coupling import correlation_lags, slide_cuts, zero_crossing_lags
from unitsel.waveform.pieces import Piece, Tape
from unitsel.waveform.smoothing import BEYOND_SECONDS, smooth_joins

_MOST_MOVE_SECONDS = 0.016  # Of a cut, in smoothing pitch and in matching phase.


@dataclass(frozen=True, eq=False)
class Joined(Rendering):
    """``frames`` holds the source of each frame of the result: cepstra, then log F0 or 0."""

    frames: Floats

    @property
    def log_f0(self) -> Floats:
        """Of each frame; 0 where unvoiced."""
        return self.frames[:, -1]


def join(pieces: Sequence[Piece], sample_rate: int, alpha: float, config: JoiningConfig) -> Joined:
    """Make one waveform of some pieces."""
    tape = slide_cuts(Tape.of(pieces, sample_rate), config.slide)
    starts, ends = smooth_joins(tape, alpha, config)
    likeness: Floats = np.zeros(len(starts) - 1)
    if len(likeness) and config.phase == "correlation":
        log_f0 = np.maximum(tape.frames[tape.ends[:-1] - 1, -1], tape.frames[tape.starts[1:], -1])
        lags, likeness = correlation_lags(tape.samples, ends[:-1], starts[1:], log_f0, sample_rate)
        starts[1:] += lags
    elif config.phase == "zero-crossing":
        ends[:-1] += zero_crossing_lags(tape.samples, ends[:-1], sample_rate)
        starts[1:] += zero_crossing_lags(tape.samples, starts[1:], sample_rate)
    ends = np.maximum(ends, starts + 1)

    lengths = ends - starts
    placed = np.append(0, lengths.cumsum())
    spans = zip(starts.tolist(), ends.tolist(), strict=True)
    samples = np.concatenate([tape.samples[start:end] for start, end in spans])
    room = np.minimum(lengths[:-1], lengths[1:]) // 2
    reach = np.minimum(room, round(config.fade * sample_rate / 2))
    _cross_fade(samples, tape.samples, placed[1:-1], ends[:-1], starts[1:], reach, likeness)

    centres = tape.sample_at(np.arange(len(samples) * FRAME_RATE // sample_rate + 1))
    piece = placed[1:-1].searchsorted(centres, side="right")
    source = np.rint((centres - placed[piece] + starts[piece]) * FRAME_RATE / sample_rate)
    return Joined(samples, _boundaries(tape, starts, placed), tape.frames[source.astype(np.intp)])


def margin_needed(config: JoiningConfig) -> int:
    """The frames beyond each end of a piece that ``join`` may read."""
    seconds = max(BEYOND_SECONDS, _MOST_MOVE_SECONDS + config.fade / 2)
    return config.slide + math.ceil(seconds * FRAME_RATE)


def _boundaries(tape: Tape, starts: Ints, placed: Ints) -> Ints:
    """The samples of the result at which half-phones start, and then its length."""
    boundaries = [0]
    spans = pairwise(placed.tolist())
    for inner, start, (begin, end) in zip(tape.inner, starts.tolist(), spans, strict=True):
        offsets = (sample_at(frame, tape.sample_rate) - start for frame in inner)
        boundaries += [min(begin + max(offset, 0), end) for offset in offsets]
        boundaries.append(end)
    return np.array(boundaries)


def _cross_fade(
    samples: Floats,
    tape: Floats,
    joins: Ints,
    ends: Ints,
    starts: Ints,
    reach: Ints,
    likeness: Floats,
) -> None:
    """Blend ``reach`` samples either side of each join, keeping the power whatever the likeness.

    Two signals with correlation r, mixed with gains a and b, have the power a^2 + b^2 + 2rab.
    """
    join = np.repeat(np.arange(len(joins)), 2 * reach)
    offset = np.arange(len(join)) - (np.cumsum(2 * reach) - reach)[join]
    rising = 0.5 + 0.5 * np.sin(np.pi / 2 * (offset + 0.5) / reach[join])
    mixed = (1 - rising) * tape[ends[join] + offset] + rising * tape[starts[join] + offset]
    samples[joins[join] + offset] = mixed / np.sqrt(
        1 - 2 * (1 - likeness[join]) * rising * (1 - rising)
    )
