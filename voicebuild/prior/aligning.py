"""Adapting the prior's aligner to a speaker, in place of a flat start.

The speaker's cepstra are brought to the prior's bandwidth, mean and variance. Viterbi alignment
then alternates with adaptation: one maximum-likelihood linear regression (MLLR) of all the means,
and then maximum a posteriori (MAP) estimation, by which a state with many frames forgets the prior.
See Gauvain and Lee, "Maximum a Posteriori Estimation for Multivariate Gaussian Mixture Observations
of Markov Chains" (1994).
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from unitsel.arrays import Floats
from unitsel.models.network import Layer
from unitsel.models.streams import SELECTION_CEPSTRA
from unitsel.parametric.cepstrum import mel_alpha
from unitsel.text.contexts import ABSENT
from unitsel.text.utterance import PAUSE
from voicebuild.alignment.aligner import STATES, Aligner
from voicebuild.alignment.flat_start import (
    Example,
    TrainedAligner,
    Transcribed,
    reestimate,
    shards_of,
)
from voicebuild.analysis.features import AnalysisSettings, Features
from voicebuild.analysis.narrowing import narrowing
from voicebuild.analysis.stage import Analysed
from voicebuild.dsp.speech import is_loud
from voicebuild.execution.workers import Workers
from voicebuild.prior.file import SAMPLE_RATE, Prior
from voicebuild.prior.regression import shrunken_regression
from voicebuild.training.gmm import Mixtures
from voicebuild.training.moments import COUNT, SUMS, mean_and_variance, moments_of

_PASSES = 4
_PRIOR_FRAMES = 40.0  # What the prior's mixture counts for in each state.
_REGRESSION_FRAMES = 500.0  # What the identity counts for in MLLR.


def adapted_aligner(
    prior: Prior,
    settings: AnalysisSettings,
    workers: Workers,
    sample: Sequence[Transcribed],
) -> TrainedAligner:
    """An aligner for the speaker of ``sample``."""
    aligner = unadapted_aligner(prior, settings, sample)
    examples = [Example.of(item, aligner.view) for item in sample]
    estimate = partial(adapted_mixtures, prior.mixtures)
    aligner, _ = reestimate(aligner, shards_of(examples), _PASSES, workers, estimate)
    return TrainedAligner(aligner, aligner.mixtures, prior.classes)


def unadapted_aligner(
    prior: Prior, settings: AnalysisSettings, sample: Sequence[Transcribed]
) -> Aligner:
    """The prior's aligner with the speaker's scale and silence. It owes nothing to the texts."""
    view = standard_view((item.source for item in sample), settings.cepstra, settings.sample_rate)
    aligner = Aligner(prior.tying, prior.mixtures, view=view)
    examples = [Example.of(item, view) for item in sample]
    return replace(aligner, mixtures=_map(prior.mixtures, _silence(aligner, examples)))


def standard_view(sources: Iterable[Analysed], cepstra: int, sample_rate: int) -> Layer:
    """The map from a speaker's cepstra to the prior's, in which speech has standard units."""
    matrix = narrowing(cepstra, sample_rate, mel_alpha(sample_rate), SELECTION_CEPSTRA, SAMPLE_RATE)
    spectra = (Features.load(source.features).spectrum @ matrix for source in sources)
    moments = np.sum([moments_of(own[is_loud(own)]).sum(axis=0) for own in spectra], axis=0)
    mean, variance = mean_and_variance(moments)
    deviation = np.sqrt(variance + 1e-8)
    return Layer((matrix / deviation).astype(np.float32), (-mean / deviation).astype(np.float32))


def adapted_mixtures(prior: Mixtures, moments: Floats) -> Mixtures:
    """MLLR and then MAP, from the speaker's (states, components, width) moments."""
    size = prior.mean.shape[2]
    before, own = prior.mean.reshape(-1, size), mean_and_variance(moments)[0].reshape(-1, size)
    frames = moments[..., COUNT].ravel()
    transform = shrunken_regression(before, own, frames, np.eye(size), _REGRESSION_FRAMES)
    return _map(replace(prior, mean=transform(prior.mean)), moments)


def _map(prior: Mixtures, moments: Floats) -> Mixtures:
    """With a conjugate prior, MAP estimation adds the prior's moments to the data's."""
    return Mixtures.estimate(moments + _PRIOR_FRAMES * prior.moments())


def _silence(aligner: Aligner, examples: Sequence[Example]) -> Floats:
    """Moments in which the quiet frames are the pause's. No room is like the prior's."""
    moments = np.zeros((*aligner.mixtures.weight.shape, SUMS + 2 * aligner.mixtures.mean.shape[2]))
    pause = aligner.tying.tie([(ABSENT, PAUSE, ABSENT)])[0]
    for example in examples:
        frames = example.frames()
        quiet = frames[~is_loud(frames)]
        aligner.mixtures.accumulate(quiet, pause[np.arange(len(quiet)) % STATES], moments)
    return moments
