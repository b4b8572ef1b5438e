"""Lightly supervised alignment of long recordings with texts that do not quite match them.

The anchors that locate each recording in its text train tied triphones, and these search for the
words. See Moreno, Joerg, Van Thong and Glickman, "A Recursive Algorithm for the Forced Alignment of
Very Long Audio Segments", 1998; and Stan, Mamiya, Yamagishi, Bell, Watts, Clark and King, "ALISA:
An Automatic Lightly Supervised Speech Segmentation and Alignment Tool", 2016.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice, repeat
from typing import NamedTuple

import numpy as np

from unitsel.text.frontend import Frontend
from unitsel.text.utterance import Word
from voicebuild.alignment.aligner import Aligner
from voicebuild.alignment.flat_start import Example, phones_of, train_aligner
from voicebuild.execution.workers import Workers
from voicebuild.segmenting.bootstrap import Finding, Material, spread
from voicebuild.segmenting.cepstra import RATE, Excerpt
from voicebuild.segmenting.cutting import Segment, cut
from voicebuild.segmenting.script import Script
from voicebuild.segmenting.spotting import Guide, Track, spot
from voicebuild.segmenting.verdicts import Verdict, judge, misfit_limit, usual_misfit
from voicebuild.training.questions import PhoneClasses

_MARGIN = 150  # Phones on either side of an excerpt's place, for what a skip in it hides.
_CUE_LEAD = RATE  # A cue may appear this long after its speech starts, at no cost.
_CUE_REACH = 10 * RATE  # Its words are not sought further from it than this.
_TRAINING_FRAMES = 20 * 60 * RATE  # More would take longer and find no more.
_PASSES = 2  # The first models learn their anchors' slips by heart, so good segments retrain.
_LEAST_EXAMPLES = 4  # Fewer anchors than this are not half a minute of speech.
_COMPONENTS = 4  # With fewer, short words stray across pauses.

_Heard = tuple[Excerpt, tuple[Word, ...]]


class Reading(NamedTuple):
    """A script with its recordings, and the excerpts of those that have been located in it."""

    script: Script
    material: Material
    findings: Sequence[Finding]

    @classmethod
    def of(cls, material: Material, findings: Sequence[Finding], frontend: Frontend) -> "Reading":
        """Pronounce as much of a text as may have been read."""
        sketch, _, cues = material
        heard = (sketch.offsets_around(each.extent, _MARGIN) for each in findings)
        script = (
            Script.of_cues(cues, frontend) if cues else Script.of_text(sketch.text, heard, frontend)
        )
        return cls(script, material, findings)

    def words_of(self, phones: range, margin: int = 0) -> range:
        """The script's words for some of the sketch's phones."""
        return self.script.words_between(*self.material.sketch.offsets_around(phones, margin))


class _Task(NamedTuple):
    recording: Excerpt
    script: Script
    guide: Guide


def find_segments(
    readings: Sequence[Reading], classes: PhoneClasses, workers: Workers
) -> list[list[Verdict]] | None:
    """The verdicts on each reading's speech and text, or None if no models can be trained."""
    heard = list(chain.from_iterable(map(_anchors, readings)))
    if len(heard) < _LEAST_EXAMPLES:
        return None
    phones = phones_of(word for reading in readings for word in reading.script.words)
    tasks = [
        _Task(recording, reading.script, _guide(reading, recording))
        for reading in readings
        for recording in reading.material.recordings
    ]
    for _ in range(_PASSES):
        found, usual = _segments(_trained(heard, phones, classes, workers), tasks, workers)
        good = list(_good(tasks, found, usual))
        heard = good if len(good) >= _LEAST_EXAMPLES else heard
    each = iter(found)
    return [
        judge(script, list(islice(each, len(material.recordings))), usual)
        for script, material, _ in readings
    ]


def _anchors(reading: Reading) -> Iterator[_Heard]:
    for finding in (each for each in reading.findings if each.is_anchor):
        run = reading.words_of(finding.written)
        words = tuple(filter(_is_pronounced, reading.script.words[run.start : run.stop]))
        if words:
            yield finding.matched, words


def _is_pronounced(word: Word) -> bool:
    return bool(word.pronunciations)


def _good(
    tasks: Sequence[_Task], found: Sequence[Sequence[Segment]], usual: float
) -> Iterator[_Heard]:
    for (recording, script, _), segments in zip(tasks, found, strict=True):
        for each in (each for each in segments if each.is_good(misfit_limit(script, usual))):
            yield (
                recording.part(each.start, each.stop),
                script.words[each.words.start : each.words.stop],
            )


def _trained(
    heard: Sequence[_Heard], phones: Sequence[str], classes: PhoneClasses, workers: Workers
) -> Aligner:
    frames = sum(len(excerpt) for excerpt, _ in heard)
    sample = spread(heard, len(heard) * _TRAINING_FRAMES // frames)
    examples = [Example(excerpt.observe, words) for excerpt, words in sample]
    trained = train_aligner(examples, phones, classes, _COMPONENTS, workers)
    return replace(trained.aligner, step=1)  # These cepstra are 10 ms apart already.


def _guide(reading: Reading, recording: Excerpt) -> Guide:
    """A recording's cues are its guide. Without any, the places of its excerpts are."""
    script, cues = reading.script, None
    if script.cues:
        frames = (RATE * np.array([(cue.start, cue.end) for cue in script.cues])).astype(int)
        runs = np.column_stack([script.starts[:-1], script.starts[1:]])
        cues = np.repeat(frames - [_CUE_LEAD, 0], np.diff(script.starts), axis=0)
        frames += [-_CUE_REACH, _CUE_REACH]
    else:
        own = [each for each in reading.findings if each.excerpt.path == recording.path]
        frames = np.reshape([(each.excerpt.start, each.excerpt.stop) for each in own], (-1, 2))
        near = (reading.words_of(each.extent, _MARGIN) for each in own)
        runs = np.reshape([(run.start, run.stop) for run in near], (-1, 2))
    words = {number: script.words[number] for run in runs for number in range(*run)}
    return Guide(frames, runs, {n: word for n, word in words.items() if _is_pronounced(word)}, cues)


def _segments(
    aligner: Aligner, tasks: Sequence[_Task], workers: Workers
) -> tuple[list[list[Segment]], float]:
    """Cut once to learn the usual misfit, and again to cut out what is far worse."""
    guided = [(task.recording, task.guide) for task in tasks]
    sizes = [round(len(task.recording) / RATE) for task in tasks]
    tracks = list(workers.map(partial(_spot, aligner), guided, "Searching", "seconds", sizes))
    usual = usual_misfit(chain.from_iterable(map(_cut, tasks, tracks, repeat(np.inf))))
    return list(map(_cut, tasks, tracks, repeat(usual))), usual


def _spot(aligner: Aligner, guided: tuple[Excerpt, Guide]) -> Track:
    return spot(aligner, *guided)


def _cut(task: _Task, track: Track, usual: float) -> list[Segment]:
    limit = misfit_limit(task.script, usual)
    return cut(track, np.load(task.recording.path), task.script.breaks, limit)
