"""Telling the user what was read from a corpus, and what in it will make a bad voice.

The audio is judged on a seeded sample of excerpts, so the time does not grow with the corpus.
"""

import math
import shutil
import sys
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import islice
from statistics import median

import numpy as np

from unitsel.arrays import Floats
from unitsel.errors import UnitselError
from unitsel.formats.transcripts import Origin
from unitsel.text.frontend import Frontend
from voicebuild.corpus.acoustics import DECAY_SECONDS, Acoustics, measure
from voicebuild.corpus.audio import LEAST_VOICE_RATE, AudioError, corpus_sample_rate, stream
from voicebuild.corpus.records import Corpus, Recording
from voicebuild.corpus.voices import second_voice

_EXCERPTS, _EXCERPT_SECONDS = 120, 6
_MOST_SHOWN = 3

LEAST_SNR = 25
LEAST_DECAY = 23
LEAST_MINUTES = 8
_LEAST_BAND_SHARE, _WIDEST_NEEDED = 0.75, 16000  # Of the voice's band, up to this many hertz.
# A fault of only some excerpts counts if they are this many, and this many decibels worse still.
_LEAST_SHARE, _LEAST_COUNT, _MINORITY_MARGIN = 0.1, 3, 5

_Measured = Sequence[tuple[str, Acoustics]]


@dataclass(frozen=True, slots=True)
class Advice:
    """A fault of a corpus that does not stop a build.

    Attributes:
        kind: ``noise``, ``reverberation``, ``speakers``, ``bandwidth``, ``size``, ``order``,
            ``hum``, ``pitch``, ``prior``, ``phones`` or ``accent``.
        message: The measurement and the remedy, in words.
        value: The measurement, in ``unit``.
        recordings: Those in which the fault was found, where it is not the whole corpus's.
            Only the sample is searched, so there may be more.
    """

    kind: str
    message: str
    value: float
    unit: str
    recordings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"warning: {self.message}"


def announce(
    corpora: Sequence[Corpus], *, progress: bool, adapting: bool = False
) -> tuple[Advice, ...]:
    """Find the faults of a build's corpora, a speaker's each.

    With ``progress`` they are shown at once on standard error, after what was read. A small
    corpus is no fault where other speech helps: among several, or when ``adapting``.
    """
    found = []
    for corpus in corpora:
        faults = advise(corpus)
        if adapting or len(corpora) > 1:
            faults = [fault for fault in faults if fault.kind != "size"]
        if len(corpora) > 1:
            faults = [replace(f, message=f"{corpus.path.name}: {f.message}") for f in faults]
        if progress:
            for line in (*reading_lines(corpus.origins, dict(corpus.tags)), *faults):
                print(line, file=sys.stderr)
        found += faults
    return tuple(found)


def reading_lines(origins: Sequence[Origin], tags: Mapping[str, int]) -> Iterator[str]:
    """Which files and columns gave the transcripts, and which tags were taken out of them."""
    for origin in origins[:_MOST_SHOWN]:
        yield f"transcripts: {origin}"
    if len(origins) > _MOST_SHOWN:
        yield f"transcripts: {len(origins) - _MOST_SHOWN} more lists"
    if origins:
        layouts = dict.fromkeys(origin.layout for origin in origins)
        yield f"transcripts: read as the layout {', '.join(layouts)}"
    if tags:
        yield f"tags left out: {sum(tags.values())}, such as {', '.join(list(tags)[:_MOST_SHOWN])}"


def advise(corpus: Corpus) -> list[Advice]:
    """Find noise, reverberation, a narrow band, several speakers and too little speech."""
    if not corpus.recordings:
        return []
    measured = list(_measure_sample(corpus.recordings))
    echo = _reverberation(measured)
    found = [_noise(measured, echo), echo, _bandwidth(corpus, measured)]
    # Those faults change a voice's timbre too, and need not be reported twice.
    faulty = {name for advice in found if advice for name in advice.recordings}
    sound = [(name, acoustics) for name, acoustics in measured if name not in faulty]
    found += [_named_speakers(corpus) or _heard_speakers(sound), _size(corpus)]
    return [advice for advice in found if advice]


def suggest_espeak(frontend: Frontend) -> list[Advice]:
    """Advice for a language that is read from its letters, unless espeak-ng is seen to lack it."""
    if not frontend.reads_letters:
        return []
    from unitsel.text.generic.conventions import Conventions
    from unitsel.text.generic.espeak import PROGRAM, Espeak

    remedy = f"if {PROGRAM} has the language, install it and add --espeak"
    if shutil.which(PROGRAM):
        try:
            Espeak.for_locales(Conventions.of(frontend.language).locales)
        except UnitselError:
            return []
        remedy = f"add --espeak to take phones and stress from {PROGRAM}"
    message = (
        f"letters serve as phones, which suits only a spelling that follows the sound; {remedy}"
    )
    return [Advice("phones", message, 0, "pronunciations")]


def _measure_sample(recordings: Sequence[Recording]) -> Iterator[tuple[str, Acoustics]]:
    """Recordings are drawn by their length, and at random: a stride could miss a speaker's turn."""
    seconds = np.array([recording.seconds for recording in recordings])
    count = min(_EXCERPTS, len(recordings))
    random = np.random.default_rng(0)
    drawn = random.choice(len(recordings), count, replace=False, p=seconds / seconds.sum())
    for recording in (recordings[index] for index in sorted(drawn)):
        # Screening reports the files that cannot be read.
        with suppress(AudioError), closing(_excerpts(recording)) as excerpts:
            for samples in islice(excerpts, _EXCERPTS // count):
                if acoustics := measure(samples, recording.sample_rate):
                    yield recording.name, acoustics


def _excerpts(recording: Recording) -> Generator[Floats, None, None]:
    rate = recording.sample_rate
    for block in stream(recording.audio, rate, most_seconds=math.inf):
        yield from np.array_split(block, max(round(len(block) / rate / _EXCERPT_SECONDS), 1))


def _too_low(
    values: Sequence[tuple[str, float]], least: float
) -> tuple[float, tuple[str, ...]] | None:
    """The median if it is below ``least``, or else that of a minority far below, with its names."""
    if values and (usual := median(value for _, value in values)) < least:
        return usual, ()
    worst = sorted((value, name) for name, value in values if value < least - _MINORITY_MARGIN)
    if len(worst) < max(_LEAST_COUNT, _LEAST_SHARE * len(values)):
        return None
    return median(value for value, _ in worst), tuple(dict.fromkeys(name for _, name in worst))


def _noise(measured: _Measured, echo: Advice | None) -> Advice | None:
    """An echo fills short pauses as noise does, so only excerpts with little of it show noise."""
    ratios = [(name, acoustics.snr) for name, acoustics in measured]
    if echo and echo.recordings:
        ratios = [(name, snr) for name, snr in ratios if name not in echo.recordings]
    elif echo:
        ratios = sorted(ratios, key=lambda pair: -pair[1])[: max(len(ratios) // 5, 1)]
    if not (found := _too_low(ratios, LEAST_SNR)):
        return None
    snr, names = found
    message = (
        f"noise: the speech is only {snr:.0f} dB above it{_among(names, measured)}, where a clear "
        f"voice needs {LEAST_SNR} dB; record somewhere quieter or closer to the microphone"
    )
    return Advice("noise", message, round(snr, 1), "dB", names)


def _reverberation(measured: _Measured) -> Advice | None:
    decays = [(name, each.decay) for name, each in measured if each.decay is not None]
    if 4 * len(decays) < len(measured) or not (found := _too_low(decays, LEAST_DECAY)):
        return None
    decay, names = found
    message = (
        f"reverberation: sounds fall by only {decay:.0f} dB in {1000 * DECAY_SECONDS:.0f} ms"
        f"{_among(names, measured)}, where clean joins need {LEAST_DECAY} dB; record closer to "
        "the microphone, in a room with soft furnishings"
    )
    return Advice("reverberation", message, round(decay, 1), "dB", names)


def _bandwidth(corpus: Corpus, measured: _Measured) -> Advice | None:
    """Every file's sample rate is known, but filtering shows only in the sample."""
    rate = max(corpus_sample_rate(corpus.recordings), LEAST_VOICE_RATE)
    least = _LEAST_BAND_SHARE * min(rate / 2, _WIDEST_NEEDED)
    narrow = {name: each.bandwidth for name, each in measured if each.bandwidth < least}
    share = sum(name in narrow for name, _ in measured) / max(len(measured), 1)
    if share < _LEAST_SHARE / 2 or (share < 0.5 and len(narrow) < _LEAST_COUNT):
        narrow = {}
    narrow |= {r.name: r.sample_rate / 2 for r in corpus.recordings if r.sample_rate / 2 < least}
    if not narrow:
        return None
    hertz = median(narrow.values())
    is_whole = share > 1 - _LEAST_SHARE or len(narrow) == len(corpus.recordings)
    names = () if is_whole else tuple(sorted(narrow))
    if not is_whole:
        effect = "will turn dull in places; leave those recordings out"
    elif 2 * hertz < _LEAST_BAND_SHARE * LEAST_VOICE_RATE:
        effect = "will sound like a telephone; use wider-band originals, if there are any"
    else:
        effect = "will be larger and no brighter; lower analysis.sample_rate, or use the originals"
    message = (
        f"band-limited audio: there is nothing above {hertz / 1000:.1f} kHz"
        f"{_among(names, measured)}, so the voice, at {rate} Hz, {effect}"
    )
    return Advice("bandwidth", message, round(hertz), "Hz", names)


def _named_speakers(corpus: Corpus) -> Advice | None:
    if (count := len(corpus.speakers)) < 2:
        return None
    most = ", ".join(f"{name} has {n}" for name, n in corpus.speakers[:_MOST_SHOWN])
    message = (
        f"{count} speakers are named ({most} recordings), and a voice would switch between "
        "them in mid-sentence; pick one with --speaker NAME"
    )
    return Advice("speakers", message, count, "speakers")


def _heard_speakers(measured: _Measured) -> Advice | None:
    voiced = [(name, each.timbre) for name, each in measured if each.timbre]
    if not (split := second_voice([timbre for _, timbre in voiced])):
        return None
    f0 = np.array([timbre.f0 for _, timbre in voiced])
    theirs, ours = np.median(f0[split.is_minority]), np.median(f0[~split.is_minority])
    names = tuple(dict.fromkeys(voiced[index][0] for index in np.flatnonzero(split.is_minority)))
    message = (
        f"another speaker or microphone is heard{_among(names, measured)}: the timbre is "
        f"{split.separation:.0f} standard deviations away, and F0 is {theirs:.0f} Hz against "
        f"{ours:.0f} Hz. A voice would switch in mid-sentence; keep to one speaker's recordings, "
        "with --speaker NAME if a list or a folder names them"
    )
    return Advice("speakers", message, round(split.separation, 1), "standard deviations", names)


def _size(corpus: Corpus) -> Advice | None:
    minutes = sum(recording.seconds for recording in corpus.recordings) / 60
    if minutes >= LEAST_MINUTES:
        return None
    message = (
        f"little speech: {minutes:.1f} min, and below {LEAST_MINUTES} min a voice lacks many "
        "sounds; record more, or start from another voice with `voicebuild adapt`"
    )
    return Advice("size", message, round(minutes, 2), "min")


def _among(names: Sequence[str], measured: _Measured) -> str:
    """Where a fault was found, unless that is everywhere."""
    if not names:
        return ""
    shown = ", ".join(names[:_MOST_SHOWN]) + ", ..." * (len(names) > _MOST_SHOWN)
    examined = len({*names, *(name for name, _ in measured)})
    return f" in {len(names)} of {examined} recordings examined ({shown})"
