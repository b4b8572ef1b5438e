"""The stretches of audio that a sentence is made of, laid end to end on one tape."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from unitsel.arrays import Bools, Floats, Ints
from unitsel.frames import FRAME_RATE, sample_at


@dataclass(frozen=True, eq=False)
class Piece:
    """Continuous speech, with a margin of what came before and after it.

    Attributes:
        frames: (frames, n + 1) cepstra, then log F0 or 0. Frame 0 is centred on sample 0.
        boundaries: The frame at which each of its half-phones starts, then that at which it ends.
        generated: Whether it came from the vocoder, and so should yield to its neighbours.
    """

    samples: Floats
    frames: Floats
    boundaries: Sequence[int]
    generated: bool = False


@dataclass(frozen=True, eq=False)
class Tape:
    """Pieces with their margins, on one time axis. The arrays after ``frames`` count in frames.

    Attributes:
        starts, ends: (pieces,) the part of each piece that is to be heard.
        inner: For each piece, the boundaries between its half-phones.
    """

    samples: Floats
    sample_rate: int
    frames: Floats
    starts: Ints
    ends: Ints
    inner: Sequence[Sequence[int]]
    generated: Bools

    @classmethod
    def of(cls, pieces: Sequence[Piece], sample_rate: int) -> "Tape":
        """Copy some pieces onto a new tape."""
        origins = list(accumulate((len(piece.frames) for piece in pieces), initial=0))
        at = [sample_at(origin, sample_rate) for origin in origins]
        samples = np.zeros(at[-1] + 1, np.float32)
        for piece, start in zip(pieces, at, strict=False):
            samples[start : start + len(piece.samples)] = piece.samples
        bounds = [
            [origin + frame for frame in piece.boundaries]
            for piece, origin in zip(pieces, origins, strict=False)
        ]
        return cls(
            samples,
            sample_rate,
            np.concatenate([piece.frames for piece in pieces], dtype=np.float32),
            np.array([own[0] for own in bounds]),
            np.array([own[-1] for own in bounds]),
            [own[1:-1] for own in bounds],
            np.array([piece.generated for piece in pieces]),
        )

    def sample_at(self, frames: Ints) -> Ints:
        """The sample on which each frame is centred."""
        return frames * self.sample_rate // FRAME_RATE
