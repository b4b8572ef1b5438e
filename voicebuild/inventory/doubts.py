"""Finding units that are probably misaligned, mispronounced, clipped or wrongly pitched.

They are penalised, not dropped: a doubtful unit may still be the only one of its kind.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Bools, Floats, Records
from unitsel.frames import FRAME_RATE
from unitsel.models.distributions import Leaves
from unitsel.models.streams import Models, selection_dimensions
from unitsel.selection.units import CEPSTRAL, HALF_STATES, STEPS
from voicebuild.training.segmentation import Segmented

_USUAL_MISFIT, _USUAL_DURATION = 2.5, 3.0  # Standard deviations that go unpunished.
_OCTAVE_ERROR = 0.45  # Log F0 this far from the model's is nearer to half or double than to it.
_GUESSED, _FAULT, _WORST = 0.3, 2.0, 10.0


class Evidence(NamedTuple):
    """For each phone of an utterance.

    Attributes:
        misfit: The log of its frames' mean Mahalanobis distance from its own model.
        stretch: Its duration's distance from the model's, in standard deviations.
        faulty: Whether it is clipped, or its F0 is an octave out.
    """

    misfit: Floats
    stretch: Floats
    faulty: Bools


def gather_evidence(
    models: Models, leaves: Leaves, utterance: Segmented, details: Records, samples: Floats
) -> Evidence:
    """Compare each phone with the models that its own context selects."""
    spectrum, f0, duration = (models.streams[n] for n in ("spectrum", "f0", "phone_duration"))
    states, used = HALF_STATES.ravel(), selection_dimensions(spectrum)
    lengths, voiced = details["lengths"].reshape(-1, 6), details["voiced"].reshape(-1, 6)
    mean, deviation = (
        (details["moments"] * STEPS).reshape(-1, 6, 2, len(STEPS)).transpose(2, 0, 1, 3)
    )

    at = leaves["spectrum"][:, states, None]
    error = (mean[..., :CEPSTRAL] - spectrum.mean[at, used]) ** 2 + deviation[..., :CEPSTRAL] ** 2
    frames = lengths.sum(axis=1)
    distance = ((error / spectrum.variance[at, used]).mean(axis=2) * lengths).sum(axis=1) / frames

    at = leaves["phone_duration"][:, 0]
    stretch = np.abs(frames - duration.mean[at, 2]) / np.sqrt(duration.variance[at, 2])
    astray = np.abs(mean[..., CEPSTRAL] - f0.mean[leaves["f0"][:, states], 0]) > _OCTAVE_ERROR
    faulty = ((astray * voiced).sum(axis=1) >= 3) | _clipped(utterance, samples, models.sample_rate)
    return Evidence(np.log(distance + 1e-6), stretch, faulty)


def penalties(utterances: Sequence[Segmented], evidence: Sequence[Evidence]) -> list[Floats]:
    """A penalty for each phone. Half of a phone's doubt falls on its neighbours too."""
    misfits = np.concatenate([own.misfit for own in evidence])
    centre = np.median(misfits)
    spread = 1.4826 * np.median(np.abs(misfits - centre)) + 1e-6
    result = []
    for utterance, own in zip(utterances, evidence, strict=True):
        doubt = np.maximum((own.misfit - centre) / spread - _USUAL_MISFIT, 0)
        doubt += np.maximum(own.stretch - _USUAL_DURATION, 0) * (utterance.word_of >= 0)
        doubt = np.convolve(doubt, [0.5, 1, 0.5])[1:-1]
        result.append(
            np.minimum(doubt + _GUESSED * utterance.guessed + _FAULT * own.faulty, _WORST)
        )
    return result


def suspicion(penalty: Floats) -> float:
    """How doubtful an utterance is: the mean penalty of its worst five phones in a row."""
    return float(np.convolve(penalty, np.full(5, 0.2)).max())


def _clipped(utterance: Segmented, samples: Floats, sample_rate: int) -> Bools:
    """Which phones have three samples in a row at the recording's highest or lowest value."""
    starts = utterance.boundaries * sample_rate // FRAME_RATE
    own = samples[starts[0] : starts[-1]]
    extreme = (own >= 0.998 * samples.max()) | (own <= 0.998 * samples.min())
    flat = starts[0] + np.flatnonzero(extreme[:-2] & extreme[1:-1] & extreme[2:])
    return np.histogram(flat, starts)[0] > 1
