"""Following a take through its prompt, with the prior's aligner.

The aligner needs no training, so it serves from the first take. The takes that are kept adapt it,
by the MLLR and MAP of a build, so that it comes to know the speaker's accent and room.

A frame's misfit is the log-likelihood of the best state of all, less that of the state to which it
is aligned. The alignment may stop after any phone, and what it gains by that is the evidence that
the end of the prompt is missing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.models.network import Layer
from unitsel.text.utterance import Word
from voicebuild.alignment.aligner import STATES, Aligner, observe
from voicebuild.alignment.network import Network, build_network
from voicebuild.analysis.features import Features
from voicebuild.dsp.speech import is_loud
from voicebuild.prior.aligning import adapted_mixtures
from voicebuild.prior.file import Prior
from voicebuild.training.moments import SUMS


@dataclass(frozen=True, eq=False)
class Reading:
    """A take as far as it follows its prompt.

    Attributes:
        states: (frames,) the aligner's mixture for each.
        misfits: For each frame that is loud or is in a word.
        words: For the same frames, the number of the word that is or was last being said.
        shortfall: The log-likelihood that is gained by leaving the prompt unfinished.
    """

    features: Features
    states: Ints
    misfits: Floats
    words: Ints
    shortfall: float


def follow(
    prior: Prior, earlier: Sequence[Reading], features: Features, words: Sequence[Word]
) -> Reading:
    """Align a take to its words, given the same speaker's earlier takes."""
    network = build_network(words)
    aligner = _adapted(prior, earlier, features, network)
    frames = aligner.observe(features)
    path, whole = aligner.align(_open_ended(network), frames), aligner.align(network, frames)
    assert path is not None  # A take is longer than one phone.
    if whole and whole.log_likelihood > path.log_likelihood:  # The beam has lost the best path.
        path = whole
    scores = aligner.mixtures.scores(frames)
    misfits = scores.max(axis=1) - scores[np.arange(len(frames)), path.mixtures]
    word, pronunciation = network.places[path.nodes].T
    counts = (pronunciation >= 0) | is_loud(frames)
    shortfall = path.log_likelihood - whole.log_likelihood if whole else np.inf
    return Reading(features, path.mixtures, misfits[counts], word[counts].clip(0), shortfall)


def _adapted(
    prior: Prior, earlier: Sequence[Reading], features: Features, network: Network
) -> Aligner:
    """The prior's aligner, which knows the earlier takes and the silence of this one."""
    spectra = [features.spectrum, *(reading.features.spectrum for reading in earlier)]
    speech = np.concatenate([spectrum[is_loud(spectrum)] for spectrum in spectra])
    scale = 1 / np.sqrt(speech.var(axis=0) + 1e-8)
    view = Layer(np.diag(scale), -speech.mean(axis=0) * scale)

    mixtures = prior.mixtures
    moments = np.zeros((*mixtures.weight.shape, SUMS + 2 * mixtures.mean.shape[2]))
    for reading in earlier:
        mixtures.accumulate(observe(reading.features, view=view), reading.states, moments)
    frames, pause = observe(features, view=view), prior.tying.tie(network.triphones[:1])[0]
    quiet = frames[~is_loud(frames)]
    mixtures.accumulate(quiet, pause[np.arange(len(quiet)) % STATES], moments)
    return Aligner(prior.tying, adapted_mixtures(mixtures, moments), view=view)


def _open_ended(network: Network) -> Network:
    """The network with a way from every phone to the end, and to the last pause."""
    last = len(network.triphones) - 1
    phones = np.flatnonzero(network.places[:, 1] >= 0)
    rows = np.split(network.successors, network.starts[1:-1])
    for node in phones:
        rows[node] = np.union1d(rows[node], [last])
    starts = np.cumsum([0, *map(len, rows)])
    exits = np.append(phones, last)
    return replace(network, starts=starts, successors=np.concatenate(rows), exits=exits)
