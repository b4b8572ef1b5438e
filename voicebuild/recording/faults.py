"""What is wrong with a take: by itself, against its prompt, and against the takes before it."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Floats
from unitsel.text.utterance import Word
from voicebuild.prior.file import SAMPLE_RATE, Prior
from voicebuild.recording.following import Reading, follow
from voicebuild.recording.sound import Take, find_take

REMEMBERED = 30  # The latest takes that were kept are the standard for the next.
_LEAST_COMPARED = 3

# A good take has a misfit of about 3 a frame, and another sentence has about 13. The limits grow
# with a speaker's usual misfit once that passes ``_CLEAR_MISFIT``, as in noise or a strong accent.
_MOST_MISFIT, _MOST_LOCAL_MISFIT, _CLEAR_MISFIT = 6.0, 14.0, 3.8
_CHANCE_MISFIT = 18.0  # Over the root of the number of frames, since a short mean is less sure.
_LOCAL_FRAMES = 30  # About a word.
_MOST_SHORTFALL = 45.0  # A last consonant that is swallowed gains less.

_LEAST_PHONES = 12  # A shorter prompt has a level, pitch and pace of its own.
_FINAL_SECONDS, _FINAL_PHONES = 0.3, 4  # These allow for the lengthening at the end of a sentence.
_MOST_DEVIATIONS = 4.5
# For each measure of a manner: the least change that counts, and what to say of less and of more.
_CHANGES = {
    "level": (
        6.0,  # Decibels.
        "It was quieter than your other takes. Keep the same distance from the microphone.",
        "It was louder than your other takes. Keep the same distance from the microphone.",
    ),
    "pitch": (
        4.0,  # Semitones.
        "Your voice was lower than in your other takes.",
        "Your voice was higher than in your other takes.",
    ),
    "pace": (
        np.log(1.45),
        "It was slower than your other takes, or had extra words.",
        "It was faster than your other takes, or had words missing.",
    ),
}


class Fault(NamedTuple):
    """A reason to record a prompt again, with a message for the speaker.

    ``kind`` is ``silent``, ``clipped``, ``cut off``, ``misread``, ``level``, ``pitch`` or ``pace``.
    """

    kind: str
    message: str


@dataclass(frozen=True, eq=False)
class Verdict:
    """A take's faults, and what the checker learns from it if it is kept.

    Attributes:
        manner: Its level, pitch and pace, or NaN for what it cannot show.
    """

    faults: list[Fault]
    manner: Floats
    reading: Reading | None


class Checker:
    """Judges one speaker's takes. Without a prior it cannot hear which words were said."""

    def __init__(self, prior: Prior | None) -> None:
        self._prior = prior
        self._kept: deque[Verdict] = deque(maxlen=REMEMBERED)

    def warm_up(self, words: Sequence[Word]) -> None:
        """Check a burst of noise, so that no take has to wait for the aligner to compile."""
        noise = np.random.default_rng(0).standard_normal(SAMPLE_RATE) / 10
        if take := find_take(np.pad(noise, SAMPLE_RATE // 2), SAMPLE_RATE):
            self.check(take, words)

    def check(self, take: Take, words: Sequence[Word]) -> Verdict:
        """Judge a take of some words."""
        earlier = [verdict.reading for verdict in self._kept if verdict.reading]
        reading = follow(self._prior, earlier, take.features, words) if self._prior else None
        misread = _misreading(reading, earlier, words) if reading else None
        faults = [misread] if misread else []
        if take.is_clipped:
            message = "It was too loud, and distorted. Turn the microphone down, or sit back."
            faults.append(Fault("clipped", message))
        if take.starts_abruptly:
            faults.append(Fault("cut off", "The start was cut off. Take a breath, and then read."))
        if take.ends_abruptly or (reading and reading.shortfall > _MOST_SHORTFALL and not misread):
            faults.append(Fault("cut off", "The end was cut off."))
        manner = _manner(take, words)
        return Verdict(faults or list(self._changes(manner)), manner, reading)

    def keep(self, verdict: Verdict) -> None:
        """Learn from a take that goes into the corpus."""
        self._kept.append(verdict)

    def _changes(self, manner: Floats) -> Iterator[Fault]:
        """Outliers, by the median and the median absolute deviation of the takes that were kept."""
        for index, (kind, (least, less, more)) in enumerate(_CHANGES.items()):
            usual = np.array([verdict.manner[index] for verdict in self._kept])
            if len(usual := usual[np.isfinite(usual)]) < _LEAST_COMPARED:
                continue
            deviation = 1.4826 * np.median(np.abs(usual - np.median(usual)))
            change = manner[index] - np.median(usual)
            if abs(change) > max(least, _MOST_DEVIATIONS * deviation):
                yield Fault(kind, more if change > 0 else less)


def _manner(take: Take, words: Sequence[Word]) -> Floats:
    phones = sum(len(word.phones) for word in words)
    if phones < _LEAST_PHONES:
        return np.full(len(_CHANGES), np.nan)
    pace = np.log((phones + _FINAL_PHONES) / (take.seconds + _FINAL_SECONDS))
    return np.array([take.level, take.semitones, pace])


def _misreading(
    reading: Reading, earlier: Sequence[Reading], words: Sequence[Word]
) -> Fault | None:
    """A word whose pronunciation was guessed, such as a name, is not held against the speaker."""
    is_known = ~np.array([word.guessed for word in words])[reading.words]
    misfits, numbers = reading.misfits[is_known], reading.words[is_known]
    if not len(misfits):
        return None
    usual = np.median([each.misfits.mean() for each in earlier]) if earlier else 0
    misfits = misfits / max(usual / _CLEAR_MISFIT, 1)
    if misfits.mean() > _MOST_MISFIT + _CHANCE_MISFIT / np.sqrt(len(misfits)):
        return Fault("misread", "That did not sound like this sentence.")
    local = np.convolve(misfits, np.ones(_LOCAL_FRAMES) / _LOCAL_FRAMES, "valid")
    if local.max() <= _MOST_LOCAL_MISFIT:
        return None
    word = words[numbers[local.argmax() + _LOCAL_FRAMES // 2]]
    return Fault("misread", f"Something sounded different near “{word.text}”.")
