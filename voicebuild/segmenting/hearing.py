"""A rough phone decoding of speech in any language, as odds that can be sought in a text.

The first models are the English prior's, made into monophones. Starting one language from another's
models is the cross-language bootstrapping of Schultz and Waibel, "Language-Independent and
Language-Adaptive Acoustic Modeling for Speech Recognition" (2001).
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_opening
from scipy.special import softmax

from unitsel.arrays import Floats, Ints
from unitsel.models.streams import SELECTION_CEPSTRA
from unitsel.text.contexts import ABSENT
from voicebuild.alignment.aligner import STATES, Monophones
from voicebuild.alignment.decoder import decode_scores
from voicebuild.alignment.network import Network
from voicebuild.dsp.speech import is_loud
from voicebuild.prior.file import ENGLISH_PRIOR, read_prior
from voicebuild.segmenting.sketch import PHONES
from voicebuild.training.gmm import Mixtures
from voicebuild.training.moments import moments_of

TYING = Monophones({phone: number for number, phone in enumerate(PHONES)})

_UNIGRAM_WEIGHT, _PHONE_COST = 3.0, 1.0  # With these, about as many phones are heard as are said.
_BEAM = 30.0  # Every phone can follow every other, so a narrow one loses nothing.
_LEAST_PAUSE = 10  # Frames. A shorter silence is a stop's closure.
_WORST = -20.0  # A frame's score, so that a click cannot outweigh the rest of a phone.
_ACOUSTIC_SCALE = 0.2  # The models are of other voices, and far too sure of themselves.
_DOUBT = 0.1  # The chance that a sound tells nothing of the phone.
_BIAS = 0.1  # Nats off each sound's odds, so that an alignment ends where the match does.


class Sounds(NamedTuple):
    """Phones and pauses as they were heard.

    Attributes:
        starts, stops: (sounds,) frames.
        odds: (sounds, phones) the log odds that each is each of ``PHONES``.
    """

    starts: Ints
    stops: Ints
    odds: Floats


def seed_moments(frames: Floats) -> Floats:
    """The moments of one frame in each state of ``TYING``, at the scale of some observed frames."""
    prior = read_prior(ENGLISH_PRIOR)
    contexts = [(left, phone, right) for phone in PHONES for left, right in pairwise(PHONES)]
    tied = prior.tying.tie(contexts).reshape(len(PHONES), -1, STATES)
    loud = is_loud(frames)
    scale = np.tile(frames[loud, :SELECTION_CEPSTRA].std(axis=0), 3)
    mixtures = prior.mixtures
    scaled = Mixtures(mixtures.weight, scale * mixtures.mean, scale**2 * mixtures.variance)
    moments = scaled.moments().sum(axis=1)[tied].mean(axis=1)
    moments[0] = moments_of(frames[~loud]).mean(axis=0)  # No room is like the prior's.
    return moments.reshape(len(PHONES) * STATES, 1, -1)


def hear_phones(models: Mixtures, unigram: Floats, frames: Floats) -> Sounds:
    """Decode with a loop of phones, and score each stretch as every phone."""
    scores = models.scores(frames)
    tied = np.arange(STATES * len(PHONES)).reshape(-1, STATES)
    path = decode_scores(_phone_loop(unigram), tied, scores, _BEAM)
    assert path is not None
    edges = np.flatnonzero(np.diff(path, prepend=-1))
    relative = np.maximum(scores - scores.max(axis=1, keepdims=True), _WORST)
    by_state = np.add.reduceat(relative, edges)
    totals = np.sum([by_state[state::STATES, state::STATES] for state in range(STATES)], axis=0)
    starts, stops = edges[::STATES], np.append(edges[STATES::STATES], len(path))

    is_speech = path[starts] >= STATES
    kept = is_speech | (stops - starts >= _LEAST_PAUSE)
    means = totals[kept] / (stops - starts)[kept, None]
    posteriors = softmax(_ACOUSTIC_SCALE * means + np.log(unigram), axis=1)
    return Sounds(starts[kept], stops[kept], _odds(posteriors / unigram) - _BIAS)


def hear_rhythm(pace: float, frames: Floats) -> Sounds:
    """With no models, hear only the pauses, and between them a phone every ``pace`` frames."""
    silent = binary_opening(~is_loud(frames), np.ones(_LEAST_PAUSE))
    changes = [0, *(1 + np.flatnonzero(np.diff(silent))), len(frames)]
    edges: list[float] = []
    for start, stop in pairwise(changes):
        count = 1 if silent[start] else max(round((stop - start) / pace), 1)
        edges += list(np.linspace(start, stop, count, endpoint=False))
    starts = np.array(edges, int)
    is_same_kind = silent[starts, None] == (np.arange(len(PHONES)) == 0)
    return Sounds(starts, np.append(starts[1:], len(frames)), _odds(is_same_kind))


def _odds(ratios: Floats) -> Floats:
    """Against each phone's mean, so that one which suits every sound draws nothing to it."""
    doubted = _DOUBT + (1 - _DOUBT) * ratios
    return np.log(doubted / doubted.mean(axis=0))


def _phone_loop(unigram: Floats) -> Network:
    """Any phone may follow any other."""
    nodes = np.arange(len(PHONES))
    return Network(
        [(ABSENT, phone, ABSENT) for phone in PHONES],
        np.zeros((len(nodes), 2), int),
        _UNIGRAM_WEIGHT * np.log(unigram / unigram.max()) - _PHONE_COST,
        len(nodes) * np.arange(len(nodes) + 1),
        np.tile(nodes, len(nodes)),
        nodes,
        nodes,
    )
