"""``benchmarks/safety.py`` makes more of these trials, with a real voice and with ``tune`` too."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.killing import kill_at_moments
from tests.voices import released_voice
from unitsel.store.bans import change_bans


@pytest.mark.parametrize("command", ["build", "ban", "upgrade"])
def test_a_killed_command_leaves_the_old_voice_or_the_new(
    voice_path, spoken_corpus, tmp_path, command
):
    is_upgrade = command == "upgrade"
    voice = released_voice(1, tmp_path) if is_upgrade else Path(shutil.copy(voice_path, tmp_path))
    change_bans(voice, [7], [])
    arguments = {
        "build": [spoken_corpus[0], "-o", voice, "--fresh", "--jobs", 1],
        "ban": [voice, "--unit", *range(1000)],
        "upgrade": [voice],
    }

    outcomes = kill_at_moments([command, *arguments[command]], voice, 2, np.random.default_rng(2))

    assert len(outcomes) == 2 and set(outcomes) <= {"old", "new"}
