"""``voicebuild adapt``.

The base voice's HMMs are moved to the new speaker by linear regression
(CSMAPLR by default) and MAP estimation. The new voice's units come only from
the new recordings.

Examples:
  voicebuild adapt slt.voice recordings/ -o my.voice
"""

from argparse import ArgumentParser, Namespace

from unitsel.commands.options import add_columns, column_options
from voicebuild.adaptation.pipeline import adapt
from voicebuild.commands import options
from voicebuild.report import describe_and_speak


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("base", help="a voice in the same language")
    add("corpus", help="a folder of the new speaker's recordings and transcripts")
    options.add_voice_output(parser)
    add("--config", metavar="NAME|FILE", help="a preset or TOML file, over the base's settings")
    add("--lexicon", metavar="FILE", help="pronunciations, over the base's")
    add_columns(parser)
    options.add_working(parser)


def run(args: Namespace) -> int:
    sample = options.guard_voice_output(args, [args.corpus])
    report = adapt(
        args.base,
        args.corpus,
        args.output,
        config=args.config,
        lexicon=args.lexicon,
        force=args.force,
        fresh=args.fresh,
        **column_options(args),
        **options.working_options(args),
    )
    with sample.writing():
        print(describe_and_speak(report))
    return 0
