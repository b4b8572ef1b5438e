"""A worker's job: to have every system speak a few sentences, and to measure and draw them."""

import math
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from unitsel.arrays import Floats, Ints
from unitsel.errors import InputError, UnitselWarning
from unitsel.files import replacing
from unitsel.formats.transcripts import output_path
from unitsel.pages.plots import contour_path, f0_limits
from unitsel.pages.spectrogram import spectrogram_png
from unitsel.recall import SEARCHING
from unitsel.speech import Speech
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from unitsel.voice import Voice
from voicebuild.corpus.audio import decode
from voicebuild.evaluation import measures
from voicebuild.evaluation.dtw import Warp, warp_between
from voicebuild.evaluation.judges.panel import Panel
from voicebuild.evaluation.phones import natural_phones
from voicebuild.evaluation.records import Picture, Score
from voicebuild.evaluation.systems import NATURAL, System
from voicebuild.evaluation.testset import Item
from voicebuild.evaluation.tracks import Track, track_of
from voicebuild.evaluation.words import plain_words


@dataclass(frozen=True, eq=False)
class _Take:
    """``cpu_seconds`` is NaN for audio that came from a file."""

    speech: Speech
    track: Track
    cpu_seconds: float


def score_batch(
    systems: Sequence[System], panel: Panel, folder: Path, items: Sequence[Item]
) -> list[Score | str]:
    """A score for each sentence and system, and notes on what was left out."""
    with ExitStack() as stack, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UnitselWarning)
        scorer = _Scorer(systems, panel, folder, stack)
        scorer.warm_up(" ".join(plain_words(items[0].text)[:2]))
        results = [result for item in items for result in scorer.score(item)]
    return results + [str(found.message) for found in caught if found.category is UnitselWarning]


class _Scorer:
    """The first voice, if there is one, reads the texts and aligns the recordings."""

    def __init__(
        self, systems: Sequence[System], panel: Panel, folder: Path, stack: ExitStack
    ) -> None:
        self._systems, self._panel, self._folder = systems, panel, folder
        # Systems that shared a voice would share its cache, and the later would seem faster.
        paths = {system.name: system.source for system in systems if system.backend}
        self._voices = {
            name: stack.enter_context(Voice(path, config=SEARCHING)) for name, path in paths.items()
        }
        first = stack.enter_context(VoiceFile(next(iter(paths.values())))) if paths else None
        self._frontend = first.frontend() if first else create_frontend(panel.language)
        models = first.models() if first else None
        self._models = models if models and models.spectrum_kind == "mcep" else None

    def warm_up(self, text: str) -> None:
        """Load what the voices load on first use, which is no part of their real-time factor."""
        for system in filter(lambda system: system.backend, self._systems):
            with suppress(InputError):
                self._speech(system, Item("", text))

    def score(self, item: Item) -> Iterator[Score | str]:
        """Every system's result for one sentence."""
        takes = {}
        for system in self._systems:
            try:
                takes[system.name] = self._take(system, item)
            except InputError as error:
                yield f"{system.name} has no result for {item.name}: {error}"
        if not takes:
            return
        natural = takes[NATURAL].track if NATURAL in takes else None
        phones = self._phones(item) if natural else np.zeros((0, 2), int)
        if natural and self._models and not len(phones):
            yield f"no phone duration error for {item.name}: the voice cannot align its recording"
        limits = f0_limits([take.track.f0 for take in takes.values()])
        for name, take in takes.items():
            reference = natural if name != NATURAL else None
            yield self._score(name, item, take, reference, phones, limits)

    def _take(self, system: System, item: Item) -> _Take:
        start = time.process_time()
        speech = self._speech(system, item)
        seconds = time.process_time() - start if system.backend else math.nan
        return _Take(speech, track_of(speech.samples, speech.sample_rate), seconds)

    def _speech(self, system: System, item: Item) -> Speech:
        if system.backend:
            voice = self._voices[system.name]
            speech = voice.synthesize(item.text, backend=system.backend, units=system.units)
            if not speech.words:
                raise InputError("there is nothing to say")
            return speech
        if item.name not in system.files:
            raise InputError(f"{system.source} has no {item.name}.wav")
        sound = decode(system.files[item.name])
        return Speech(sound.samples, sound.sample_rate)

    def _phones(self, item: Item) -> Ints:
        if self._models and item.audio:
            with suppress(InputError):
                words = self._frontend.transcript(item.text)
                return natural_phones(item.audio, words, self._models)
        return np.zeros((0, 2), int)

    def _score(
        self,
        system: str,
        item: Item,
        take: _Take,
        reference: Track | None,
        phones: Ints,
        limits: tuple[int, int],
    ) -> Score:
        speech = take.speech
        audio, image = _save(speech, self._folder, system, item.name)
        # The judges hear the file, so that anyone who scores it later finds the same.
        with (self._folder / audio).open("rb") as file:
            samples, sample_rate = soundfile.read(file, dtype="float32")
        verdict = self._panel.judge(samples, sample_rate, item.text, self._frontend)
        values = verdict.values | _synthesis_measures(take)
        natural_contour = ""
        if reference:
            warp = warp_between(reference, take.track)
            values |= measures.compare(reference, take.track, warp)
            values["duration_error"] = measures.duration_error(phones, warp)
            natural_contour = contour_path(_warped_f0(reference, warp, len(take.track.f0)), limits)
        picture = Picture(image, contour_path(take.track.f0, limits), natural_contour, limits)
        values = {key: value for key, value in values.items() if math.isfinite(value)}
        return Score(
            system=system,
            sentence=item.name,
            audio=audio,
            seconds=speech.duration,
            values=values,
            heard=verdict.heard,
            lengths=verdict.lengths,
            joins=speech.joins,
            units=[run.units for run in speech.runs],
            picture=picture,
        )


def _synthesis_measures(take: _Take) -> dict[str, float]:
    speech = take.speech
    values = {"real_time_factor": take.cpu_seconds / speech.duration}
    if speech.runs or speech.fallbacks:
        values |= measures.selection_measures(speech)
        values |= measures.join_discontinuity(take.track, speech.joins)
    return values


def _warped_f0(reference: Track, warp: Warp, frames: int) -> Floats:
    """The reference's F0 at each frame of the test."""
    f0, spoken = np.zeros(frames), np.arange(warp.test[0], warp.test[-1] + 1)
    f0[spoken] = reference.f0[warp.in_reference(spoken).astype(int)]
    return f0


def audio_path(system: str, name: str) -> Path:
    """Where a system's sentence is kept, within the evaluation's folder."""
    return output_path(Path("audio", system), name, ".wav")


def image_path(system: str, name: str) -> Path:
    """Where its spectrogram is kept."""
    return output_path(Path("spectrograms", system), name, ".png")


def _save(speech: Speech, folder: Path, system: str, name: str) -> tuple[str, str]:
    audio, image = audio_path(system, name), image_path(system, name)
    speech.save(folder / audio)
    with replacing(folder / image) as scratch:
        scratch.write_bytes(spectrogram_png(speech.samples, speech.sample_rate))
    return audio.as_posix(), image.as_posix()
