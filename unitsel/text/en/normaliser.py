import re
from collections.abc import Iterator

from unitsel.text.en.abbreviations import ALWAYS
from unitsel.text.en.numbers import decimal
from unitsel.text.language import Item, items_of, punctuation
from unitsel.text.lexicon import Lexicon


def normalise(text: str, lexicon: Lexicon) -> Iterator[Item]:
    for found in re.finditer(r"([A-Za-z]+(?:'[a-z]+)*)|(\d+(?:\.\d+)?)|\S", text):
        if found[1]:
            yield Item(ALWAYS.get(found[1].lower(), found[1]).split()[0], found.start())
        elif found[2]:
            yield from items_of(decimal(found[2]), found.start())
        else:
            yield punctuation(found[0], found.start())
