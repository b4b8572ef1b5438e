"""``unitsel explain``."""

from argparse import ArgumentParser, Namespace

from unitsel.commands import options
from unitsel.explain.page import explain


def configure(parser: ArgumentParser) -> None:
    options.add_text(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="an HTML page")
    options.add_speaking(parser, or_htsvoice=False)


def run(args: Namespace) -> int:
    options.protect_inputs(args, args.output)
    settings = {"config": args.config, "lexicon": args.lexicon, **options.speaking_options(args)}
    explain(args.voice, options.text_from(args), args.output, **settings)
    return 0
