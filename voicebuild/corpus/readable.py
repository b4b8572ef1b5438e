"""Which sentences of a book can be read aloud at sight, one at a time and out of their context.

Such a sentence is whole, short and plain. Left to itself, a search for coverage prefers the
opposite, since fragments, names and notation have the oddest sounds.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from unitsel.text.characters import is_unspaced

_LEAST_LETTERS, _MOST_LETTERS = 8, 75
_LETTERS_IN_IDEOGRAPH = 3  # It takes about as long to say as these.
_LIST_SHARE = 0.8

_QUOTES = "\"'“”„‘’‚«»‹›「」『』—– "  # Some languages open a speech with a dash.
_ENDINGS = tuple(".?!。？！।؟")
# With "a" for each letter, this is words that only spaces and light punctuation part.
_PLAIN = re.compile(r"[¿¡]?a+(?:(?:['’.\u200c-]|[,;.،]? [¿¡]?|[，、；])a+)* ?")
_LICENCE_MARK = re.compile(r"(?i)\b(start|end) of (?:the |this )?project gutenberg")


def is_line_by_line(text: str, sentences: Sequence[str]) -> bool:
    """Whether a text has a sentence on each line, as when somebody has chosen them already."""
    lines = {" ".join(line.split()) for line in text.splitlines()}
    return sum(sentence in lines for sentence in sentences) >= _LIST_SHARE * len(sentences)


def fit_to_read(sentences: Mapping[str, str]) -> dict[str, str]:
    """Those of a book's sentences, which are in order, without the quotation marks around them."""
    bare = {name: sentences[name].strip(_QUOTES) for name in _within_the_book(sentences)}
    return {name: s for name, s in bare.items() if _is_whole(s) and _is_short(s) and _is_plain(s)}


def _within_the_book(sentences: Mapping[str, str]) -> Iterator[str]:
    """Project Gutenberg marks where a book starts and ends. Its licence lies outside the marks."""
    found = {name: _LICENCE_MARK.search(sentence) for name, sentence in sentences.items()}
    opens = {name: mark[1].lower() == "start" for name, mark in found.items() if mark}
    is_within = not next(iter(opens.values()), False)
    for name in sentences:
        if name in opens:
            is_within = opens[name]
        elif is_within:
            yield name


def _is_whole(sentence: str) -> bool:
    return sentence.endswith(_ENDINGS) and not sentence.lstrip("¿¡")[0].islower()


def _is_short(sentence: str) -> bool:
    """A single word is too short, since it is more often a label than a sentence."""
    sizes = [_LETTERS_IN_IDEOGRAPH if is_unspaced(c) else 1 for c in sentence if c.isalpha()]
    has_words = " " in sentence or _LETTERS_IN_IDEOGRAPH in sizes
    return has_words and _LEAST_LETTERS <= sum(sizes) <= _MOST_LETTERS


def _is_plain(sentence: str) -> bool:
    """It has no digit, symbol, bracket or quotation, and no word in capitals as a heading has."""
    shape = "".join("a" if unicodedata.category(c)[0] in "LM" else c for c in sentence[:-1])
    has_capitals = any(len(word) > 1 and word.isupper() for word in re.findall(r"\w+", sentence))
    return bool(_PLAIN.fullmatch(shape)) and not has_capitals
