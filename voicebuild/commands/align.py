"""``voicebuild align``.

This is forced alignment, with HMMs that are trained on the corpus itself from
a flat start. Each recording gets a Praat TextGrid, a Festvox .lab file or HTS
full-context labels. After correcting them, give the folder to `voicebuild
build --labels`.

Examples:
  voicebuild align recordings/ -o textgrids/
  voicebuild align recordings/ -o full/ --format hts
"""

from argparse import ArgumentParser, Namespace

from unitsel.commands.options import add_force
from voicebuild.commands import options
from voicebuild.corpus.unrecorded import without_unrecorded
from voicebuild.labelling import write_alignments


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("corpus", help="a folder of recordings and transcripts")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="gets a file for each")
    formats = ["textgrid", "lab", "hts"]
    parser.add_argument("--format", choices=formats, default="textgrid", help="default: textgrid")
    options.add_reading(parser)
    options.add_working(parser)
    add_force(parser)


def run(args: Namespace) -> int:
    written, rejected = write_alignments(
        args.corpus,
        args.output,
        kind=args.format,
        force=args.force,
        **options.reading_options(args),
        **options.working_options(args),
    )
    print(f"Aligned {written} of {written + len(rejected)} recordings into {args.output}")
    rejected, unrecorded = without_unrecorded(rejected, written)
    for line in unrecorded:
        print(line)
    for rejection in rejected:
        print(f"  {rejection.name}: {rejection.reason}")
    return 0
