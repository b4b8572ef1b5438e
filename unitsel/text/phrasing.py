"""Boundaries where a reader would put them and the writer did not."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from unitsel.text.language import Item, Language
from unitsel.text.utterance import Boundary, Word

MOST_SENTENCE_WORDS = 60
MOST_SENTENCE_PHONES = 400  # The memory of synthesis grows with these.
_MOST_BREATH_WORDS = 24
_MOST_PHRASE_WORDS = 10
_LEAST_PHRASE_WORDS = 3


def add_boundaries(items: Sequence[Item], language: Language) -> None:
    """Divide each long stretch that has no punctuation."""
    start = 0
    for end, item in enumerate(items, 1):
        if item.boundary or end == len(items):
            if end - start > _MOST_PHRASE_WORDS:
                _divide(items[start:end], language.joints(items[start:end]))
            start = end


def short_spans(words: Sequence[Word]) -> Iterator[slice]:
    """Cut a sentence at its strongest boundaries, to keep within the most words and phones."""
    phones = [0, *accumulate(len(word.phones) for word in words)]
    start = 0
    while True:
        fitting = bisect_right(phones, phones[start] + MOST_SENTENCE_PHONES) - 1 - start
        most = max(1, min(fitting, MOST_SENTENCE_WORDS))
        if start + most >= len(words):
            break
        ends = range(start + max(1, most // 3), start + most + 1)
        end = max(ends, key=lambda end: (words[end - 1].boundary, end))
        yield slice(start, end)
        start = end
    yield slice(start, len(words))


def _divide(items: Sequence[Item], joints: Sequence[float]) -> None:
    """Put a boundary at the best joint near the middle, then divide each side."""
    count = len(items)
    if count <= _MOST_PHRASE_WORDS:
        return
    margin = max(_LEAST_PHRASE_WORDS, count // 5)
    ends = range(margin, count - margin + 1)
    end = max(ends, key=lambda end: (joints[end - 1] + 0.1) * (1 - abs(end / count - 0.5)))
    if count > _MOST_BREATH_WORDS:
        items[end - 1].boundary = Boundary.COMMA
    elif joints[end - 1] >= 1:
        items[end - 1].boundary = Boundary.PHRASE
    else:
        return
    _divide(items[:end], joints[: end - 1])
    _divide(items[end:], joints[end:])
