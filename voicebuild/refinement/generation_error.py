"""Minimum generation error training of the spectrum, by probabilistic descent (Wu and Wang).

An utterance's trajectory c = R^-1 W'Pm, with R = W'PW, is generated from its own states. Its error
e against the natural trajectory gives g = W R^-1 e, and the gradient of |e|^2 / 2 is P g for a
frame's mean, and P g (m - Wc) for its log precision. The leaves move after each utterance.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from unitsel.arrays import Floats, Ints
from unitsel.models.dynamics import with_dynamics
from unitsel.models.streams import Models
from unitsel.parametric.trajectory import normal_equations
from voicebuild.training.moments import summed_by
from voicebuild.training.segmentation import Segmented

_MEAN_STEP, _PRECISION_STEP = 2.0, 5.0  # In the first pass; the n-th takes steps 1/sqrt(n) as long.
_LARGEST_CHANGE = 0.1  # From one utterance, in deviations or in log precision.


def minimise_generation_error(
    models: Models, utterances: Sequence[Segmented], passes: int
) -> Models:
    """The models with the means and variances of their spectrum moved."""
    stream = models.streams["spectrum"]
    mean, precision = stream.mean.astype(np.float64), 1 / stream.variance.astype(np.float64)
    paths = [frame_leaves(models, utterance) for utterance in utterances]
    occupancy = np.bincount(np.concatenate(paths), minlength=len(mean))
    # A leaf's error over a whole pass, in units of the usual variance, makes about one full step.
    usual = np.tile(np.average(1 / precision, 0, occupancy)[: mean.shape[1] // 3], 3)
    order = np.random.default_rng(0)
    for done in range(passes):
        for index in order.permutation(len(utterances)):
            at, natural = paths[index], utterances[index].features().spectrum
            leaves, own = np.unique(at, return_inverse=True)
            step = -1 / (np.sqrt(done + 1) * occupancy[leaves, None] * usual)
            of_mean, of_precision = (
                step * summed_by(own, part, len(leaves))
                for part in gradients(mean[at], precision[at], natural)
            )
            deviation = precision[leaves] ** -0.5
            mean[leaves] += deviation * _limited(_MEAN_STEP * of_mean * deviation)
            precision[leaves] *= np.exp(_limited(_PRECISION_STEP * of_precision))
    moved = replace(stream, mean=mean.astype(np.float32), variance=1 / precision.astype(np.float32))
    return replace(models, streams={**models.streams, "spectrum": moved})


def frame_leaves(models: Models, utterance: Segmented) -> Ints:
    """The spectrum's leaf in each frame."""
    leaves = models.leaves(utterance.contexts)["spectrum"]
    return np.repeat(leaves.ravel(), utterance.state_durations.ravel())


def gradients(mean: Floats, precision: Floats, natural: Floats) -> tuple[Floats, Floats]:
    """Of half the squared error, for each frame's means and log precisions: (frames, 3 n) each."""
    bands, right = normal_equations(mean, precision)
    # The coefficients' systems lie end to end as one, since no band reaches past a last frame.
    factor = cholesky_banded(bands.T.reshape(-1, 3).T, lower=True, check_finite=False)

    def solve(values: Floats) -> Floats:
        solution = cho_solve_banded((factor, True), values.T.ravel(), check_finite=False)
        return solution.reshape(-1, len(values)).T

    generated = solve(right)
    of_mean = precision * with_dynamics(solve(generated - natural))
    of_mean[[0, -1], natural.shape[1] :] = 0
    return of_mean, of_mean * (mean - with_dynamics(generated))


def _limited(change: Floats) -> Floats:
    return change.clip(-_LARGEST_CHANGE, _LARGEST_CHANGE)
