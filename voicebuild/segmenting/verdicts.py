"""Which segments were read as written, and an account of all the other speech and text."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from voicebuild.segmenting.cepstra import RATE
from voicebuild.segmenting.cutting import LEAST_PART_WORDS, LONGEST_SEGMENT, Segment
from voicebuild.segmenting.script import Script

# A misfit past so many times the corpus's median is a misreading. Somebody has matched cues to
# the audio already, so they get the benefit of more doubt.
_MISREAD, _MISREAD_IF_CUED = 3.5, 8.0
_LEAST_MEDIAN = 25.0  # Models fit a small corpus too well to show its usual misfit.
_MOST_CELL = 30_000  # Characters of unread text in one row, which a spreadsheet must hold.
_RETAKE_FRAMES = 120 * RATE  # Words that come again so soon are a correction.
_NOT_IN_TEXT = "speech that is not in the text"


class Verdict(NamedTuple):
    """A stretch of one of a script's recordings, in seconds, and the text that goes with it.

    Attributes:
        fault: Why it is left out; empty if it is kept.
        name: The id that its cue has, if any.
    """

    recording: int
    start: float
    end: float
    text: str
    fault: str = ""
    name: str = ""


def usual_misfit(segments: Iterable[Segment]) -> float:
    """The median of those that have words."""
    misfits = [segment.misfit for segment in segments if segment.words]
    return max(float(np.median(misfits or [0])), _LEAST_MEDIAN)


def misfit_limit(script: Script, usual: float) -> float:
    """The most that a segment of a script may misfit."""
    return usual * (_MISREAD_IF_CUED if script.cues else _MISREAD)


def judge(script: Script, found: Sequence[Sequence[Segment]], usual: float) -> list[Verdict]:
    """A verdict on each segment of each recording, and on each run of text that none has."""
    placed = [(number, segment) for number, own in enumerate(found) for segment in own]
    limit = misfit_limit(script, usual)
    verdicts = list(_unread(script, placed))
    takes: dict[tuple[int, int], int] = {}  # The start of a recording's next good take of a word.
    for number, segment in reversed(placed):
        words, fault = segment.words, _fault(segment, script, limit)
        following = min((takes.get((number, word), math.inf) for word in words), default=math.inf)
        is_retaken = following - segment.start < _RETAKE_FRAMES
        if is_retaken and not script.is_whole(words):  # A false start.
            words, fault = range(0), _NOT_IN_TEXT
        elif is_retaken and not fault:
            fault = "read again later"
        if not fault:
            takes |= {(number, word): segment.start for word in words}
        text = script.written(words.start, words.stop) if words else ""
        times = segment.start / RATE, segment.stop / RATE
        verdicts.append(Verdict(number, *times, text, fault, _cue_name(script, words)))
    return sorted(verdicts)


def _fault(segment: Segment, script: Script, limit: float) -> str:
    if not segment.words:
        return _NOT_IN_TEXT
    if segment.misfit > limit:
        return f"not read as written, near {script.words[segment.worst].text!r}"
    if not segment.is_clear:
        return "no pause parts it from other speech"
    if segment.breaks_off:
        return "the reading strays from the text in mid-phrase"
    if len(segment.words) < LEAST_PART_WORDS and not script.is_whole(segment.words):
        return "too short a part of its sentence"
    if segment.stop - segment.start > LONGEST_SEGMENT:
        return f"over {LONGEST_SEGMENT // RATE} s with no pause to cut at"
    return ""


def _cue_name(script: Script, words: range) -> str:
    if not (script.cues and words):
        return ""
    line = script.line_of(words.start)
    return script.cues[line].name if words == range(*script.starts[line : line + 2]) else ""


def _unread(script: Script, placed: Sequence[tuple[int, Segment]]) -> Iterator[Verdict]:
    """Each is put at the end of the text before it, or else at the start of the first recording."""
    unread = np.ones(len(script.words), np.int8)
    ends = {}
    for number, segment in placed:
        if segment.words:
            unread[segment.words] = 0
            ends[segment.words.stop] = number, segment.stop / RATE
    edges = np.flatnonzero(np.diff(unread, prepend=0, append=0))
    for first, stop in edges.reshape(-1, 2).tolist():
        number, time = ends.get(first, (0, 0.0))
        text, name = script.written(first, stop), _cue_name(script, range(first, stop))
        for part in textwrap.wrap(text, _MOST_CELL, break_on_hyphens=False):
            yield Verdict(number, time, time, part, "text that was not found in the audio", name)
