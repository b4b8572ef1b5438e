"""``unitsel labels``: the HTS full-context labels of a text, a phone a line."""

from argparse import Namespace

from unitsel.commands.words import configure, read_sentences
from unitsel.formats.labels import checked_label
from unitsel.text.contexts import phones_in_context

__all__ = ["configure", "run"]


def run(args: Namespace) -> int:
    """Print the labels of each sentence in turn, with no times."""
    for words in read_sentences(args):
        print(*(checked_label(phone.context) for phone in phones_in_context(words)), sep="\n")
    return 0
