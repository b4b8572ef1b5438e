"""Locating recordings in their texts, with no segmentation and no model of the speaker.

Each round decodes a sample of excerpts into phones, and seeks each in the whole text. An excerpt
that ends where the next one starts is an anchor, since two wrong places seldom meet. So is one that
is on time for its cue. The anchors adapt the models, and the next round finds more.

If the phones' names say nothing of their sounds, the seed models find no anchors. Then pauses are
matched with punctuation instead, and those anchors give a flat start.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.formats.cues import Cue
from voicebuild.alignment.aligner import STATES, Aligner
from voicebuild.alignment.flat_start import Example, reestimate, shards_of, train_monophones
from voicebuild.dsp.speech import is_loud
from voicebuild.execution.workers import Workers, batches
from voicebuild.segmenting.cepstra import RATE, Excerpt
from voicebuild.segmenting.hearing import TYING, Sounds, hear_phones, hear_rhythm, seed_moments
from voicebuild.segmenting.locating import locate
from voicebuild.segmenting.script import merged
from voicebuild.segmenting.sketch import PHONES, Sketch
from voicebuild.training.gmm import Mixtures

_LONG_EXCERPT = 20 * RATE  # Poor models need this much to tell a place.
_SHORT_EXCERPT = 10 * RATE  # Good ones need less, and this is less likely to hold a skip.
_LEAST_SOUNDS = 10  # An excerpt with fewer fits anywhere.
_RUN, _SAMPLE_RUNS = 6, 6  # Twelve minutes are enough to adapt monophones.
_MOST_ROUNDS, _PASSES = 6, 2  # Even a poor seed locks on in four rounds, or never.
_ENOUGH = 0.7  # With this share of anchors, another round would add little.
_SEED_FRAMES = 20.0  # What the seed counts for in each state.
_SLACK = 15  # Phones by which two places may miss each other and still meet.
_SKIP_CHANCE = 0.0005  # They also meet across a skip, if it is under this share of the text.
_CUE_SLACK = 2.0  # Seconds by which a place may miss its cue.
_TIMES_CHANCE, _LEAST_ANCHORS = 8, 3  # It takes so many to believe that the text was read.
_LEAST_PAUSE_SHARE = 0.03  # A reader pauses even if the text has no punctuation.
_UNSEEN = 0.01  # The count of a phone that no text has.
_USUAL_PACE, _PACES = 8.0, (5.0, 14.0)  # Frames a phone, and the range of real readers.

Item = TypeVar("Item")
_Ear = Callable[[Floats], Sounds]


class Material(NamedTuple):
    """A text, the whole of each recording in which it is read, and any cues that are its lines."""

    sketch: Sketch
    recordings: Sequence[Excerpt]
    cues: Sequence[Cue]


class Finding(NamedTuple):
    """The likeliest place of an excerpt in the text of one of the materials.

    Attributes:
        matched, written: The part of the excerpt that matches, and its phones in the sketch.
        extent: Where all of the excerpt would lie, if none of it strayed from the text.
        is_anchor: Whether it meets a neighbour there, or its cue.
    """

    material: int
    excerpt: Excerpt
    matched: Excerpt
    written: range
    extent: range
    is_anchor: bool = False


class _Run(NamedTuple):
    """Neighbouring excerpts, with the number and the phones of their material."""

    material: int
    phones: Ints
    excerpts: Sequence[Excerpt]


def locate_recordings(materials: Sequence[Material], workers: Workers) -> list[Finding]:
    """The place of every excerpt that has speech, or nothing if the texts were not read."""
    sample = spread(_runs(materials, _LONG_EXCERPT), _SAMPLE_RUNS)
    frames = np.concatenate([excerpt.observe() for run in sample for excerpt in run.excerpts])
    if not 0 < (speech_share := is_loud(frames).mean()) < 1:
        return []
    search = _Search(materials, sample, workers)
    models = search.adapted(seed_moments(frames)) or search.from_flat_start(speech_share)
    return search.find(search.ear(models), _runs(materials, _SHORT_EXCERPT)) if models else []


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """A sample from all over a sequence."""
    count = min(most, len(items))
    return [items[number * len(items) // count] for number in range(count)]


@dataclass(frozen=True)
class _Search:
    materials: Sequence[Material]
    sample: Sequence[_Run]
    workers: Workers

    def adapted(self, seed: Floats) -> Mixtures | None:
        """The seed after rounds of maximum a posteriori (MAP) adaptation, if it finds the text."""
        estimate = partial(_with_seed, seed)
        aligner, share = Aligner(TYING, estimate(0 * seed), step=1), 0.0
        for _ in range(_MOST_ROUNDS):
            findings = self.find(self.ear(aligner.mixtures), self.sample)
            if not (examples := self._examples(findings)):
                return None
            aligner, _ = reestimate(aligner, shards_of(examples), _PASSES, self.workers, estimate)
            before, share = share, len(examples) / len(findings)
            if share >= _ENOUGH or share <= before:
                break
        lengths = [len(self.materials[each.material].sketch.phones) for each in findings]
        chance = np.mean([2 * (_SLACK + _longest_skip(length)) / length for length in lengths])
        is_found = share >= min(_TIMES_CHANCE * chance, _ENOUGH) and len(examples) >= _LEAST_ANCHORS
        return aligner.mixtures if is_found else None

    def from_flat_start(self, speech_share: float) -> Mixtures | None:
        """The pace is that at which the whole text would fill the speech, if anybody reads so."""
        frames = sum(len(whole) for material in self.materials for whole in material.recordings)
        phones = sum(np.count_nonzero(material.sketch.phones) for material in self.materials)
        implied = speech_share * frames / max(phones, 1)
        pace = implied if _PACES[0] < implied < _PACES[1] else _USUAL_PACE
        if not (examples := self._examples(self.find(partial(hear_rhythm, pace), self.sample))):
            return None
        aligner, _ = train_monophones(examples, shards_of(examples), PHONES[1:], self.workers)
        return self.adapted(aligner.mixtures.moments())

    def ear(self, models: Mixtures) -> _Ear:
        """A phone decoder that knows how common each phone is in the texts."""
        phones = np.concatenate([material.sketch.phones for material in self.materials])
        counts = np.bincount(phones, minlength=len(PHONES)) + _UNSEEN
        counts[0] = max(counts[0], _LEAST_PAUSE_SHARE * len(phones))
        return partial(hear_phones, models, counts / counts.sum())

    def find(self, ear: _Ear, runs: Sequence[_Run]) -> list[Finding]:
        """Place each excerpt, and mark the anchors."""
        sizes = [len(run.excerpts) for run in runs]
        results = self.workers.map(partial(_place, ear), runs, "Locating", "excerpts", sizes)
        findings = list(chain.from_iterable(results))
        meets = [False, *(self._meet(*pair) for pair in pairwise(findings)), False]
        return [
            each._replace(is_anchor=meets[number] or meets[number + 1] or self._is_on_cue(each))
            for number, each in enumerate(findings)
        ]

    def _is_on_cue(self, finding: Finding) -> bool:
        sketch, _, cues = self.materials[finding.material]
        if not cues:
            return False
        # A match may begin by chance in the line before a lone cue, so its middle counts too.
        for share in (0, 0.5):
            written = finding.written[int(share * len(finding.written)) :]
            offset, _ = sketch.offsets_around(written, 0)
            cue = cues[sketch.text.count("\n", 0, offset)]
            time = (finding.matched.start + share * len(finding.matched)) / RATE
            if cue.start - _CUE_SLACK < time < cue.end + _CUE_SLACK:
                return True
        return False

    def _meet(self, first: Finding, second: Finding) -> bool:
        skip = second.extent.start - first.extent.stop
        most = _longest_skip(len(self.materials[first.material].sketch.phones))
        return first.material == second.material and -_SLACK <= skip <= most

    def _examples(self, findings: Sequence[Finding]) -> list[Example]:
        examples = []
        for each in (each for each in findings if each.is_anchor):
            if words := self.materials[each.material].sketch.words(each.written):
                examples.append(Example(each.matched.observe, words))
        return examples


def _with_seed(seed: Floats, moments: Floats) -> Mixtures:
    return Mixtures.estimate(moments + _SEED_FRAMES * seed)


def _longest_skip(length: int) -> float:
    return max(_SLACK, _SKIP_CHANCE * length)


def _runs(materials: Sequence[Material], frames: int) -> list[_Run]:
    runs = []
    for number, (sketch, recordings, cues) in enumerate(materials):
        parts = _near_cues(recordings[0], cues) if cues else recordings
        excerpts = [excerpt for part in parts for excerpt in part.divided(frames)]
        runs += [_Run(number, sketch.phones, own) for own in batches(excerpts, _RUN)]
    return runs


def _near_cues(recording: Excerpt, cues: Sequence[Cue]) -> list[Excerpt]:
    """The rest of a recording is other speech, which would pass for a failure to find the text."""
    seconds = ((cue.start - _CUE_SLACK, cue.end + _CUE_SLACK) for cue in cues)
    spans = merged((round(RATE * start), round(RATE * end)) for start, end in seconds)
    return [recording.part(max(start, 0), min(stop, len(recording))) for start, stop in spans]


def _place(ear: _Ear, run: _Run) -> list[Finding]:
    excerpts = (excerpt for excerpt in run.excerpts if len(excerpt) >= STATES * _LEAST_SOUNDS)
    heard = {excerpt: ear(excerpt.observe()) for excerpt in excerpts}
    heard = {excerpt: own for excerpt, own in heard.items() if len(own.odds) >= _LEAST_SOUNDS}
    places = locate([sounds.odds for sounds in heard.values()], run.phones)
    findings = []
    for (excerpt, sounds), (matching, written) in zip(heard.items(), places, strict=True):
        matched = excerpt.part(sounds.starts[matching[0]], sounds.stops[matching[-1]])
        before, after = matching.start, len(sounds.odds) - matching.stop
        extent = range(written.start - before, written.stop + after)
        findings.append(Finding(run.material, excerpt, matched, written, extent))
    return findings
