from itertools import product

import numpy as np
import pytest

from voicebuild.evaluation.catalogue import MEASURES
from voicebuild.evaluation.statistics import estimate, holm, paired_tests
from voicebuild.evaluation.summaries import Observation, summarise


def test_interval_is_students():
    found = estimate([1, 2, 3, 4, 5])
    margin = 2.7764 * np.sqrt(2.5 / 5)  # From a table of t, at four degrees of freedom.
    assert (found.low, found.mean, found.high) == pytest.approx((3 - margin, 3, 3 + margin), 1e-4)
    assert estimate([7]).low is None


def test_weighted_interval_covers_the_true_rate_95_times_in_100():
    rng, covered = np.random.default_rng(0), []
    for _ in range(1000):
        words = rng.integers(2, 30, 50)
        found = estimate(rng.binomial(words, 0.2) / words, words)
        covered.append(found.low < 0.2 < found.high)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.02)


def test_holm_multiplies_by_rank_and_keeps_the_order():
    assert holm(np.array([0.04, 0.01, 0.03, 0.005])) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm(np.array([0.6, 0.7])).tolist() == [1, 1]


def test_wilcoxon_is_the_share_of_sign_patterns_as_extreme():
    differences = np.array([1, -2, 3, 4, -5, 6, 7, 8])  # Each is its own rank.
    extreme = [
        abs(np.abs(differences) @ s) >= differences.sum() for s in product([-1, 1], repeat=8)
    ]
    first = dict(zip("abcdefgh", differences, strict=True)) | {"tied": 0, "unpaired": 50}
    [test] = paired_tests({"x": first, "y": dict.fromkeys([*"hgfedcba", "tied"], 0)})
    assert (test.n, test.p) == (9, pytest.approx(np.mean(extreme)))


def test_a_system_beats_only_those_that_are_worse_after_correction():
    def beaten(key, sentences):
        offsets = {"low": 0, "same": 0, "high": 1}
        observations = [
            Observation(name, str(i), i + offset * (1 + i))
            for name, offset in offsets.items()
            for i in range(sentences)
        ]
        summary = summarise(MEASURES[key], observations)
        return [summary.beaten_by(name) for name in offsets]

    assert beaten("mcd", 7) == [["high"], ["high"], []]  # p = 3 * 2 / 2^7
    assert beaten("mcd", 6) == [[], [], []]  # p = 3 * 2 / 2^6
    assert beaten("run_length", 7) == [[], [], ["low", "same"]]


def test_word_errors_are_pooled_and_their_interval_stops_at_zero():
    observations = [Observation("x", "short", 100, 1), Observation("x", "long", 0, 9)]
    found = summarise(MEASURES["wer_sphinx"], observations).estimates["x"]
    assert (found.mean, found.low) == (pytest.approx(10), 0)


def test_a_listeners_many_ratings_count_as_one():
    observations = [
        Observation("x", who, value) for who, value in zip("aaab", [1, 1, 4, 4], strict=True)
    ]
    found = summarise(MEASURES["mcd"], observations).estimates["x"]
    assert (found.n, found.mean, found.median) == (2, 2.5, 2.5)
