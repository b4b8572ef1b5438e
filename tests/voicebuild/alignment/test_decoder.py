from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from unitsel.text.utterance import Syllable, Word
from voicebuild.alignment.decoder import decode, decode_scores
from voicebuild.alignment.network import Network, build_network
from voicebuild.training.gmm import Mixtures


def word(*variants):
    return Word(variants[0], tuple((Syllable(tuple(v), v[0]),) for v in variants))


def node_paths(network):
    stack = [[node] for node in network.entries]
    while stack:
        path = stack.pop()
        if path[-1] in network.exits:
            yield path
        following = network.successors[network.starts[path[-1]] : network.starts[path[-1] + 1]]
        stack += [[*path, node] for node in following]


def test_the_network_holds_each_reading_once_with_true_neighbours():
    network = build_network([word("ab", "c"), word("d", "ef")])
    readings = []
    for path in node_paths(network):
        names = ["pau", *(network.triphones[node][1] for node in path), "pau"]
        for at, node in enumerate(path):
            assert names[at + 1] == "pau" or network.triphones[node] == tuple(names[at : at + 3])
        readings.append("".join(names[1:-1]).replace("pau", "_"))
    pause = ("", "_")
    expected = [
        p + a + q + b + r
        for p in pause
        for a in ("ab", "c")
        for q in pause
        for b in ("d", "ef")
        for r in pause
    ]
    assert sorted(readings) == sorted(expected)


def state_paths(states, frames):
    if len(states) == 1:
        yield states * frames
        return
    for length in range(1, frames - len(states) + 2):
        for rest in state_paths(states[1:], frames - length):
            yield states[:1] * length + rest


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_best_of_all_paths(seed):
    rng = np.random.default_rng(seed)
    network = build_network([word("ab", "c"), word("d")])
    tied = rng.integers(6, size=(len(network.triphones), 2))
    mixtures = Mixtures(
        np.ones((6, 1)), 2 * rng.normal(size=(6, 1, 2)), rng.uniform(0.5, 2, (6, 1, 2))
    )
    frames = 2 * rng.normal(size=(9, 2)).astype(np.float32)
    density = norm.logpdf(
        frames[:, None], mixtures.mean[:, 0], np.sqrt(mixtures.variance[:, 0])
    ).sum(2)

    def score(path):
        priors = network.log_priors[np.unique(np.array(path) // 2)].sum()
        return priors + density[np.arange(9), tied.ravel()[path]].sum()

    best = max(
        score(path)
        for nodes in node_paths(network)
        for path in state_paths([2 * node + state for node in nodes for state in (0, 1)], 9)
    )
    path, found = decode(network, tied, mixtures, frames)

    assert found == pytest.approx(best, abs=1e-3)
    assert score(path) == pytest.approx(best, abs=1e-3)
    assert decode(network, tied, mixtures, frames[:3]) is None


def test_a_network_may_have_loops_and_times():
    """Two nodes that sound alike may each follow either, but the second is due from frame 6."""
    nodes, spans = np.arange(2), np.array([[0.0, 0.0], [6.0, 6.0]])
    arcs = np.array([0, 2, 4]), np.tile(nodes, 2), nodes[:1], nodes
    network = Network([], np.zeros((2, 2)), np.full(2, -1.0), *arcs, spans)
    scores = -9.0 * (np.array([0, 0, 1, 1, 1, 1, 0, 1, 1])[:, None] != nodes).astype(np.float32)
    path = decode_scores(network, np.tile(nodes, (2, 1)), scores, 50.0)
    assert path.tolist() == [0, 0, 1, 1, 1, 1, 2, 3, 3]
    assert (
        decode_scores(replace(network, spans=spans[::-1]), np.tile(nodes, (2, 1)), scores, 50.0)[6]
        == 0
    )
