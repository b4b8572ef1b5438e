"""``voicebuild ban``."""

from argparse import ArgumentParser, Namespace

from unitsel.errors import ConfigError
from unitsel.store.bans import change_bans, list_bans


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    parser.epilog = "It prints the bans that then hold. With no option, that is all it does."
    add("voice", help="a voice file, which is changed in place")
    add("--unit", nargs="+", action="extend", type=int, metavar="ID", help="as `explain` shows it")
    add("--recording", nargs="+", action="extend", metavar="NAME", help="with all its units")
    add("--undo", action="store_true", help="put them back")


def run(args: Namespace) -> int:
    if args.unit or args.recording:
        change_bans(args.voice, args.unit or [], args.recording or [], undo=args.undo)
    elif args.undo:
        raise ConfigError("--undo needs a --unit or a --recording to put back")
    print("\n".join(list_bans(args.voice)) or "Nothing is banned.")
    return 0
