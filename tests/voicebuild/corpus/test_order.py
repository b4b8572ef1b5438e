from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from voicebuild.corpus.order import Script, describe_slips, likeliest_offsets
from voicebuild.corpus.records import Recording


def recordings(*names):
    return [Recording(name, Path(name), f"text of {name}", 1.0, 16000) for name in names]


def lengths(offsets, seed):
    rng = np.random.default_rng(seed)
    expected = rng.uniform(1.5, 5, len(offsets) + 3)
    heard = expected[np.arange(len(offsets)) + offsets] * rng.lognormal(0, 0.1, len(offsets))
    return heard, expected[: len(offsets)]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("runs", [[0, 0, 0], [0, 1, 1], [0, -2, -2], [0, 1, 0], [2, 2, 3]])
def test_slips_are_found_from_lengths_to_within_a_few_files(runs, seed):
    offsets = np.repeat(runs, 40)
    wrong = np.count_nonzero(likeliest_offsets(*lengths(offsets, seed)) != offsets)
    assert wrong <= (6 if any(runs) else 0)


def test_lengths_that_fit_nothing_move_nothing():
    heard, expected = lengths(np.zeros(200, int), 0)
    assert not likeliest_offsets(np.random.default_rng(0).permutation(heard), expected).any()


def test_a_script_is_in_the_order_of_its_numbers_and_ends():
    ten, two, one = own = recordings("t10", "t2", "t1")
    script = Script(own)
    assert script.shifted(two, 1) == replace(two, text=ten.text, prompt_offset=1)
    assert script.shifted(ten, 1) is None and script.shifted(one, -1) is None


def test_slips_are_told_in_words():
    own = recordings(*(f"t{n}" for n in range(1, 9)))
    offsets = [0, -1, 0, 2, 2, 0, 1, 1]
    [advice] = describe_slips(
        [replace(r, prompt_offset=n) for r, n in zip(own, offsets, strict=True)]
    )
    assert (
        "t2 is one prompt behind; from t4 to t5 the files are two prompts ahead; "
        "from t7 the files are one prompt ahead." in advice.message
    )
    assert advice.recordings == ("t2", "t4", "t5", "t7", "t8")
    assert not list(describe_slips(own))
