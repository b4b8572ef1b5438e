"""Options that several subcommands share."""

from argparse import ArgumentParser, Namespace
from typing import Any

from unitsel.commands.options import positive


def add_reading(parser: ArgumentParser) -> None:
    """How a corpus is to be understood."""
    add = parser.add_argument
    add("--config", metavar="NAME|FILE", help="a preset or TOML file, over the defaults")
    add("--language", default="en", help="en, zh or any other code; default: en")
    add("--lexicon", metavar="FILE", help="pronunciations")


def reading_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments that ``add_reading`` asked for."""
    return {"config": args.config, "language": args.language, "lexicon": args.lexicon}


def add_working(parser: ArgumentParser) -> None:
    """Where the work is done and kept."""
    add = parser.add_argument
    add("--jobs", type=positive, metavar="N", help="processes; default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="work on a Dask cluster instead")
    add("--cache", metavar="DIR", help="where finished stages are kept; default: ~/.cache/unitsel")


def working_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments that ``add_working`` asked for."""
    return {"jobs": args.jobs, "scheduler": args.scheduler, "cache": args.cache, "progress": True}
