"""``unitsel say``."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from unitsel.arrays import Floats
from unitsel.commands import options
from unitsel.commands.streams import audio_output
from unitsel.errors import ConfigError
from unitsel.formats.audio import write_audio, write_wav
from unitsel.formats.timings import KINDS, SUFFIXES, write_timings
from unitsel.outputs import SPEECH
from unitsel.speech import Speech, gathered
from unitsel.voice import Voice


def configure(parser: ArgumentParser) -> None:
    options.add_text(parser, or_labels=True)
    parser.add_argument("-o", "--output", required=True, help="an audio file, or - to stream WAV")
    options.add_speaking(parser)
    options.add_keep_durations(parser)
    options.add_timings(parser)
    options.add_force(parser)


def run(args: Namespace) -> int:
    options.check_keep_durations(args)
    timings = _timings_path(args) if args.timings else None
    if args.output != "-":
        options.guard_speaking(args, (args.output, SPEECH))
    if timings:
        options.guard_speaking(args, (timings, KINDS[args.timings]))
    timed: list[Speech] = []
    lengths: list[float] = []

    def blocks(parts: Iterable[Speech]) -> Iterator[Floats]:
        for part in parts:
            _report_fallbacks(part)
            if timings:
                timed.append(replace(part, samples=part.samples[:0].copy()))
                lengths.append(part.duration)
            yield part.samples

    with options.open_voice(args) as voice:
        if args.output == "-":
            with audio_output(force=args.force) as stream:
                write_wav(stream, blocks(_parts(voice, args)), voice.sample_rate)
        else:
            write_audio(args.output, blocks(_parts(voice, args)), voice.sample_rate)
    if timings:
        write_timings(timings, args.timings, gathered(timed, voice.sample_rate), sum(lengths))
    return 0


def _parts(voice: Voice, args: Namespace) -> Iterable[Speech]:
    speaking = options.speaking_options(args)
    if args.labels is None:
        return voice.stream(options.text_from(args), markup=options.markup_from(args), **speaking)
    return [voice.synthesize_labels(args.labels, keep_durations=args.keep_durations, **speaking)]


def _timings_path(args: Namespace) -> Path:
    audio, suffix = Path(args.output), SUFFIXES[args.timings]
    if args.output == "-" or not audio.name or audio.suffix.lower() == suffix.lower():
        raise ConfigError("--timings writes beside the audio; give -o a name such as out.wav")
    return audio.with_suffix(suffix)


def _report_fallbacks(speech: Speech) -> None:
    for fallback in speech.fallbacks:
        where = f"{fallback.start:.2f}-{fallback.end:.2f} s"
        print(f"{where}: {fallback.method}: {fallback.label}", file=sys.stderr)
