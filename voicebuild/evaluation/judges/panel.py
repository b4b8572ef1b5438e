"""Choosing the judges of an evaluation, and putting one utterance before them all."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr

from unitsel.arrays import Floats
from unitsel.errors import ConfigError, install_command
from unitsel.text.frontend import Frontend
from voicebuild.evaluation.judges import predictors, recognisers
from voicebuild.evaluation.judges.nisqa import Nisqa
from voicebuild.evaluation.systems import check_choice
from voicebuild.evaluation.tracks import RATE
from voicebuild.evaluation.words import error_rate, is_english, spoken_words

_PEAK = 0.7


class _Extra(NamedTuple):
    gives: str
    modules: tuple[str, ...]
    english_only: bool = False


EXTRAS = {
    "sphinx": _Extra("word errors from PocketSphinx", ("pocketsphinx",), english_only=True),
    "phones": _Extra("phone errors", ("hama",), english_only=True),
    "mos": _Extra("predicted MOS from PLCMOS", ("speechmos", "onnxruntime")),
    "distillmos": _Extra("predicted MOS from Distill-MOS", ("distillmos", "torch")),
}
"""The judges whose packages hold their weights, by the name of the extra that installs each."""

_WHISPER = _Extra("word errors from Whisper", ("faster_whisper",))


@dataclass(frozen=True)
class Verdict:
    """What the judges make of one utterance, by the keys of their measures.

    Attributes:
        values: Error rates in percent, and predicted mean opinion scores (MOS).
        heard: What each recogniser heard.
        lengths: The words or phones in the reference of each error rate.
    """

    values: dict[str, float] = field(default_factory=dict)
    heard: dict[str, str] = field(default_factory=dict)
    lengths: dict[str, int] = field(default_factory=dict)

    def add_errors(self, key: str, reference: Sequence[str], found: Sequence[str]) -> None:
        """Record one recogniser's error rate."""
        self.values[key], self.lengths[key] = error_rate(reference, found), len(reference)


@dataclass(frozen=True)
class Panel:
    """The judges in use. Each worker loads them once, when it first needs them."""

    language: str
    extras: Sequence[str] = ()
    whisper: Path | None = None
    nisqa: Nisqa | None = None

    def judge(self, samples: Floats, sample_rate: int, text: str, frontend: Frontend) -> Verdict:
        """Judge mono audio of ``text``, at one level and sample rate for every system."""
        audio = soxr.resample(samples, sample_rate, RATE)
        audio = audio * _PEAK / max(np.abs(audio).max(), 1e-9)
        words = spoken_words(text, frontend)
        verdict = Verdict({key: predict(audio) for key, predict in self._predictors.items()})
        for key, recognise in self._word_recognisers.items():
            verdict.heard[key] = recognise(audio)
            verdict.add_errors(key, words, spoken_words(verdict.heard[key], frontend))
        if self._phone_recogniser:
            phones = self._phone_recogniser.recognise(audio)
            verdict.heard["per_hama"] = " ".join(phones)
            verdict.add_errors("per_hama", self._phone_recogniser.pronounce(words), phones)
        return verdict

    @cached_property
    def _word_recognisers(self) -> dict[str, recognisers.Recogniser]:
        loaded = {}
        if "sphinx" in self.extras:
            loaded["wer_sphinx"] = recognisers.load_sphinx()
        if self.whisper:
            loaded["wer_whisper"] = recognisers.load_whisper(self.whisper, self.language)
        return loaded

    @cached_property
    def _phone_recogniser(self) -> recognisers.PhoneRecogniser | None:
        return recognisers.PhoneRecogniser() if "phones" in self.extras else None

    @cached_property
    def _predictors(self) -> dict[str, predictors.Predictor]:
        loaded: dict[str, predictors.Predictor] = {}
        if self.nisqa:
            loaded["nisqa"] = self.nisqa.predict
        if "distillmos" in self.extras:
            loaded["distill_mos"] = predictors.load_distill_mos()
        if "mos" in self.extras:
            loaded["predicted_mos"] = predictors.load_plcmos()
        return loaded


def choose_panel(
    language: str, extras: bool | Sequence[str], whisper: Path | None, nisqa: Path | None
) -> tuple[Panel, list[str]]:
    """Those of the wanted judges that are installed, and a note on any that are not.

    Args:
        extras: Names from ``EXTRAS``, or whether to use all that know the language.
        whisper, nisqa: The models that the user has named, if any.
    """
    wanted = {name: EXTRAS[name] for name in _wanted_extras(language, extras)}
    if whisper:
        recognisers.check_whisper_folder(whisper)
        wanted["whisper"] = _WHISPER
    absent = [name for name, extra in wanted.items() if not all(map(find_spec, extra.modules))]
    lacking = ", ".join(f"no {wanted[name].gives}" for name in absent)
    notes = [f"{lacking}; for that, {install_command(*absent)}"] if absent else []
    present = [name for name in EXTRAS if name in wanted and name not in absent]
    whisper = None if "whisper" in absent else whisper
    return Panel(language, present, whisper, Nisqa.load(nisqa) if nisqa else None), notes


def _wanted_extras(language: str, extras: bool | Sequence[str]) -> Sequence[str]:
    english = is_english(language)
    suitable = [name for name, extra in EXTRAS.items() if english or not extra.english_only]
    if not isinstance(extras, Sequence):
        return suitable if extras else []
    names = [extras] if isinstance(extras, str) else extras
    check_choice("extra", names, list(EXTRAS))
    for name in names:
        if name not in suitable:
            raise ConfigError(f"the extra {name!r} judges only English, not {language!r}")
    return names
