"""Making pauses the length that was planned, while keeping the room's own sound at their ends."""

from collections.abc import Mapping

import numpy as np

from unitsel.arrays import Floats
from unitsel.rendering import Rendering

_FADE_SECONDS = 0.01


def fit_pauses(rendering: Rendering, pauses: Mapping[int, float], sample_rate: int) -> Rendering:
    """Give the phones at some indices a length in seconds. Only the far end from speech changes."""
    samples, boundaries = rendering.samples, rendering.boundaries
    lengths, parts, done = np.diff(boundaries), [], 0
    for phone, seconds in sorted(pauses.items()):
        start, end, wanted = (
            boundaries[2 * phone],
            boundaries[2 * phone + 2],
            round(seconds * sample_rate),
        )
        kept = min(wanted, end - start)
        head = 0 if phone == 0 else kept if 2 * phone + 2 == len(lengths) else kept // 2
        fade = round(_FADE_SECONDS * sample_rate)
        parts += [
            samples[done:start],
            _faded_out(samples[start : start + head], fade),
            np.zeros(wanted - kept, samples.dtype),
            _faded_out(samples[end - kept + head : end][::-1], fade)[::-1],
        ]
        lengths[2 * phone : 2 * phone + 2], done = (wanted // 2, wanted - wanted // 2), end
    return Rendering(np.concatenate([*parts, samples[done:]]), np.cumsum([0, *lengths]))


def _faded_out(samples: Floats, length: int) -> Floats:
    return samples * np.minimum(np.arange(len(samples), 0, -1, dtype=np.float32) / length, 1)
