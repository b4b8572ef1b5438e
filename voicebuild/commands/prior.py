"""``voicebuild prior``.

A prior is an aligner and two networks, trained on several speakers. A build
from less than 40 minutes starts from it. English has one already. For
another language, or from speakers more like yours, train one and give it to
`voicebuild build --prior`.

Examples:
  voicebuild prior anna/ boris/ vera/ --language ru -o ru.prior
"""

from argparse import ArgumentParser, Namespace

from unitsel.commands.options import add_force
from voicebuild.commands import options
from voicebuild.pretraining import train_prior


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("corpus", nargs="+", help="a folder of recordings and transcripts for each speaker")
    add("-o", "--output", required=True, metavar="FILE", help="the prior to write")
    add_force(parser)
    options.add_language(parser)
    options.add_working(parser)


def run(args: Namespace) -> int:
    settings = options.language_options(args) | options.working_options(args)
    train_prior(args.corpus, args.output, force=args.force, **settings)
    print(f"Wrote {args.output}")
    return 0
