"""The objective of weight tuning: how far a resynthesised utterance is from its recording.

This is the weight space search of Hunt and Black, "Unit selection in a concatenative speech
synthesis system using a large speech database" (1996). The utterance's own units are withheld from
the search. Each half-phone that is chosen is stretched over the natural one. With MCD for the
mel-cepstral distortion, the objective is

    mean over frames of   MCD in dB + F0 error in semitones + 3 [voicing differs]
  + mean over halves of   3 |log duration ratio| + 2 [a neighbouring phone differs]
                          + 0.1 (step in dB + step in semitones at a join)

MCD alone would trade words for smoothness: it barely notices a wrong transition.
"""

from dataclasses import dataclass

import numpy as np

from unitsel.arrays import Floats, Ints
from unitsel.config import Config
from unitsel.intonation import SEMITONE
from unitsel.models.streams import SELECTION_CEPSTRA, Models
from unitsel.plan import Plan, plan_contexts
from unitsel.selection.search import Selection, Selector
from unitsel.store.reader import VoiceFile
from unitsel.text.utterance import Prosody

_DECIBELS = 10 * np.sqrt(2) / np.log(10)
_VOICING, _DURATION, _NEIGHBOUR, _JOIN = 3.0, 3.0, 2.0, 0.1
_LARGEST_F0_ERROR = 6.0  # Semitones. Beyond this it is the analysis that erred.


@dataclass(frozen=True, eq=False)
class HeldOut:
    """A training utterance: its unit ids, and each one's first frame and length."""

    plan: Plan
    ids: range
    starts: Ints
    lengths: Ints


def held_out(file: VoiceFile, models: Models, config: Config, count: int) -> list[HeldOut]:
    """Up to ``count`` utterances, spread through a voice's corpus."""
    result = []
    for first, contexts in file.utterances(count):
        ids = range(first, first + 2 * len(contexts))
        starts, lengths = np.array([(u.frame, u.frames) for u in file.units(list(ids))]).T
        result.append(
            HeldOut(plan_contexts(contexts, models, config, Prosody()), ids, starts, lengths)
        )
    return result


def objective(selector: Selector, utterances: list[HeldOut], config: Config) -> float:
    """The mean distance over some utterances."""
    selections = (selector.select(u.plan, config, u.ids) for u in utterances)
    return float(
        np.mean([distance(selector, u, s) for u, s in zip(utterances, selections, strict=True)])
    )


def distance(selector: Selector, utterance: HeldOut, selection: Selection) -> float:
    """The objective for one utterance. Pauses do not count."""
    frames, details = selector.inventory.frames, selection.details
    starts, lengths = details["frame"], details["lengths"].sum(axis=1, dtype=np.intp)
    speech = np.repeat(utterance.plan.speech, 2)

    # Pair each natural frame with the frame at the same relative place in the chosen half-phone.
    half = np.repeat(np.flatnonzero(speech), utterance.lengths[speech])
    within = np.arange(len(half)) - half.searchsorted(half)
    within_chosen = (2 * within + 1) * lengths[half] // (2 * utterance.lengths[half])
    natural = frames.take(utterance.starts[half] + within)
    chosen = frames.take(starts[half] + within_chosen)

    voicing = (natural[:, -1] > 0) != (chosen[:, -1] > 0)
    timing = np.abs(np.log(lengths / utterance.lengths))[speech]
    joins = np.array([run.start for run in selection.runs[1:] if speech[run.start]], np.intp)
    last_frames = starts + lengths - 1
    steps = _differences(frames.take(last_frames[joins - 1]), frames.take(starts[joins]))
    costs = selection.lattice.terms["neighbours"][range(len(speech)), selection.path]
    return float(
        _differences(natural, chosen).mean()
        + _VOICING * voicing.mean()
        + _DURATION * timing.mean()
        + _NEIGHBOUR * (costs[speech] > 0).mean()
        + _JOIN * steps.sum() / speech.sum()
    )


def _differences(a: Floats, b: Floats) -> Floats:
    """Between pairs of frames: the MCD in dB, plus the F0 error in semitones if both are voiced."""
    change = a.astype(np.float32) - b
    pitch = np.abs(change[:, -1]) / SEMITONE * (a[:, -1] > 0) * (b[:, -1] > 0)
    distortion = _DECIBELS * np.linalg.norm(change[:, :SELECTION_CEPSTRA], axis=1)
    return distortion + pitch.clip(max=_LARGEST_F0_ERROR)
