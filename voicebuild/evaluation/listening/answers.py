"""Reading the files that listeners send back."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from unitsel.errors import InputError, UnitselWarning
from voicebuild.evaluation.datafiles import read_json
from voicebuild.evaluation.listening.design import Trial
from voicebuild.evaluation.listening.key import Key

NO_PREFERENCE = "none"
_MOST_TYPED = 2000
_EXPECTED = "a listener's answers"


@dataclass(frozen=True, slots=True)
class Answer:
    """``value`` is a rating from 1 to 5, what was typed, or the system preferred, if any."""

    listener: str
    trial: Trial
    value: int | str | None


def read_answers(evaluation: Path, paths: Sequence[Path]) -> tuple[Key, list[Answer]]:
    """The key and the answers of one test, from files, or from folders of them."""
    key: Key | None = None
    listeners: dict[str, Path] = {}
    answers: list[Answer] = []
    for path in _files(paths):
        test, listener, given = _read_sheet(path)
        key = key or Key.find(evaluation, test)
        if key is None:
            raise InputError(f"{path}: these answers are to no test made from {evaluation}")
        if test != key.test:
            raise InputError(f"{path}: these answers are to another test; analyse each by itself")
        if listener in listeners:
            message = f"{path}: the same listener as in {listeners[listener]}; left out"
            warnings.warn(message, UnitselWarning, stacklevel=2)
            continue
        listeners[listener] = path
        answers += [_answer(listener, name, value, key, path) for name, value in given.items()]
    if key is None or not answers:
        raise InputError(f"{paths[0]}: no answers; name the .json files that listeners sent")
    return key, answers


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        for inside in sorted(path.iterdir()):
            if inside.suffix.lower() in (".json", ".txt") and not inside.name.startswith("."):
                yield inside


def _read_sheet(path: Path) -> tuple[str, str, dict[str, Any]]:
    match read_json(path, _EXPECTED):
        case {"test": str(test), "listener": str(listener), "answers": dict(given)}:
            return test, listener, given
    raise InputError(f"{path}: not {_EXPECTED}")


def _answer(listener: str, name: str, value: object, key: Key, path: Path) -> Answer:
    trial = key.trials.get(name)
    match trial, value:
        case Trial(section="naturalness" | "similarity"), int(rating) if 1 <= rating <= 5:
            return Answer(listener, trial, int(rating))
        case Trial(section="transcription"), str(text) if len(text) <= _MOST_TYPED:
            return Answer(listener, trial, text)
        case Trial(section="preference"), str(clip):
            if clip == NO_PREFERENCE or key.clips.get(clip) in trial.systems:
                return Answer(listener, trial, key.clips.get(clip))
    raise InputError(f"{path}: the page could not have given the answer to trial {name[:20]!r}")
