"""Cutting one utterance into half-phones, with the features for their target and join costs."""

from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Bools, Floats, Ints, Records
from unitsel.formats.audio import to_pcm
from unitsel.frames import sample_at
from unitsel.models.distributions import Leaves
from unitsel.models.dynamics import with_dynamics
from unitsel.models.streams import SELECTION_CEPSTRA, Models
from unitsel.selection.units import DETAIL, EDGE_STEP, HALF_STATES, MARGIN, STEPS, quantised
from voicebuild.analysis.features import Features
from voicebuild.inventory.doubts import Evidence, gather_evidence
from voicebuild.training.segmentation import Segmented


@dataclass(frozen=True, eq=False)
class Cut:
    """An utterance's units. ``frames`` and ``audio`` run ``MARGIN`` frames beyond each end.

    Attributes:
        details: ``DETAIL`` records, whose frames count from the start of ``frames``.
        leaves: (units, 2, 3) as in ``INDEX``.
    """

    details: Records
    leaves: Ints
    evidence: Evidence
    frames: Floats
    audio: Ints


def cut(
    models: Models, utterance: Segmented, samples: Floats, join_cepstra: Floats | None, kept: int
) -> Cut:
    """Cut an utterance from its recording's ``samples``.

    ``join_cepstra``, (frames of the recording, 13), replace the mel-cepstra at the units' edges.
    The frames have the first ``kept`` mel-cepstra.
    """
    first, stop = utterance.boundaries[0] - MARGIN, utterance.boundaries[-1] + MARGIN
    rows = np.arange(first, stop).clip(0, utterance.source.frames - 1)
    features = Features.load(utterance.source.features, rows[0], rows[-1] + 1)
    cepstra = features.spectrum[rows - rows[0], :SELECTION_CEPSTRA]
    log_f0, voiced = features.log_f0[rows - rows[0]], features.voiced[rows - rows[0]]
    frames = np.column_stack([features.spectrum[rows - rows[0], :kept], log_f0 * voiced])
    at_edges = np.hstack([cepstra if join_cepstra is None else join_cepstra[rows], frames[:, -1:]])

    starts = MARGIN + utterance.half_starts
    first_and_last = np.column_stack([starts[:-1], starts[1:] - 1])
    edges = first_and_last[..., None] + [-1, 0, 1]  # Each with the frames beside it.
    details = np.zeros(len(edges), DETAIL)
    details["frame"], details["lengths"] = starts[:-1], utterance.lengths.reshape(-1, 3)
    details["edges"] = quantised(at_edges[edges], EDGE_STEP)
    values = np.hstack([with_dynamics(cepstra), with_dynamics(log_f0[:, None])])
    details["voiced"], moments = state_moments(values[MARGIN:], voiced[MARGIN:], details["lengths"])
    details["moments"] = quantised(moments, STEPS)

    begin, end = (sample_at(int(frame), models.sample_rate) for frame in (first, stop))
    overhang = max(-begin, 0), max(end - len(samples), 0)  # Margins may pass the recording's ends.
    audio = np.pad(samples[max(begin, 0) : end], overhang)
    leaves = models.leaves(utterance.contexts)
    evidence = gather_evidence(models, leaves, utterance, details, samples)
    return Cut(details, _local_leaves(models, leaves), evidence, frames, to_pcm(audio))


def state_moments(values: Floats, voiced: Bools, lengths: Ints) -> tuple[Ints, Floats]:
    """Summarise consecutive states. The last three columns are log F0, and count only if voiced.

    Returns:
        The voiced frames in each state, and its mean and standard deviation (..., 2, columns).
    """
    used = np.ones(values.shape)
    used[:, -3:] = voiced[:, None]
    ends = np.concatenate([[0], np.cumsum(lengths, dtype=np.intp)])
    powers = np.stack([used, used * values, used * values * values], axis=1)
    running = np.concatenate([np.zeros_like(powers[:1]), np.cumsum(powers, axis=0)])
    sums = np.diff(running[ends], axis=0)  # (states, 3 powers, columns)
    count, total, square = sums.transpose(1, 0, 2)
    mean = total / np.maximum(count, 1)
    deviation = np.sqrt(np.maximum(square / np.maximum(count, 1) - mean**2, 0))
    moments = np.stack([mean, deviation], axis=1).reshape(*lengths.shape, 2, -1)
    return count[:, -1].round().astype(np.intp).reshape(lengths.shape), moments


def _local_leaves(models: Models, leaves: Leaves) -> Ints:
    """Each unit's leaves of spectrum and F0, numbered within their trees: (units, 2, 3)."""
    local = [leaves[n] - models.streams[n].forest.first_leaves[:-1] for n in ("spectrum", "f0")]
    return np.stack([stream[:, HALF_STATES].reshape(-1, 3) for stream in local], axis=1)
