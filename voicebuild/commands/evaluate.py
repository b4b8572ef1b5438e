"""``voicebuild evaluate``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from unitsel.commands.options import add_force, positive
from unitsel.errors import ConfigError
from voicebuild.evaluation.stage import evaluate
from voicebuild.evaluation.systems import BACKENDS, UNIT_TYPES


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("voices", nargs="*", metavar="VOICE", help="voice files")
    add("--test", required=True, metavar="TESTSET", help="a sentence list, or a corpus's folder")
    add("-o", "--output", required=True, metavar="DIR", help="gets the audio and the report")
    add("--backend", nargs="+", action="extend", choices=BACKENDS, help="default: all")
    add("--units", nargs="+", action="extend", choices=UNIT_TYPES, help="unit types to compare")
    add("--system", action="append", metavar="[NAME=]DIR", help="another system's <id>.wav files")
    add("--whisper", metavar="DIR", help="a faster-whisper model, for word error rate")
    add("--no-extras", action="store_true", help="skip PocketSphinx and predicted MOS")
    add("--jobs", type=positive, metavar="N", help="processes; default: one for each core")
    add_force(parser)


def run(args: Namespace) -> int:
    evaluation = evaluate(
        args.voices,
        args.test,
        args.output,
        backends=args.backend,
        units=args.units,
        folders=_folders(args.system or []),
        extras=not args.no_extras,
        whisper=args.whisper,
        jobs=args.jobs,
        progress=True,
        force=args.force,
    )
    print(f"{evaluation.table()}\n\nReport: {evaluation.page}")
    return 0


def _folders(arguments: list[str]) -> dict[str, Path]:
    folders = {}
    for argument in arguments:
        name, _, path = argument.partition("=")
        if not path or Path(argument).is_dir():
            name, path = Path(argument).resolve().name, argument
        if name in folders:
            raise ConfigError(f"two systems are called {name!r}; name each with --system NAME=DIR")
        folders[name] = Path(path).expanduser()  # Not every shell expands NAME=~/DIR.
    return folders
