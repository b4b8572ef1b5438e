"""``unitsel say``."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from unitsel.arrays import Floats
from unitsel.commands import options
from unitsel.errors import ConfigError
from unitsel.files import refuse_overwriting
from unitsel.formats.audio import write_audio, write_wav
from unitsel.speech import Speech, gathered


def configure(parser: ArgumentParser) -> None:
    options.add_text(parser)
    parser.add_argument("-o", "--output", required=True, help="an audio file, or - to stream WAV")
    options.add_speaking(parser)
    options.add_timings(parser)


def run(args: Namespace) -> int:
    if args.output == "-" and args.timings:
        raise ConfigError("--timings writes beside the audio; give -o a file name")
    refuse_overwriting(args.output, args.voice, args.file, args.lexicon)
    voice = options.open_voice(args)
    parts = voice.stream(options.text_from(args), **options.speaking_options(args))
    timed: list[Speech] = []
    lengths: list[float] = []

    def blocks() -> Iterator[Floats]:
        for part in parts:
            for fallback in part.fallbacks:
                where = f"{fallback.start:.2f}-{fallback.end:.2f} s"
                print(f"{where}: {fallback.method}: {fallback.label}", file=sys.stderr)
            if args.timings:
                timed.append(replace(part, samples=part.samples[:0].copy()))
                lengths.append(part.duration)
            yield part.samples

    if args.output == "-":
        write_wav(sys.stdout.buffer, blocks(), voice.sample_rate)
    else:
        write_audio(args.output, blocks(), voice.sample_rate)
    if args.timings:
        from unitsel.formats.timings import SUFFIXES, write_timings

        path = Path(args.output).with_suffix(SUFFIXES[args.timings])
        write_timings(path, args.timings, gathered(timed, voice.sample_rate), sum(lengths))
    return 0
