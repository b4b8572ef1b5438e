"""``voicebuild subset``.

Sentences are chosen greedily for their diphones and prosodic contexts, until
the time is used. From a corpus the result is a smaller corpus. From a text it
is a script to record, for which a book gives its whole, short, plain sentences.

Examples:
  voicebuild subset cmu_us_slt_arctic/ --minutes 10 -o slt-10/
  voicebuild subset novel.txt --minutes 30 -o script.tsv
"""

import argparse
from pathlib import Path

from unitsel.commands.options import add_force, column_options, language_from
from unitsel.outputs import ANYTHING, guard_outputs
from unitsel.text.frontend import create_frontend
from voicebuild.commands import options
from voicebuild.options import Options
from voicebuild.subsetting import subset


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("source", metavar="CORPUS|TEXT", type=Path, help="a corpus folder, or a text file")
    add("--minutes", metavar="N", type=float, required=True, help="the time budget")
    add("-o", "--output", metavar="OUT", type=Path, required=True, help="a new folder, or a script")
    options.add_language(parser)
    options.add_working(parser)
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    """Write the subset, and print how much of the whole it covers."""
    if args.output.is_file():
        guard_outputs((args.output, ANYTHING), inputs=[args.lexicon], force=args.force)
    frontend = create_frontend(language_from(args), lexicon=args.lexicon)
    given = Options(args.lexicon, **column_options(args), **options.working_options(args))
    part, whole = subset(
        args.source, args.output, args.minutes, frontend, options=given, force=args.force
    )
    print(f"utterances: {part.utterances} of {whole.utterances}")
    print(f"minutes: {part.minutes:.1f} of {whole.minutes:.1f}")
    print(f"diphones: {part.diphones} of {whole.diphones}")
    print(f"prosodic places: {part.prosodic_places} of {whole.prosodic_places}")
    return 0
