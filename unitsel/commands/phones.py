"""``unitsel phones``: each word of a text and its phones, with a blank line between sentences."""

from argparse import Namespace

from unitsel.commands.words import configure, read_sentences
from unitsel.text.utterance import Syllable

__all__ = ["configure", "run"]


def run(args: Namespace) -> int:
    """Print the words and their phones, as a lexicon lists them."""
    for count, words in enumerate(read_sentences(args)):
        if count:
            print()
        for word in words:
            print(word.text, " ".join(map(_marked, word.pronunciations[0])), sep="\t")
    return 0


def _marked(syllable: Syllable) -> str:
    """A syllable's phones, with any stress or tone as a digit after its nucleus."""
    phones = list(syllable.phones)
    phones[phones.index(syllable.nucleus)] += str(syllable.stress or "")
    return " ".join(phones)
