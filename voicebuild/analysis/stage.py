"""Analysing a whole corpus into the cache."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from unitsel.arrays import Floats
from unitsel.config.building import AnalysisConfig
from unitsel.errors import ConfigError
from unitsel.files import replacing
from voicebuild.analysis.clicks import without_clicks
from voicebuild.analysis.f0 import f0_of_vowels, speaker_f0_range
from voicebuild.analysis.features import AnalysisSettings, analyse
from voicebuild.analysis.hum import Hum, learn_hum, pause_spectra
from voicebuild.corpus.audio import LEAST_VOICE_RATE, corpus_sample_rate, load_audio
from voicebuild.corpus.records import Recording
from voicebuild.execution.cache import Cache, digest, file_digest
from voicebuild.execution.workers import Workers, batches

_SAMPLE_RECORDINGS, _SAMPLE_SECONDS = 60, 10  # From which the hum and the F0 range are found.


@dataclass(frozen=True)
class Analysed:
    """A recording whose features are on disk.

    Attributes:
        features: The file that ``Features.load`` reads. Its name is a digest of audio and settings.
        gain: The features describe the audio multiplied by this,
        hum: and without this.
    """

    recording: Recording
    features: Path
    frames: int
    gain: float
    hum: Hum | None = None

    def audio(self, sample_rate: int) -> Floats:
        """The samples that the features describe."""
        samples = _without(self.hum, load_audio(self.recording.audio, sample_rate), sample_rate)
        return self.gain * without_clicks(samples, sample_rate)


def choose_settings(
    recordings: Sequence[Recording], config: AnalysisConfig, workers: Workers, cache: Cache
) -> AnalysisSettings:
    """Learn the hum, and fill in the sample rate and the F0 range where they are left open."""
    rate = max(config.sample_rate or corpus_sample_rate(recordings), LEAST_VOICE_RATE)
    sample = [r.audio for r in recordings[:: max(1, len(recordings) // _SAMPLE_RECORDINGS)]]
    survey = partial(_survey, sample, workers)
    hum, found = cache.remember("f0-range", digest(*map(file_digest, sample)), survey)
    floor, ceiling = config.f0_floor or found[0], config.f0_ceiling or found[1]
    if floor < 30 or ceiling < 1.5 * floor:
        raise ConfigError(
            f"analysis.f0_floor and f0_ceiling give {floor:g} to {ceiling:g} Hz; "
            "the floor must be at least 30 and the ceiling 1.5 times the floor"
        )
    hum = replace(hum, lowest_voice=floor) if hum and config.remove_hum else None
    return AnalysisSettings(rate, (floor, ceiling), config.cepstra, config.equalise_loudness, hum)


def analyse_corpus(
    recordings: Sequence[Recording], settings: AnalysisSettings, workers: Workers, cache: Cache
) -> list[Analysed]:
    """Analyse every recording whose content the cache has not seen with these settings."""
    work = partial(_analyse_batch, settings, cache)
    return list(chain.from_iterable(workers.map(work, batches(recordings, 8))))


def _survey(sample: Sequence[Path], workers: Workers) -> tuple[Hum | None, tuple[float, float]]:
    """The corpus's hum, and the speaker's F0 range once that is out of the way."""
    hum = learn_hum(workers.map(_pauses, sample, "Listening to the room"))
    tracks = workers.map(partial(_wide_track, hum), sample, "Finding the F0 range")
    return hum, speaker_f0_range(tracks)


def _excerpt(audio: Path) -> Floats:
    return load_audio(audio, LEAST_VOICE_RATE)[: _SAMPLE_SECONDS * LEAST_VOICE_RATE]


def _pauses(audio: Path) -> Floats:
    return pause_spectra(_excerpt(audio), LEAST_VOICE_RATE)


def _wide_track(hum: Hum | None, audio: Path) -> Floats:
    return f0_of_vowels(_without(hum, _excerpt(audio), LEAST_VOICE_RATE), LEAST_VOICE_RATE)


def _without(hum: Hum | None, samples: Floats, sample_rate: int) -> Floats:
    return hum.removed_from(samples, sample_rate) if hum else samples


def _analyse_batch(
    settings: AnalysisSettings, cache: Cache, recordings: Sequence[Recording]
) -> list[Analysed]:
    return [_analyse_recording(settings, cache, recording) for recording in recordings]


def _analyse_recording(settings: AnalysisSettings, cache: Cache, recording: Recording) -> Analysed:
    key = digest(file_digest(recording.audio), settings)
    path, gain_path = cache.path("features", f"{key}.npy"), cache.path("features", f"{key}.gain")
    try:
        frames, gain = len(np.load(path, mmap_mode="r")), float(gain_path.read_text())
    except (FileNotFoundError, EOFError, ValueError):  # Absent, or cut short by a power failure.
        samples = load_audio(recording.audio, settings.sample_rate)
        features, gain = analyse(_without(settings.hum, samples, settings.sample_rate), settings)
        features.save(path)
        with replacing(gain_path) as scratch:
            scratch.write_text(repr(gain))
        frames = len(features.voiced)
    return Analysed(recording, path, frames, gain, settings.hum)
