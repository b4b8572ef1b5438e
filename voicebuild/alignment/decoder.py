"""Viterbi beam search, by token passing, through any network of left-to-right HMMs.

See Young, Russell and Thornton, "Token Passing: a Simple Conceptual Model for Connected Speech
Recognition Systems" (1989). A token is a state at a frame, with the token that it came from. Only
those in the beam are kept, so the cost grows with a recording's length and not with its square.
"""

import numba
import numpy as np

from unitsel.arrays import Floats, Ints
from voicebuild.alignment.network import Network
from voicebuild.training.gmm import Mixtures, component_score

_BEAM = 120.0  # Nats.
_WIDENINGS = (1, 10, 1e7)  # A wider beam is tried if a narrower loses every complete path.
_MOST_TOKENS = 50_000_000  # The beam narrows so that a search needs under half a gigabyte.
_NO_MIXTURES = Mixtures(np.ones((0, 1)), np.ones((0, 1, 1)), np.ones((0, 1, 1)))


def decode(
    network: Network, tied: Ints, mixtures: Mixtures, frames: Floats
) -> tuple[Ints, float] | None:
    """The best path and its log-likelihood, or None if the frames do not fit the network.

    Args:
        tied: (nodes, states in a node) the mixture of each state. A frame is scored by the best
            component, and only for the states in the beam.

    Returns:
        For each frame, an index into the flattened ``tied``.
    """
    return _decode(network, tied, mixtures, frames, _BEAM)


def decode_scores(network: Network, tied: Ints, scores: Floats, beam: float) -> Ints | None:
    """As ``decode``, for log-likelihoods (frames, mixtures) that are known already."""
    found = _decode(network, tied, _NO_MIXTURES, scores, beam)
    return None if found is None else found[0]


def _decode(
    network: Network, tied: Ints, mixtures: Mixtures, frames: Floats, beam: float
) -> tuple[Ints, float] | None:
    size = tied.shape[1]
    is_final = np.zeros(tied.size, bool)
    is_final[size * network.exits + size - 1] = True
    spans = np.zeros((0, 2)) if network.spans is None else network.spans
    emitting = frames, tied.astype(np.int64), *mixtures.packed
    arcs = network.starts, network.successors, network.log_priors, spans
    for factor in _WIDENINGS if len(frames) else ():
        path, score = _search(*emitting, *arcs, network.entries, is_final, factor * beam)
        if score > -np.inf:
            return path, score
    return None


@numba.njit(cache=True)
def _search(
    frames: Floats,
    tied: Ints,
    constant: Floats,
    mean: Floats,
    scale: Floats,
    starts: Ints,
    successors: Ints,
    priors: Floats,
    spans: Floats,
    entries: Ints,
    is_final: Ints,
    beam: float,
) -> tuple[Ints, float]:
    """With no mixtures, ``frames`` are the mixtures' scores."""
    size, mixture_of, most_active = tied.shape[1], tied.ravel(), _MOST_TOKENS // len(frames)
    emissions, scored_at = np.zeros(len(constant)), np.full(len(constant), -1)
    # The states that a frame reaches, and by state, the best score and token that arrive there.
    reached, count = np.empty(tied.size, np.int32), len(entries)
    arriving, origins = np.full(tied.size, -np.inf), np.full(tied.size, -1, np.int32)
    for n, node in enumerate(entries):
        reached[n], arriving[size * node] = size * node, priors[node]
    # Room for the most that there can be. Only the pages that are used take memory.
    tokens, used = np.empty((min(tied.size, most_active) * len(frames) + tied.size, 2), np.int32), 0
    scores = np.empty(tied.size)

    for t in range(len(frames)):
        best = -np.inf
        for n in range(count):
            m = mixture_of[reached[n]]
            if len(constant) and scored_at[m] != t:
                scored_at[m], emissions[m] = t, -np.inf
                for c in range(constant.shape[1]):
                    score = component_score(frames[t], constant[m, c], mean[m, c], scale[m, c])
                    emissions[m] = max(emissions[m], score)
            scores[n] = arriving[reached[n]] + (emissions[m] if len(constant) else frames[t, m])
            arriving[reached[n]], best = -np.inf, max(best, scores[n])

        is_last, first = t == len(frames) - 1, used
        threshold = _threshold(scores[:count], best, beam, most_active)
        for n in range(count):
            if is_last or (scores[n] >= threshold and used - first < most_active):
                tokens[used, 0], tokens[used, 1] = reached[n], origins[reached[n]]
                scores[used - first], used = scores[n], used + 1
        graph = size, starts, successors, priors, spans
        count = _pass_on(tokens, first, used, scores, t + 1, *graph, reached, arriving, origins)

    path, token, final = np.zeros(len(frames), np.int64), 0, -np.inf
    for n in range(used - first):
        if is_final[tokens[first + n, 0]] and scores[n] > final:
            token, final = first + n, scores[n]
    for t in range(len(frames) - 1 if final > -np.inf else -1, -1, -1):
        path[t], token = tokens[token, 0], tokens[token, 1]
    return path, final


@numba.njit(cache=True)
def _threshold(scores: Floats, best: float, beam: float, most: int) -> float:
    """The least score that stays. The beam narrows until it holds no more than ``most``."""
    while len(scores) > most and beam > 1:
        inside = 0
        for score in scores:
            inside += score >= best - beam
        if inside <= most:
            break
        beam *= 0.75
    return best - beam


@numba.njit(cache=True)
def _pass_on(
    tokens: Ints,
    first: int,
    stop: int,
    scores: Floats,
    frame: int,
    size: int,
    starts: Ints,
    successors: Ints,
    priors: Floats,
    spans: Floats,
    reached: Ints,
    arriving: Floats,
    origins: Ints,
) -> int:
    """Offer each token to the states after its own, and then to its own; count those reached."""
    count = 0
    for token in range(first, stop):
        state, score = tokens[token, 0], scores[token - first]
        node = state // size
        leaves_node = state == size * node + size - 1
        for link in range(starts[node], starts[node + 1]) if leaves_node else range(1):
            to, offered = state + 1, score
            if leaves_node:
                to, offered = size * successors[link], score + priors[successors[link]]
                if len(spans):
                    earliest, latest = spans[successors[link], 0], spans[successors[link], 1]
                    offered -= max(earliest - frame, frame - latest, 0)
            if offered > arriving[to]:
                if arriving[to] == -np.inf:
                    reached[count], count = to, count + 1
                arriving[to], origins[to] = offered, token
    for token in range(first, stop):
        state, score = tokens[token, 0], scores[token - first]
        if score > arriving[state]:
            if arriving[state] == -np.inf:
                reached[count], count = state, count + 1
            arriving[state], origins[state] = score, token
    return count
