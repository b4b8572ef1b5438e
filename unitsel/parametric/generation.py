"""From a sequence of states to the frames that a vocoder speaks."""

from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Bools, Floats, Ints
from unitsel.config.generation import GenerationConfig
from unitsel.models.streams import Leaves, Models
from unitsel.parametric.trajectory import most_likely


@dataclass(frozen=True, eq=False)
class Parameters:
    """A row for each frame. ``log_f0`` is meaningless where ``voiced`` is false."""

    spectrum: Floats
    log_f0: Floats
    voiced: Bools
    aperiodicity: Floats


def generate(
    models: Models, leaves: Leaves, durations: Ints, speech: Bools, config: GenerationConfig
) -> Parameters:
    """The most likely frames, widened to the natural global variance.

    Args:
        durations: (phones, states) frames.
        speech: (phones,) false for a pause, which global variance leaves alone.
    """
    names = ("spectrum", "f0", "aperiodicity")
    at = {name: np.repeat(leaves[name].ravel(), durations.ravel()) for name in names}
    voiced = models.streams["f0"].voiced[at["f0"]] > config.voicing_threshold
    means = [models.streams[name].mean[at[name]] for name in names]
    precisions: list[Floats] = [1 / models.streams[name].variance[at[name]] for name in names]
    precisions[1][:, 1:] *= (voiced & np.roll(voiced, 1) & np.roll(voiced, -1))[:, None]
    spectrum, log_f0, aperiodicity = _solve_together(means, precisions)

    spoken = np.repeat(speech, durations.sum(axis=1))
    for name, static, used, strength in (
        ("spectrum_gv", spectrum, spoken, config.spectrum_variance),
        ("f0_gv", log_f0, spoken & voiced, config.f0_variance),
    ):
        if strength and used.sum() > 1:
            natural = models.streams[name].mean[leaves[name][0, 0]]
            static[used] = _widened(static[used], natural, strength)
    return Parameters(spectrum, log_f0[:, 0], voiced, aperiodicity)


def _solve_together(means: list[Floats], precisions: list[Floats]) -> list[Floats]:
    """Every stream's trajectory from one pass over the frames."""
    frames = len(means[0])
    mean, precision = (
        np.concatenate([part.reshape(frames, 3, -1) for part in parts], axis=2).reshape(frames, -1)
        for parts in (means, precisions)
    )
    sizes = [part.shape[1] // 3 for part in means]
    return np.split(most_likely(mean, precision), np.cumsum(sizes[:-1]), axis=1)


def _widened(static: Floats, natural: Floats, strength: float) -> Floats:
    """Scale each coefficient about its mean. A short, flat utterance is not blown up."""
    centre = static.mean(axis=0)
    scale = np.sqrt(natural / (static.var(axis=0) + 1e-12)).clip(0.8, 2.0)
    return centre + (static - centre) * scale**strength
