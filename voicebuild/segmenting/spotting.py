"""Viterbi search for a text's words in a recording, which may hold other speech too.

At any pause the path may go into a filler, which stands for any speech, and from there to a pause
anywhere else. So a reader may add, skip, repeat and reorder. The recording is searched a window at
a time, each among the words that a guide puts near it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_erosion

from unitsel.arrays import Floats, Ints
from unitsel.text.contexts import ABSENT
from unitsel.text.utterance import PAUSE, Word
from voicebuild.alignment.aligner import STATES, Aligner
from voicebuild.alignment.decoder import decode_scores
from voicebuild.alignment.network import Network, build_network
from voicebuild.dsp.speech import is_loud
from voicebuild.segmenting.cepstra import RATE, Excerpt, is_vocalic

SILENCE, FILLER = -1, -2

# A frame of filler scores this much below the best state. The right words lose about 2.5 nats a
# frame, and wrong ones 8.
_FILLER_PENALTY = 7.0

_FILLER_ONSET = 80.0  # Nats: more than a short word gains by fitting where it was not said.
_BEAM = 150.0  # It must hold a path that has paid for the filler until that one catches up.
_SWALLOWING = 10.0  # Nats for a frame of a vowel in a pause, or of a long silence in a word.
_LONG_SILENCE = 21  # Frames: more than a stop's closure, or a faint last consonant, on either side.
_WORST = -30.0  # A frame's score, so that a click cannot outweigh the words around it.
_WINDOW, _UNSETTLED = 60 * RATE, 3 * RATE  # The end of a window is searched again in the next.


class Guide(NamedTuple):
    """What a recording may hold, and when.

    Attributes:
        frames, runs: (n, 2) stretches of the recording, each with a run of the script's words.
        words: Those of all the runs, by their numbers.
        cues: For the words of a script that has cues, (words, 2) the frames of each one's cue.
    """

    frames: Ints
    runs: Ints
    words: dict[int, Word]
    cues: Ints | None = None


class Track(NamedTuple):
    """What was found in each 10 ms frame of a recording.

    Attributes:
        words: The number of a word, ``SILENCE`` or ``FILLER``.
        excesses: The log-likelihood by which the frame's state falls short of the filler.
    """

    words: Ints
    excesses: Floats


def spot(aligner: Aligner, recording: Excerpt, guide: Guide) -> Track:
    """Search a whole recording."""
    track = Track(np.full(len(recording), SILENCE, np.int32), np.zeros(len(recording), np.float32))
    done = 0
    while len(recording) - done >= STATES:
        window = recording.part(done, min(done + _WINDOW, len(recording)))
        is_last = window.stop == recording.stop
        words, excesses = _search(aligner, window, guide, is_last)
        settled = np.flatnonzero(words[:-_UNSETTLED] < 0).max(initial=0)
        length = len(words) if is_last or settled < _UNSETTLED else settled
        track.words[done : done + length] = words[:length]
        track.excesses[done : done + length] = excesses[:length]
        done += length
    return track


def _search(aligner: Aligner, window: Excerpt, guide: Guide, is_last: bool) -> Track:
    is_near = (guide.frames[:, 0] < window.stop) & (window.start < guide.frames[:, 1])
    near = {number for run in guide.runs[is_near] for number in range(*run)}
    numbers = np.array(sorted(near & guide.words.keys()), int)
    network = _with_filler(build_network([guide.words[n] for n in numbers]), is_last)
    place, variant = network.places.T
    if guide.cues is not None and len(numbers):
        network = replace(network, spans=_spans(network, numbers, guide.cues) - window.start)
    scores = _emissions(aligner, window.observe())
    tied = 2 + aligner.tying.tie(network.triphones)
    tied[variant < 0], tied[-1] = 1, 0
    path = decode_scores(network, tied, scores, _BEAM)
    assert path is not None  # The filler fits anything.
    labels = np.where(variant < 0, SILENCE, np.append(numbers, SILENCE)[place])
    labels[-1] = FILLER
    own_scores = scores[np.arange(len(path)), tied.ravel()[path]]
    return Track(labels[path // STATES], -_FILLER_PENALTY - own_scores)


def _emissions(aligner: Aligner, frames: Floats) -> Floats:
    """Log-likelihoods less each frame's best, of the filler, the pause, and then each mixture.

    Whichever of the pause's states suits a frame stands for them all, so that a breath may come
    anywhere in a pause. The level keeps a pause from swallowing a short word, and a word a pause.
    """
    scores = aligner.mixtures.scores(frames)
    scores -= scores.max(axis=1, keepdims=True)
    [pause_states] = aligner.tying.tie([(ABSENT, PAUSE, ABSENT)])
    pause = scores[:, pause_states].max(axis=1)
    pause[is_vocalic(frames)] -= _SWALLOWING
    is_silent = binary_erosion(~is_loud(frames), np.ones(_LONG_SILENCE))
    pause[is_silent] = 0
    scores[is_silent] -= _SWALLOWING
    filler = np.full_like(pause, -_FILLER_PENALTY)
    return np.column_stack([filler, pause, scores]).clip(_WORST)


def _with_filler(network: Network, is_last: bool) -> Network:
    """Add a node before and after every pause. The last window may not end in a word."""
    filler, pauses = len(network.triphones), np.flatnonzero(network.places[:, 1] < 0)
    successors = np.insert(network.successors, network.starts[pauses], filler)
    starts = network.starts + np.searchsorted(pauses, np.arange(filler + 1))
    between_words = np.append(pauses, filler)
    return Network(
        [*network.triphones, (ABSENT, PAUSE, ABSENT)],
        np.vstack([network.places, [-1, -1]]),
        np.append(network.log_priors, -_FILLER_ONSET),
        np.append(starts, len(successors) + len(pauses)),
        np.append(successors, pauses),
        between_words,
        between_words if is_last else np.arange(filler + 1),
    )


def _spans(network: Network, numbers: Ints, cues: Ints) -> Floats:
    """A cue's time counts wherever it can be entered: at its first phone, or at a pause in it."""
    place, variant = network.places.T
    own = cues[numbers]
    goes_on = np.append((own[1:] == own[:-1]).all(axis=1), False)  # Place -1 is before them all.
    follows_pause = np.zeros(len(place), bool)
    for pause in np.flatnonzero(variant < 0)[:-1]:
        follows_pause[network.successors[network.starts[pause] : network.starts[pause + 1]]] = True
    is_entry = np.where(variant < 0, goes_on[place], follows_pause & ~goes_on[place - 1])
    return np.where(is_entry[:, None], own[place], [-np.inf, np.inf])
