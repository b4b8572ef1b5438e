"""``voicebuild demo``."""

from argparse import ArgumentParser, Namespace

from voicebuild.demo import run_demo


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", default="demo", metavar="DIR", help="default: demo")


def run(args: Namespace) -> int:
    print(run_demo(args.output))
    return 0
