"""Turning a corpus's long recordings into ordinary ones, whose audio is kept in the cache."""

import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import soundfile

from unitsel.arrays import Floats
from unitsel.errors import UnitselWarning
from unitsel.files import replacing
from unitsel.formats.audio import to_pcm
from unitsel.text.frontend import Frontend
from voicebuild.corpus.audio import MOST_SECONDS, AudioError, stream
from voicebuild.corpus.folder import folded, plain_name
from voicebuild.corpus.narrations import MOST_LONG_SECONDS
from voicebuild.corpus.records import Corpus, Narration, Recording, Rejection
from voicebuild.dsp.mfcc import SAMPLE_RATE
from voicebuild.execution.cache import Cache, digest, file_digest
from voicebuild.execution.workers import Workers
from voicebuild.prior.file import ENGLISH_PRIOR
from voicebuild.segmenting.bootstrap import Material, locate_recordings
from voicebuild.segmenting.cepstra import Excerpt, normalised_cepstra
from voicebuild.segmenting.cutting import cut_at_cues
from voicebuild.segmenting.script import Script, running_text
from voicebuild.segmenting.search import Reading, find_segments
from voicebuild.segmenting.sketch import sketches_of
from voicebuild.segmenting.verdicts import Verdict, judge

MOST_CHARACTERS = 2_000_000

_LEAST_SECONDS = 60  # With less audio than this there is nothing to learn from.
_TOO_LONG = f"its text is past the limit of {MOST_CHARACTERS:,} characters; split the book"
_NOTHING_TO_SAY = "its text has nothing that can be spoken in this language"
_NOT_FOUND = "its text was not found in it; check --language, and that the two belong together"


def segment_corpus(corpus: Corpus, frontend: Frontend, workers: Workers, cache: Cache) -> Corpus:
    """The corpus with segments in place of its narrations, and with all that is left out."""
    narrations, materials, rejected = _load(corpus.narrations, frontend, workers, cache)
    # Screening warns, once, of what cannot be said in the segments that are kept.
    with warnings.catch_warnings(action="ignore", category=UnitselWarning):
        verdicts = _verdicts(narrations, materials, frontend, workers, cache)

    uncut, omitted, clips = [], [], []
    taken = {folded(recording.name) for recording in corpus.recordings}
    for narration, material, own in zip(narrations, materials, verdicts, strict=True):
        if own is None:
            wholes = [r for r in narration.recordings if r.text and r.seconds <= MOST_SECONDS]
            uncut += wholes
            rejected += [Rejection(r.name, _NOT_FOUND) for r in narration.recordings if not wholes]
            continue
        kept: list[list[Recording]] = [[] for _ in narration.recordings]
        for verdict, segment in zip(own, _named(narration, own, taken), strict=True):
            if verdict.fault:
                omitted.append(segment)
                rejected.append(Rejection(segment.name, verdict.fault))
            else:
                name = digest(material.recordings[verdict.recording].path.name, *verdict[1:3])
                clip = replace(segment, audio=cache.path("segments", f"{name}.wav"))
                kept[verdict.recording].append(clip)
        clips += kept
    missing = [[clip for clip in own if not _is_whole(clip)] for own in clips]
    list(workers.map(_write_clips, [own for own in missing if own], "Cutting", "recordings"))
    if uncut:
        others = f" and {len(uncut) - 1} more" if len(uncut) > 1 else ""
        message = f"{uncut[0].name}{others}: found no sentences to cut at, so the audio stays whole"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    recordings = [*corpus.recordings, *uncut, *chain(*clips)]
    return replace(
        corpus,
        recordings=tuple(sorted(recordings, key=lambda recording: recording.name)),
        rejected=tuple(sorted([*corpus.rejected, *rejected], key=lambda each: each.name)),
        narrations=(),
        omitted=tuple(omitted),
    )


def _load(
    narrations: Sequence[Narration], frontend: Frontend, workers: Workers, cache: Cache
) -> tuple[list[Narration], list[Material], list[Rejection]]:
    """Read the texts and analyse the audio. What cannot be used is taken out and rejected."""
    texts = [running_text(narration) for narration in narrations]
    with warnings.catch_warnings(action="ignore", category=UnitselWarning):
        sketches = sketches_of([text * (len(text) <= MOST_CHARACTERS) for text in texts], frontend)
    faults = {
        recording: _TOO_LONG if len(text) > MOST_CHARACTERS else _NOTHING_TO_SAY
        for narration, text, sketch in zip(narrations, texts, sketches, strict=True)
        for recording in narration.recordings
        if not sketch.phones.any()
    }
    readable = [each for own in narrations for each in own.recordings if each not in faults]
    results = workers.map(partial(_analyse, cache), readable, "Reading", "recordings")
    excerpts = {}
    for recording, result in zip(readable, results, strict=True):
        if isinstance(result, str):
            faults[recording] = result
        else:
            excerpts[recording] = result
    usable, materials = [], []
    for narration, sketch in zip(narrations, sketches, strict=True):
        own = tuple(recording for recording in narration.recordings if recording in excerpts)
        if own:
            usable.append(replace(narration, recordings=own))
            wholes = [excerpts[recording] for recording in own]
            materials.append(Material(sketch, wholes, narration.cues))
    return usable, materials, [Rejection(each.name, fault) for each, fault in faults.items()]


def _analyse(cache: Cache, recording: Recording) -> Excerpt | str:
    """All of a recording's cepstra, or the reason why it has none."""
    path = cache.path("segments", f"{digest(file_digest(recording.audio), recording.channel)}.npy")
    try:
        return Excerpt(path, 0, len(np.load(path, mmap_mode="r")))
    except (FileNotFoundError, EOFError, ValueError):  # Absent, or cut short by a power failure.
        blocks = stream(
            recording.audio, SAMPLE_RATE, most_seconds=MOST_LONG_SECONDS, channel=recording.channel
        )
    try:
        cepstra = normalised_cepstra(blocks)
    except AudioError as error:
        return error.reason
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.save(file, cepstra)
    return Excerpt(path, 0, len(cepstra))


def _verdicts(
    narrations: Sequence[Narration],
    materials: Sequence[Material],
    frontend: Frontend,
    workers: Workers,
    cache: Cache,
) -> Sequence[list[Verdict] | None]:
    """Those of each narration. Without models, only one that has cues can have any."""
    if sum(map(_usable_seconds, narrations)) >= _LEAST_SECONDS:
        audio = [[recording.path.name for recording in own] for _, own, _ in materials]
        texts = [(s.phones.tobytes(), s.starts.tobytes(), cues) for s, _, cues in materials]
        key = digest(audio, texts, file_digest(ENGLISH_PRIOR))
        findings = cache.remember("segments", key, partial(locate_recordings, materials, workers))
        readings = [
            Reading.of(material, [each for each in findings if each.material == number], frontend)
            for number, material in enumerate(materials)
        ]
        key = digest(key, [(script.lines, script.words, script.cues) for script, *_ in readings])
        search = partial(find_segments, readings, frontend.phone_classes, workers)
        if (verdicts := cache.remember("segments", key, search)) is not None:
            return verdicts
    return [
        _at_cues(Script.of_cues(cues, frontend), own[0]) if cues else None
        for _, own, cues in materials
    ]


def _at_cues(script: Script, recording: Excerpt) -> list[Verdict]:
    return judge(script, [cut_at_cues(script, np.load(recording.path))], 1)


def _usable_seconds(narration: Narration) -> float:
    cued = sum(cue.end - cue.start for cue in narration.cues)
    return cued or sum(recording.seconds for recording in narration.recordings)


def _named(
    narration: Narration, verdicts: Sequence[Verdict], taken: set[str]
) -> Iterator[Recording]:
    """Number the stretches of each recording in order. Their names are added to ``taken``."""
    counts: Counter[int] = Counter()
    for verdict in verdicts:
        whole = narration.recordings[verdict.recording]
        counts[verdict.recording] += 1
        name = plain_name(verdict.name or f"{whole.name}_{counts[verdict.recording]:04}", taken)
        seconds = round(verdict.end - verdict.start, 2)
        own = replace(whole, name=name, text=verdict.text, seconds=seconds)
        yield replace(own, source=whole.audio, source_start=verdict.start)


def _is_whole(clip: Recording) -> bool:
    """Whether its file is there, and was not cut short by a power failure."""
    return clip.audio.is_file() and clip.audio.stat().st_size > 2 * clip.seconds * clip.sample_rate


def _write_clips(clips: Sequence[Recording]) -> None:
    """Cut clips, which are in order, from one recording as it is decoded."""
    rate = clips[0].sample_rate
    blocks = stream(clips[0].file, rate, most_seconds=MOST_LONG_SECONDS, channel=clips[0].channel)
    held, held_from = np.zeros(0, np.float32), 0
    for clip in clips:
        start = round(clip.source_start * rate)
        stop = start + round(clip.seconds * rate)
        while held_from + len(held) < stop and (block := next(blocks, None)) is not None:
            passed = min(start - held_from, len(held))
            held, held_from = np.concatenate([held[passed:], block]), held_from + passed
        _write_wav(clip.audio, held[start - held_from : stop - held_from], rate)


def _write_wav(path: Path, samples: Floats, rate: int) -> None:
    """These are recordings, so they lack the tag of synthetic speech."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        soundfile.write(file, to_pcm(samples), rate, format="WAV")
