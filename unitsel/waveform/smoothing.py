"""Easing both sides of each join towards a shared level, envelope and pitch, on the waveform.

Each side of a join is an *edge*: samples read in the direction that leads to the cut, so that the
start of a piece is read backwards. All edges are treated at once. The change grows from nothing
to its full size at the cut, and never reaches back past the middle of a piece.
"""

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.config.concatenation import JoiningConfig
from unitsel.parametric.cepstrum import cosine_basis
from unitsel.waveform.pieces import Tape

_BEYOND_SECONDS = 0.022  # Past the cut, for the phase search and the cross-fade.
_LARGEST_GAIN = 1.0  # In nepers, at any frequency: 8.7 dB.
_LARGEST_PITCH_STEP = 0.4  # In log F0. A larger one is more likely an error of analysis.


def smooth_joins(tape: Tape, alpha: float, config: JoiningConfig) -> tuple[Ints, Ints]:
    """Change the tape's samples in place; return the samples at which pieces now start and end."""
    starts, ends = tape.sample_at(tape.starts), tape.sample_at(tape.ends)
    joins, rate = len(starts) - 1, tape.sample_rate
    span = round(max(config.envelope_smoothing, config.pitch_smoothing) * rate)
    if not joins or not span:
        return starts, ends
    cuts: Ints = np.append(ends[:-1], starts[1:])
    directions: Ints = np.repeat([1, -1], joins)
    halves = (ends - starts) // 2
    room = np.append(halves[:-1], halves[1:])
    offsets: Ints = np.arange(-span, round(_BEYOND_SECONDS * rate))
    at: Ints = cuts[:, None] + directions[:, None] * offsets
    edges = tape.samples.take(at, mode="clip")

    def ramps(seconds: float) -> Floats:
        lengths = room.clip(1, max(seconds * rate, 1)).astype(np.float32)
        return (1 + offsets.astype(np.float32) / lengths[:, None]).clip(0, 1)

    cepstra, log_f0 = _changes(tape)
    if config.envelope_smoothing:
        edges += ramps(config.envelope_smoothing) * (_filtered(edges, cepstra, alpha) - edges)
    if config.pitch_smoothing and len(bent := np.flatnonzero(log_f0)):
        drift = np.cumsum(
            ramps(config.pitch_smoothing)[bent] * np.expm1(log_f0[bent, None]), axis=1
        )
        edges[bent] = _resampled(edges[bent], drift)
        cuts[bent] -= directions[bent] * drift[:, span].round().astype(np.intp)
    own = offsets >= -room[:, None] + (directions[:, None] < 0)
    tape.samples[at[own]] = edges[own]
    return np.append(starts[0], cuts[joins:]), np.append(cuts[:joins], ends[-1])


def _changes(tape: Tape) -> tuple[Floats, Floats]:
    """What each edge must gain in cepstrum and in log F0: half the step, or all if generated."""
    cuts = np.array([tape.ends[:-1], tape.starts[1:]])
    left, right = tape.frames[np.stack([cuts - 1, cuts], axis=2)]
    steps = (right - left)[..., :-1].mean(axis=1)
    pitch = right[:, 1, -1] - left[:, 0, -1]
    pitch *= (right[:, 1, -1] > 0) & (left[:, 0, -1] > 0) & (np.abs(pitch) < _LARGEST_PITCH_STEP)
    share = (0.5 + 0.5 * tape.generated[:-1] - 0.5 * tape.generated[1:]).astype(np.float32)
    shares = np.append(share, share - 1)
    return np.tile(steps, (2, 1)) * shares[:, None], np.tile(pitch, 2) * shares


def _filtered(edges: Floats, cepstra: Floats, alpha: float) -> Floats:
    """Each edge through the zero-phase filter whose log amplitude is its mel-cepstrum."""
    size = -(-edges.shape[1] // 128) * 128 + 128
    basis = cosine_basis(cepstra.shape[1], size // 2 + 1, alpha).astype(np.float32)
    gains = (cepstra[:, None] @ basis)[:, 0]  # One whole product would set BLAS threads spinning.
    response = np.exp(gains.clip(-_LARGEST_GAIN, _LARGEST_GAIN))
    return np.fft.irfft(np.fft.rfft(edges, size) * response)[:, : edges.shape[1]]


def _resampled(edges: Floats, drift: Floats) -> Floats:
    """Each edge read ``drift`` samples further on, by cubic (Catmull-Rom) interpolation."""
    whole = np.floor(drift)
    t = drift - whole
    at = np.arange(edges.size).reshape(edges.shape) + whole.astype(np.intp)
    a, b, c, d = (edges.take(at + tap, mode="clip") for tap in (-1, 0, 1, 2))
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
