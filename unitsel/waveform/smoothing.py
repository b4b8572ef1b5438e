"""Easing both sides of each join towards a shared level, envelope and pitch, on the waveform.

Each side of a join is an *edge*: samples read in the direction that leads to the cut, so that the
start of a piece is read backwards. All edges are treated at once. The change grows from nothing
to its full size at the cut, and never reaches back past the middle of a piece.
"""

import numpy as np

from unitsel.arrays import Floats, Ints, small_product
from unitsel.config.concatenation import JoiningConfig
from unitsel.models.streams import SELECTION_CEPSTRA
from unitsel.parametric.cepstrum import cosine_basis
from unitsel.stft import irfft, rfft
from unitsel.waveform.pieces import Tape

BEYOND_SECONDS = 0.022  # Past the cut, for the phase search and the cross-fade.
_LARGEST_GAIN = 1.0  # In nepers, at any frequency: 8.7 dB.
_LARGEST_PITCH_STEP = 0.4  # In log F0. A larger one is more likely an error of analysis.


def smooth_joins(tape: Tape, alpha: float, config: JoiningConfig) -> tuple[Ints, Ints]:
    """Change the tape's samples in place; return the samples at which pieces now start and end."""
    starts, ends = tape.sample_at(tape.starts), tape.sample_at(tape.ends)
    joins, rate = len(starts) - 1, tape.sample_rate
    span = round(max(config.envelope_smoothing, config.pitch_smoothing) * rate)
    if not joins or not span:
        return starts, ends
    # The edges of all the left sides come first, and then those of the right sides.
    cuts: Ints = np.append(ends[:-1], starts[1:])
    directions: Ints = np.repeat([1, -1], joins)
    halves = (ends - starts) // 2
    room: Ints = np.append(halves[:-1], halves[1:])
    offsets = np.arange(-span, round(BEYOND_SECONDS * rate))
    edges = _read_edges(tape.samples, cuts, directions, offsets)

    cepstra, log_f0 = _changes(tape)
    if config.envelope_smoothing:
        ramps = _ramps(offsets, room, config.envelope_smoothing * rate)
        edges += ramps * (_filtered(edges, cepstra, alpha) - edges)
    moves = np.zeros_like(cuts)
    if config.pitch_smoothing and len(bent := np.flatnonzero(log_f0)):
        ramps = _ramps(offsets, room[bent], config.pitch_smoothing * rate)
        drift = np.cumsum(ramps * np.expm1(log_f0[bent, None]), axis=1)
        edges[bent] = _resampled(edges[bent], drift)
        moves[bent] = drift[:, span].round()

    _write_edges(tape.samples, edges, cuts, directions, span, room)
    moved = cuts - directions * moves
    return np.append(starts[0], moved[joins:]), np.append(moved[:joins], ends[-1])


def _read_edges(samples: Floats, cuts: Ints, directions: Ints, offsets: Ints) -> Floats:
    """(edges, offsets). An offset is negative before the cut, whichever the direction."""
    return samples.take(cuts[:, None] + directions[:, None] * offsets, mode="clip")


def _write_edges(
    samples: Floats, edges: Floats, cuts: Ints, directions: Ints, span: int, room: Ints
) -> None:
    """Put back all of each edge that is within its ``room``. Its cut is at column ``span``."""
    beyond = edges.shape[1] - span
    is_reversed = directions < 0
    reaches = np.minimum(room - is_reversed, span).tolist()  # A piece's middle has one owner.
    for edge, cut, reach, reverse in zip(edges, cuts.tolist(), reaches, is_reversed, strict=True):
        if reverse:
            samples[cut - beyond + 1 : cut + reach + 1] = edge[span - reach :][::-1]
        else:
            samples[cut - reach : cut + beyond] = edge[span - reach :]


def _ramps(offsets: Ints, room: Ints, longest: float) -> Floats:
    """The share of its change that each sample of each edge takes, from 0 up to 1 at the cut."""
    lengths = room.clip(1, max(longest, 1)).astype(np.float32)
    return (1 + offsets.astype(np.float32) / lengths[:, None]).clip(0, 1)


def _changes(tape: Tape) -> tuple[Floats, Floats]:
    """What each edge must gain in cepstrum and in log F0: half the step, or all if generated."""
    cuts = np.array([tape.ends[:-1], tape.starts[1:]])
    left, right = tape.frames[np.stack([cuts - 1, cuts], axis=2)]
    steps = (right - left)[..., :SELECTION_CEPSTRA].mean(axis=1)
    pitch = right[:, 1, -1] - left[:, 0, -1]
    pitch *= (right[:, 1, -1] > 0) & (left[:, 0, -1] > 0) & (np.abs(pitch) < _LARGEST_PITCH_STEP)
    share = (0.5 + 0.5 * tape.generated[:-1] - 0.5 * tape.generated[1:]).astype(np.float32)
    shares = np.append(share, share - 1)
    return np.tile(steps, (2, 1)) * shares[:, None], np.tile(pitch, 2) * shares


def _filtered(edges: Floats, cepstra: Floats, alpha: float) -> Floats:
    """Each edge through the zero-phase filter whose log amplitude is its mel-cepstrum."""
    size = -(-edges.shape[1] // 128) * 128 + 128
    basis = cosine_basis(cepstra.shape[1], size // 2 + 1, alpha).astype(np.float32)
    gains = small_product(cepstra, basis)
    response = np.exp(gains.clip(-_LARGEST_GAIN, _LARGEST_GAIN))
    return irfft(rfft(edges, size) * response)[:, : edges.shape[1]]


def _resampled(edges: Floats, drift: Floats) -> Floats:
    """Each edge read ``drift`` samples further on, by cubic (Catmull-Rom) interpolation."""
    whole = np.floor(drift)
    t = drift - whole
    at = np.arange(edges.size).reshape(edges.shape) + whole.astype(np.intp)
    a, b, c, d = (edges.take(at + tap, mode="clip") for tap in (-1, 0, 1, 2))
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
