"""``voicebuild build``.

The recordings are checked, analysed and aligned. Context-dependent HMMs are
trained on them, and the speech is cut into half-phone units. The result is one
file, with a test sentence beside it. Finished stages are cached, so an
interrupted build resumes. A rebuild keeps the old voice's bans and tuning.

Examples:
  voicebuild build recordings/ -o my.voice
  voicebuild build recordings/ -o my.voice --hold-out 20 --jobs 4
  voicebuild build cmu_us_slt_arctic/ -o slt.voice --config ustc2007
"""

from argparse import ArgumentParser, Namespace

from unitsel.commands.options import positive
from voicebuild.commands import options
from voicebuild.pipeline import build
from voicebuild.report import describe_and_speak


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "corpus",
        nargs="+",
        help="a folder of recordings and transcripts; several make an average voice",
    )
    options.add_voice_output(parser)
    options.add_reading(parser)
    parser.add_argument("--labels", metavar="DIR", help="a segmentation to use instead of aligning")
    parser.add_argument("--questions", metavar="FILE", help="an HTS question file, instead of ours")
    parser.add_argument("--prior", metavar="FILE", help="from `voicebuild prior`, instead of ours")
    held_out = "keep N recordings out of training, as the test set of `evaluate`"
    parser.add_argument("--hold-out", type=positive, default=0, metavar="N", help=held_out)
    options.add_working(parser)


def run(args: Namespace) -> int:
    sample = options.guard_voice_output(args, args.corpus)
    report = build(
        args.corpus,
        args.output,
        labels=args.labels,
        questions=args.questions,
        prior=args.prior,
        hold_out=args.hold_out,
        force=args.force,
        fresh=args.fresh,
        **options.reading_options(args),
        **options.working_options(args),
    )
    with sample.writing():
        print(describe_and_speak(report))
    return 0
