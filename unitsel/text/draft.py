"""A sentence between normalisation and pronunciation: its words, with the markup on each."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

from unitsel.text.language import Item, Kind, Language
from unitsel.text.tokens import Token
from unitsel.text.utterance import Boundary, Prosody, Word


class Draft:
    """The words of one written sentence.

    Attributes:
        items: The words, each with the boundary that punctuation and markup put after it.
        unspeakable: What was left out.
        lead_in: Seconds of silence before the first word.
        closing_marks: The marks after the last word.
    """

    def __init__(self, tokens: Sequence[Token], language: Language) -> None:
        self.items: list[Item] = []
        self.unspeakable: list[str] = []
        self.lead_in = 0.0
        self.closing_marks: list[str] = []
        self._language = language
        self._markup: list[tuple[Prosody, tuple[str, ...]]] = []
        self._pauses: dict[int, float] = {}
        for token, items in _normalised(tokens, language):
            self.closing_marks += token.marks
            for item in items:
                self._add(item, token.prosody)
            self._end(token)
        self._settle(tokens[-1].boundary)

    def words(self) -> tuple[Word, ...]:
        """Pronounce the items."""
        readings = self._language.read(self.items)
        return tuple(
            Word(
                item.text.lower(),
                boundary=item.boundary,
                pause=self._pauses.get(index),
                prosody=self._markup[index][0],
                marks=self._markup[index][1],
                **reading._asdict(),
            )
            for index, (item, reading) in enumerate(zip(self.items, readings, strict=True))
        )

    def _add(self, item: Item, prosody: Prosody) -> None:
        if item.kind == Kind.UNSPEAKABLE:
            self.unspeakable.append(item.text)
        elif item.kind != Kind.PUNCTUATION:
            self.items.append(item)
            self._markup.append((prosody, tuple(self.closing_marks)))
            self.closing_marks = []
        elif self.items:
            self.items[-1].boundary = max(self.items[-1].boundary, item.boundary)
            self.items[-1].asks |= item.asks

    def _end(self, token: Token) -> None:
        """Hand a token's boundary and pause to the last word so far."""
        if not self.items:
            self.lead_in += token.pause or 0.0
            return
        self.items[-1].boundary = max(self.items[-1].boundary, token.boundary)
        if token.pause is not None:
            last = len(self.items) - 1
            self._pauses[last] = self._pauses.get(last, 0.0) + token.pause

    def _settle(self, closing: Boundary) -> None:
        """Keep sentence boundaries to the end, and make boundaries agree with the pauses."""
        for index, item in enumerate(self.items[:-1]):
            item.boundary = min(item.boundary, Boundary.CLAUSE)
            if self._pauses.get(index):
                item.boundary = max(item.boundary, Boundary.COMMA)
            elif self._pauses.pop(index, None) is not None:
                item.boundary = min(item.boundary, Boundary.PHRASE)
        if self.items:
            self.items[-1].boundary = max(self.items[-1].boundary, closing)


def _normalised(tokens: Sequence[Token], language: Language) -> Iterator[tuple[Token, list[Item]]]:
    """Each token with the items that start in it. Plain neighbours are normalised together."""
    for plain, group in groupby(tokens, lambda token: not (token.say_as or token.pronunciation)):
        if plain:
            yield from _normalised_together(list(group), language)
            continue
        for token in group:
            if token.pronunciation:
                yield token, [Item(token.text, pronunciation=token.pronunciation)]
            else:
                yield token, list(language.interpret(token.text, token.say_as))


def _normalised_together(
    tokens: list[Token], language: Language
) -> Iterator[tuple[Token, list[Item]]]:
    texts = [token.text and " " * (not token.joined) + token.text for token in tokens]
    ends = list(accumulate(map(len, texts)))
    items: list[list[Item]] = [[] for _ in tokens]
    text = "".join(texts).lstrip(" ")
    for item in language.normalise(text):
        items[bisect_right(ends, item.start + ends[-1] - len(text))].append(item)
    return zip(tokens, items, strict=True)
