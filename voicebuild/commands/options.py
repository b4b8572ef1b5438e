"""Options that several subcommands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from unitsel.audio_outputs import AudioOutputs, guard_audio, is_recording
from unitsel.commands.options import (
    add_columns,
    add_espeak,
    add_force,
    column_options,
    language_from,
    positive,
)
from unitsel.outputs import AUDIO, VOICE, guard_outputs
from voicebuild.corpus.layouts.lists import list_home
from voicebuild.report import sample_path


def add_reading(parser: ArgumentParser) -> None:
    """How a corpus is to be understood."""
    settings = "a preset or TOML file, over the defaults"
    parser.add_argument("--config", metavar="NAME|FILE", help=settings)
    add_language(parser)


def add_language(parser: ArgumentParser) -> None:
    """How a corpus's text is to be found and read."""
    add = parser.add_argument
    add("--language", default="en", help="en, zh or any other code; default: en")
    add_espeak(parser)
    add("--lexicon", metavar="FILE", help="pronunciations")
    add_columns(parser)


def reading_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments that ``add_reading`` asked for."""
    return {"config": args.config} | language_options(args)


def language_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments that ``add_language`` asked for."""
    return {"language": language_from(args), "lexicon": args.lexicon} | column_options(args)


def add_working(parser: ArgumentParser) -> None:
    """Where the work is done and kept."""
    add = parser.add_argument
    add("--jobs", type=positive, metavar="N", help="processes; default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="work on a Dask cluster instead")
    add("--cache", metavar="DIR", help="where finished stages are kept; default: ~/.cache/unitsel")


def working_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments that ``add_working`` asked for."""
    return {"jobs": args.jobs, "scheduler": args.scheduler, "cache": args.cache, "progress": True}


def add_voice_output(parser: ArgumentParser) -> None:
    """The voice that is to be made from a corpus."""
    parser.add_argument("-o", "--output", required=True, metavar="VOICE", help="the file to write")
    parser.add_argument("--fresh", action="store_true", help="drop the old voice's bans and tuning")
    add_force(parser)


def guard_voice_output(args: Namespace, corpora: Sequence[str]) -> AudioOutputs:
    """Guard the voice of ``add_voice_output``, and the test sentence that is spoken beside it."""
    guard_outputs((args.output, VOICE), force=args.force)
    sample = sample_path(args.output)
    # In a corpus a recording is an input, which even ``--force`` does not give up.
    homes = [Path(corpus).resolve() for corpus in corpora]
    roots = [list_home(home) if home.is_file() else home for home in homes]
    if any(sample.resolve().is_relative_to(root) for root in roots) and is_recording(sample):
        guard_outputs((sample, AUDIO), inputs=[sample])
    return guard_audio([sample], force=args.force)
