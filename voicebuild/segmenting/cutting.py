"""From the words found in a recording to segments that start and end in pauses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise, starmap
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from unitsel.arrays import Bools, Floats, Ints
from unitsel.text.utterance import Boundary
from voicebuild.segmenting.cepstra import RATE, is_vocalic
from voicebuild.segmenting.script import INSEPARABLE, Script
from voicebuild.segmenting.spotting import FILLER, SILENCE, Track

LONGEST_SEGMENT = 60 * RATE
LEAST_PART_WORDS = 6  # Fewer words of a sentence may fit by chance, and have no tune of their own.

_SHORTEST_PAUSE, _SHORTEST_INNER_PAUSE = 5, 15  # Frames: between sentences, and within one.
_ASTRAY = -2  # In place of a boundary, where the speech does not go on in the text.
_MARGIN = 25  # About this many frames of silence stay at each end, if there is room.
_USUAL_SEGMENT = 15 * RATE  # A longer one is divided, if it has a pause.
_CUE_SLACK = 40  # Frames by which a cue's end may move, with no models to go by.
_VOWEL_FRAMES = 4  # Filler with fewer is a breath or a click.


@dataclass(frozen=True, slots=True)
class Segment:
    """Frames of a recording, with the words of the script that were found in them.

    Attributes:
        words: Empty for speech that is not in the script.
        is_clear: Whether a pause parts it from other speech at both ends.
        misfit: The most by which any run of its frames fits worse than the filler would.
        worst: The word in the middle of that run.
        breaks_off: Whether the speech leaves or joins the text where that has no punctuation. Then
            a short word at that end is as likely to be a breath, or some other word.
    """

    start: int
    stop: int
    words: range
    is_clear: bool = True
    misfit: float = 0.0
    worst: int = 0
    breaks_off: bool = False

    @property
    def is_text(self) -> bool:
        """Whether it has words that did not fit by chance."""
        return len(self.words) >= (LEAST_PART_WORDS if self.breaks_off else 1)

    def is_good(self, limit: float) -> bool:
        """Whether it was read as written, and can be cut out cleanly."""
        return bool(self.words) and self.is_clear and not self.breaks_off and self.misfit <= limit


class _Runs(NamedTuple):
    """Runs of frames, each of one word or of filler. Silence lies between them.

    ``pauses`` are the frames before each run and after the last, which may be none.
    """

    labels: Ints
    starts: Ints
    stops: Ints
    pauses: Ints


def cut(track: Track, cepstra: Floats, breaks: Ints, limit: float) -> list[Segment]:
    """All the speech in a recording, in order.

    Args:
        breaks: The script's.
        limit: A phrase with more misfit than this is parted from the rest of its sentence.
    """
    runs = _speech(track.words, is_vocalic(cepstra))
    if not len(runs.labels):
        return []
    cutter = _Cutter(runs, breaks, _strengths(runs.labels, breaks), track.excesses, _level(cepstra))
    parts = (part for piece in cutter.sentences() for part in cutter.sorted_out(piece, limit))
    segments = (cutter.segment(piece) for part in parts for piece in cutter.divided(part))
    return list(_without_chance_words(segments))


def _without_chance_words(segments: Iterable[Segment]) -> Iterator[Segment]:
    """A few words with no place in the text to start or end at are part of the speech around."""
    for is_text, group in groupby(segments, lambda each: each.is_text):
        alike = list(group)
        yield from alike if is_text else [Segment(alike[0].start, alike[-1].stop, range(0))]


@dataclass(frozen=True, eq=False)
class _Cutter:
    """Its pieces are ranges of runs.

    Attributes:
        strengths: (runs + 1,) the boundary in the text before each run, and after the last.
    """

    runs: _Runs
    breaks: Ints
    strengths: Ints
    excesses: Floats
    level: Floats

    def sentences(self) -> Iterator[range]:
        """Part the runs where the reader leaves the text, and at pauses between sentences."""
        is_paused = self.runs.pauses >= _SHORTEST_PAUSE
        parts = (self.strengths == _ASTRAY) | ((self.strengths >= Boundary.SENTENCE) & is_paused)
        return starmap(range, pairwise(np.flatnonzero(parts).tolist()))

    def sorted_out(self, piece: range, limit: float) -> Iterator[range]:
        """Part the good phrases from the bad, at punctuation if possible."""
        pauses = self._pauses_in(piece)
        cuts = [run for run in pauses if self.strengths[run] > Boundary.NONE] or pauses
        phrases = starmap(range, pairwise([piece.start, *cuts, piece.stop]))
        for _, group in groupby(phrases, lambda phrase: self.segment(phrase).is_good(limit)):
            alike = list(group)
            yield range(alike[0].start, alike[-1].stop)

    def divided(self, whole: range) -> Iterator[range]:
        """Divide a long piece at the pause with the strongest punctuation, and so its parts."""
        pending = [whole]
        while pending:
            piece = pending.pop()
            merits = [(self.strengths[n], self.runs.pauses[n], n) for n in self._pauses_in(piece)]
            if merits and self.runs.stops[piece[-1]] - self.runs.starts[piece[0]] > _USUAL_SEGMENT:
                *_, run = max(merits)
                pending += [range(run, piece.stop), range(piece.start, run)]
            else:
                yield piece

    def segment(self, piece: range) -> Segment:
        """A piece with its share of the pauses around it."""
        labels, starts, stops, pauses = self.runs
        start, stop = int(starts[piece[0]]), int(stops[piece[-1]])
        if labels[piece[0]] == FILLER:
            return Segment(start, stop, range(0))
        before, after = pauses[piece.start], pauses[piece.stop]
        first, last = labels[piece[0]], labels[piece[-1]]
        strays = self.strengths[[piece.start, piece.stop]] == _ASTRAY
        is_marked = self.breaks[[first - 1, last]] > Boundary.NONE
        misfit, frame = worst_run(self.excesses[start:stop])
        return Segment(
            _cuts_in_pause(self.level, start - before, start)[1],
            _cuts_in_pause(self.level, stop, stop + after)[0],
            range(first, last + 1),
            breaks_off=bool(np.any(strays & ~is_marked)),
            is_clear=bool(min(before, after) >= _SHORTEST_PAUSE),
            misfit=misfit,
            worst=int(labels[np.searchsorted(stops, start + frame)]),
        )

    def _pauses_in(self, piece: range) -> list[int]:
        """The runs before which it could be cut."""
        inner = np.arange(piece.start + 1, piece.stop)
        is_long = self.runs.pauses[inner] >= _SHORTEST_INNER_PAUSE
        return inner[is_long & (self.strengths[inner] != INSEPARABLE)].tolist()


def cut_at_cues(script: Script, cepstra: Floats) -> list[Segment]:
    """With no models to go by, move each end of a cue to the quietest moment near it."""
    level = _level(cepstra)
    segments = []
    for cue, words in zip(script.cues, pairwise(script.starts), strict=True):
        given = round(RATE * cue.start), round(RATE * cue.end)
        start, stop = (_quietest(level, frame, _CUE_SLACK) for frame in given)
        if stop > start:
            segments.append(Segment(start, stop, range(*words)))
    return segments


def worst_run(excesses: Floats) -> tuple[float, int]:
    """The greatest sum of consecutive values, and the middle of that run."""
    sums = np.append(0, np.cumsum(excesses, dtype=np.float64))
    gains = sums - np.minimum.accumulate(sums)
    stop = int(gains.argmax())
    return float(gains[stop]), (int(sums[: stop + 1].argmin()) + stop) // 2


def _level(cepstra: Floats) -> Floats:
    return uniform_filter1d(cepstra[:, 0], _SHORTEST_PAUSE)


def _cuts_in_pause(level: Floats, start: int, stop: int) -> tuple[int, int]:
    """Where the segment before a pause ends, and where the one after it starts."""
    if stop - start < 3 * _MARGIN:
        shared = _quietest(level, (start + stop) // 2, (stop - start) // 3)
        return shared, shared
    slack = _MARGIN // 2
    return _quietest(level, start + _MARGIN, slack), _quietest(level, stop - _MARGIN, slack)


def _quietest(level: Floats, frame: int, slack: int) -> int:
    """A frame within the slack. To be worth the whole way, it must be a neper quieter."""
    near = np.arange(frame - slack, frame + slack + 1).clip(0, len(level) - 1)
    return int(near[(level[near] + np.abs(near - frame) / max(slack, 1)).argmin()])


def _speech(words: Ints, vocalic: Bools) -> _Runs:
    """Filler with no vowel in it counts as silence."""
    changes = np.flatnonzero(np.diff(words, prepend=words[0] - 1, append=words[-1] - 1))
    labels = words[changes[:-1]]
    vowel_frames = np.add.reduceat(vocalic.astype(np.int32), changes[:-1])
    is_speech = (labels != SILENCE) & ((labels != FILLER) | (vowel_frames >= _VOWEL_FRAMES))
    starts, stops = changes[:-1][is_speech], changes[1:][is_speech]
    pauses = np.append(starts, len(words) + 3 * _MARGIN) - np.append(-3 * _MARGIN, stops)
    return _Runs(labels[is_speech], starts, stops, pauses)


def _strengths(labels: Ints, breaks: Ints) -> Ints:
    before, after = labels[:-1], labels[1:]
    goes_on = (before != FILLER) & (after == before + 1)
    in_filler = (before == FILLER) & (after == FILLER)
    inner = np.where(in_filler, INSEPARABLE, _ASTRAY)
    inner[goes_on] = breaks[before[goes_on]]
    return np.concatenate([[_ASTRAY], inner, [_ASTRAY]])
