"""How easily each recorded phone could be taken for another.

A unit can fit its own model well and still be slurred, since the model learnt from slurred speech
too. So the phones are told apart by linear discriminant analysis, which knows nothing of their
contexts, and a phone's confusion is minus the log of the posterior of its own name.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import log_softmax

from unitsel.arrays import Floats, Ints, Records
from unitsel.models.streams import SELECTION_CEPSTRA, STATES
from unitsel.selection.units import HALF_STATES, STEPS

_BLOCK = 10_000  # Phones whose features are in memory at once.
_SHRINKAGE = 0.05  # Of the shared covariance, towards its diagonal.
_TEMPERATURE = 3.0  # Phones are not Gaussian, so the plain posteriors are too sure.
_STATE_OF = np.eye(STATES)[HALF_STATES.ravel()]


def confusions(details: Records, phones: Ints) -> Floats:
    """In nats, for each phone, given its number and the ``DETAIL`` records of its two halves."""
    _, classes, counts = np.unique(phones, return_inverse=True, return_counts=True)
    member = np.eye(len(counts))

    def blocks() -> Iterator[tuple[Floats, Ints]]:
        for at in range(0, len(classes), _BLOCK):
            yield _features(details[2 * at : 2 * (at + _BLOCK)]), classes[at : at + _BLOCK]

    sums, products = np.zeros(()), np.zeros(())
    for features, own in blocks():
        sums, products = sums + member[own].T @ features, products + features.T @ features
    means = sums / counts[:, None]
    covariance = (products - sums.T @ means) / len(classes)
    covariance += np.diag(_SHRINKAGE * covariance.diagonal() + 1e-9)
    slopes = np.linalg.solve(covariance, means.T) / _TEMPERATURE
    offsets = -0.5 * (means.T * slopes).sum(axis=0)
    return -np.concatenate(
        [log_softmax(x @ slopes + offsets, axis=1)[np.arange(len(x)), own] for x, own in blocks()]
    )


def _features(details: Records) -> Floats:
    """Each state's mean cepstra, their slopes and its share of voicing; and the log duration."""
    used = 2 * SELECTION_CEPSTRA
    lengths, voiced = (details[name].reshape(-1, 6) for name in ("lengths", "voiced"))
    means = details["moments"][:, :, 0, :used].reshape(-1, 6, used) * STEPS[:used]
    totals = _STATE_OF.T @ np.dstack([lengths[..., None] * means, voiced])
    states = totals / (lengths @ _STATE_OF)[..., None]
    return np.column_stack([states.reshape(len(states), -1), np.log(lengths.sum(axis=1))])
