"""The checks that need a recording's samples or its words, but no alignment."""

import unicodedata
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

import numpy as np

from unitsel.errors import InputError, UnitselWarning
from unitsel.text.frontend import Frontend
from unitsel.text.utterance import Word
from voicebuild.corpus.activity import Activity, measure_activity
from voicebuild.corpus.advice import LEAST_MINUTES
from voicebuild.corpus.order import Script, likeliest_offsets
from voicebuild.corpus.records import Corpus, Recording, Rejection

Mapper = Callable[[Callable[[Path], Activity | str], Iterable[Path]], Iterable[Activity | str]]

LEAST_SPEECH_SECONDS = 10.0

_MOST_PHONES_A_SECOND = 35  # Fast speech has about 20.
_MOST_CHARACTERS_A_SECOND = 100
_USUAL_PHONE_SECONDS = 0.08
_USUAL_PACE_VOTES = 3  # Against one for each recording, so that a tiny corpus is judged too.
_SLACK_SECONDS = 0.5  # A word alone is drawn out.
_MOST_STRETCH = 2.0
_MOST_SQUEEZE = 1.8
_MOST_SQUEEZE_IF_ABRUPT = 1.25


@dataclass(frozen=True, slots=True)
class Examined:
    """A recording with its words and its measurements."""

    recording: Recording
    words: tuple[Word, ...]
    activity: Activity

    @property
    def phone_count(self) -> int:
        """The number of phones in the transcript, without pauses."""
        return sum(len(word.phones) for word in self.words)


def screen(
    corpus: Corpus,
    frontend: Frontend,
    *,
    map: Mapper = map,
    least_seconds: float = LEAST_SPEECH_SECONDS,
    realign: bool = True,
) -> Corpus:
    """Reject what is silent, damaged, at odds with its transcript's length, or partly unsayable.

    The audio is read through ``map``, which may be an executor's. InputError means that less than
    ``least_seconds`` of speech remains. With ``realign``, a run of recordings that is out of step
    gets the texts that its lengths fit.
    """
    screened, examined = examine(
        corpus, frontend, map=map, least_seconds=least_seconds, realign=realign
    )
    if problem := shortage(screened, examined, least_seconds):
        raise InputError(f"{corpus.path}: {problem}")
    return screened


def examine(
    corpus: Corpus,
    frontend: Frontend,
    *,
    map: Mapper = map,
    least_seconds: float = LEAST_SPEECH_SECONDS,
    realign: bool = True,
) -> tuple[Corpus, list[Examined]]:
    """As ``screen``, however little remains, with what was learnt of each recording kept."""
    activities = map(measure_activity, [recording.audio for recording in corpus.recordings])
    rejected, candidates, kept = list(corpus.rejected), [], []
    for recording, result in _read_all(corpus.recordings, activities, frontend):
        if isinstance(result, str):
            rejected.append(Rejection(recording.name, result))
        else:
            candidates.append(result)
    if realign and candidates:
        candidates = _in_step(candidates, Script(corpus.recordings))
    pace = _phone_seconds(candidates)
    for item in candidates:
        if reason := _length_fault(item, pace):
            rejected.append(Rejection(item.recording.name, reason))
        else:
            kept.append(item)
    if realign:  # Labels have the phones of every word.
        kept, incomplete = _complete(kept, frontend, least_seconds)
        rejected += incomplete
    rejected.sort(key=lambda rejection: rejection.name)
    recordings = tuple(item.recording for item in kept)
    return replace(corpus, recordings=recordings, rejected=tuple(rejected)), kept


def shortage(
    corpus: Corpus, examined: Sequence[Examined], least_seconds: float = LEAST_SPEECH_SECONDS
) -> str | None:
    """Why a screened corpus is too little to build from, if it is."""
    seconds = sum(item.activity.speech_seconds for item in examined)
    if examined and seconds >= least_seconds:
        return None
    problem = "no recording can be used"
    if examined:
        problem = f"too little speech ({seconds:.1f} s); record at least {least_seconds:g} s"
    reasons = Counter(rejection.reason.partition(" (")[0] for rejection in corpus.rejected)
    for reason, count in reasons.most_common(1):
        problem += f"; {count} of {len(examined) + len(corpus.rejected)} left out because: {reason}"
    return problem


def _read_all(
    recordings: Sequence[Recording], activities: Iterable[Activity | str], frontend: Frontend
) -> list[tuple[Recording, Examined | str]]:
    """Read each transcript. The wrong language would warn of every one, so warn only once."""
    results, warned = [], {}
    for recording, activity in zip(recordings, activities, strict=True):
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = activity if isinstance(activity, str) else _read(recording, activity, frontend)
        results.append((recording, result))
        if caught:
            warned[recording.name] = caught[0].message
    if warned:
        name, message = next(iter(warned.items()))
        others = f" and {len(warned) - 1} more" if len(warned) > 1 else ""
        warnings.warn(f"{name}{others}: {message}", UnitselWarning, stacklevel=2)
    return results


def _read(recording: Recording, activity: Activity, frontend: Frontend) -> Examined | str:
    if len(recording.text) > _MOST_CHARACTERS_A_SECOND * (recording.seconds + 10):
        return f"too many words for the audio ({len(recording.text)} characters)"
    words = tuple(frontend.transcript(recording.text))
    if not words:
        return "the transcript has nothing that can be spoken in this language"
    return Examined(recording, words, activity)


def _complete(
    examined: list[Examined], frontend: Frontend, least_seconds: float
) -> tuple[list[Examined], list[Rejection]]:
    """Leave out each recording with a word that nothing can say, unless too little would remain.

    Its sounds would be labelled with the phones of the words around it. That does less harm than
    to lose most of a corpus, if what is left is little speech.
    """
    complete, rejected = [], []
    for item in examined:
        if unsaid := list(filter(_is_word, frontend.unspeakable(item.recording.text))):
            remedy = f"{unsaid[0][:20]!r}; spell it out, or list it in a lexicon"
            rejected.append(Rejection(item.recording.name, f"nothing can say a word ({remedy})"))
        else:
            complete.append(item)
    left, whole = (sum(i.activity.speech_seconds for i in items) for items in (complete, examined))
    if rejected and left < max(least_seconds, min(whole / 2, 60 * LEAST_MINUTES)):
        message = (
            f"{rejected[0].name}: {rejected[0].reason}. Too little speech is free of such words, "
            f"so {len(rejected)} recordings are used without them, and the voice will suffer"
        )
        warnings.warn(message, UnitselWarning, stacklevel=2)
        return examined, []
    return complete, rejected


def _is_word(text: str) -> bool:
    """Other signs, such as notes of music or a transcriber's marks, are seldom read aloud."""
    return any(c.isalnum() or c in "%‰&°§−×±" or unicodedata.category(c) == "Sc" for c in text)


def _in_step(examined: Sequence[Examined], script: Script) -> list[Examined]:
    """Each recording with the prompt that it most likely says."""
    by_name = {item.recording.name: item for item in examined}
    listed = [by_name.get(recording.name) for recording in script.recordings]
    heard = np.array([item.activity.speech_seconds if item else np.nan for item in listed])
    phones = np.array([item.phone_count if item else np.nan for item in listed])
    expected = phones * np.nansum(heard) / np.nansum(phones)
    offsets = likeliest_offsets(heard + _SLACK_SECONDS, expected + _SLACK_SECONDS).tolist()
    for item, offset in zip(listed, offsets, strict=True):
        if item and offset and (moved := script.shifted(item.recording, offset)):
            prompt = listed[script.place(moved) + offset]
            by_name[moved.name] = Examined(moved, prompt.words, item.activity) if prompt else item
    return list(by_name.values())


def _phone_seconds(examined: Sequence[Examined]) -> float:
    """The speaker's usual time for a phone."""
    paces = [item.activity.speech_seconds / item.phone_count for item in examined]
    return median(paces + [_USUAL_PHONE_SECONDS] * _USUAL_PACE_VOTES)


def _length_fault(item: Examined, phone_seconds: float) -> str | None:
    heard = item.activity.speech_seconds
    stretch = (heard + _SLACK_SECONDS) / (item.phone_count * phone_seconds + _SLACK_SECONDS)
    figures = f"({len(item.words)} in {heard:.1f} s of speech)"
    impossible = item.phone_count > _MOST_PHONES_A_SECOND * item.recording.seconds
    if impossible or stretch < 1 / _MOST_SQUEEZE:
        return f"too many words for the audio {figures}"
    if item.activity.ends_abruptly and stretch < 1 / _MOST_SQUEEZE_IF_ABRUPT:
        return "the audio is truncated: it stops in mid-speech, before its transcript does"
    if stretch > _MOST_STRETCH:
        return f"too few words for the audio {figures}"
    return None
