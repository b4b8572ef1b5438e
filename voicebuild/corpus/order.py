"""Recordings that are out of step with their prompts, because one was skipped or read twice.

A long text takes long to say. So lengths alone show where a run of files has slipped, in any
language and before there is an aligner, which would be trained on the wrong texts. The aligner
then has the last word on each recording.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.selection.viterbi import viterbi
from voicebuild.corpus.advice import Advice
from voicebuild.corpus.records import Recording

OFFSETS = (0, 1, -1, 2, -2, 3, -3)
"""How many prompts after its own a recording's true text is sought, the likeliest first."""

_LEAST_SPREAD = 0.08  # Of the logarithm of a recording's length, about what its text predicts.
# Costs, as negative log-probabilities.
_OUTLIER, _NO_PROMPT, _OUT_OF_STEP, _SLIP = 4.5, 1.0, 0.2, 12.0
_MOST_RUNS = 5
_DOUBTED = 3  # Recordings on each side of a slip.


class Script:
    """A corpus's prompts in the order in which they were read: by name, and t2 before t10."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        self.recordings = sorted(recordings, key=lambda recording: _numbered(recording.name))
        self._places = {recording.name: n for n, recording in enumerate(self.recordings)}

    def place(self, recording: Recording) -> int:
        """A recording's index in ``recordings``."""
        return self._places[recording.name]

    def shifted(self, recording: Recording, offset: int) -> Recording | None:
        """A recording with the text that was listed ``offset`` places after its own, if any was."""
        if not 0 <= (place := self.place(recording) + offset) < len(self.recordings):
            return None
        return replace(recording, text=self.recordings[place].text, prompt_offset=offset)


def likeliest_offsets(heard: Floats, expected: Floats) -> Ints:
    """Each recording's offset, by a Viterbi search in which a change of offset is costly.

    Args:
        heard: (recordings,) seconds of speech, in the script's order; NaN where unknown.
        expected: Likewise, the seconds that each prompt should take.
    """
    reach = max(OFFSETS)
    padded = np.pad(expected, reach, constant_values=np.nan)
    errors = np.log(heard[:, None] / padded[np.arange(len(heard))[:, None] + reach + OFFSETS])
    known = (np.abs(column[np.isfinite(column)]) for column in errors.T)
    spread = min((1.4826 * np.median(own) for own in known if len(own)), default=0)
    costs = np.minimum(0.5 * (errors / max(spread, _LEAST_SPREAD)) ** 2, _OUTLIER)
    costs = np.nan_to_num(costs, nan=_NO_PROMPT)
    costs[:, 1:] += _OUT_OF_STEP
    costs[0, 1:] += _SLIP
    slips = _SLIP * (1 - np.eye(len(OFFSETS)))
    path = viterbi(costs, (slips.copy() for _ in heard[1:]))
    return np.take(OFFSETS, path)


def near_slips(recordings: Sequence[Recording]) -> set[str]:
    """The names of those beside a change of offset, which lengths alone may have misplaced."""
    ordered = Script(recordings).recordings
    changes = (
        n for n, (a, b) in enumerate(pairwise(ordered), 1) if a.prompt_offset != b.prompt_offset
    )
    return {own.name for n in changes for own in ordered[max(n - _DOUBTED, 0) : n + _DOUBTED]}


def describe_slips(used: Sequence[Recording]) -> Iterator[Advice]:
    """Say which of the recordings that are used have another prompt's text."""
    ordered = Script(used).recordings
    runs = [list(run) for offset, run in groupby(ordered, lambda r: r.prompt_offset) if offset]
    if not runs:
        return
    told = [_describe_run(run, to_the_end=run[-1] is ordered[-1]) for run in runs[:_MOST_RUNS]]
    told += [f"likewise in {len(runs) - _MOST_RUNS} more places"] * (len(runs) > _MOST_RUNS)
    names = tuple(recording.name for run in runs for recording in run)
    message = (
        f"out of step: {'; '.join(told)}. Each is given the prompt that it seems to say, and "
        "the corpus itself is not changed"
    )
    yield Advice("order", message, len(names), "recordings", names)


def _describe_run(run: Sequence[Recording], *, to_the_end: bool) -> str:
    first, offset = run[0].name, run[0].prompt_offset
    distance = ("one prompt", "two prompts", "three prompts")[abs(offset) - 1]
    slip = f"{distance} {'ahead' if offset > 0 else 'behind'}"
    if len(run) == 1:
        return f"{first} is {slip}"
    return f"from {first}{'' if to_the_end else f' to {run[-1].name}'} the files are {slip}"


def _numbered(name: str) -> list[tuple[int, str]]:
    """A key that sorts runs of digits by their value."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(p.lstrip("0")), p.lstrip("0")) if n % 2 else (0, p) for n, p in enumerate(parts)]
