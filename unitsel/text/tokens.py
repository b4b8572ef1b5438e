"""A stream of text as written tokens, and tokens as written sentences, in bounded memory."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unitsel.text.characters import clean
from unitsel.text.language import CLOSERS, Language
from unitsel.text.utterance import Boundary, Pronunciation, Prosody

MOST_TOKEN_CHARACTERS = 200
MOST_SENTENCE_TOKENS = 120

# Scripts that have no spaces are parted after their punctuation.
_TOKEN = re.compile(
    rf"[^\s。！？；，]{{1,{MOST_TOKEN_CHARACTERS}}}(?:[。！？；，]{{1,9}}[”’）」』》]?)?|[。！？；，]"
)
_BULLETS = ("-", "*", "•")


class Token(NamedTuple):
    """Text between spaces, with what layout or markup says of it. The text may be empty.

    Attributes:
        boundary: The least boundary that follows it.
        pause: Seconds of silence after it.
        marks: Names of the marks before it.
        say_as: The type that markup gives the text.
        pronunciation: The phones that markup gives the text.
    """

    text: str
    boundary: Boundary = Boundary.NONE
    pause: float | None = None
    prosody: Prosody = Prosody()
    marks: tuple[str, ...] = ()
    say_as: str = ""
    pronunciation: Pronunciation = ()


def plain_tokens(chunks: Iterable[str]) -> Iterator[Token]:
    """Tokens of plain text, however it is cut into chunks. A blank line ends a paragraph."""
    tail = ""
    for chunk in chunks:
        text, last = tail + chunk, None
        for found in _TOKEN.finditer(text):
            if last:
                gap = text[last.end() : found.start()]
                yield Token(clean(last[0]), _layout(gap, text[found.start() : found.start() + 1]))
            last = found
        # The last token may go on in the next chunk, and the gap after it may grow.
        tail = last[0] + _shortened(text[last.end() :]) if last else ""
    if tail:
        yield Token(clean(tail.rstrip()))


def written_sentences(
    tokens: Iterable[Token], language: Language, most: int
) -> Iterator[list[Token]]:
    """Group about ``most`` tokens or fewer. The last has the boundary that follows its group."""
    group: list[Token] = []
    written = ["", ""]  # The last two texts in the group.
    for token in tokens:
        if token.text and group and _ends_before(token, group[-1], written, language):
            yield _closed(group, Boundary.SENTENCE)
            group, written = [], ["", ""]
        elif len(group) >= most and token.text:
            cut = _best_cut(group, language)
            yield _closed(group[:cut], Boundary.COMMA)
            group = group[cut:]
        group.append(token)
        if token.text.strip(CLOSERS):
            written = [written[1], token.text]
    if group:
        yield _closed(group, Boundary.SENTENCE)


def _layout(gap: str, next_character: str) -> Boundary:
    if gap == " ":
        return Boundary.NONE
    lines = len((gap + ".").splitlines()) - 1
    if lines > 1 or "\u2029" in gap:
        return Boundary.PARAGRAPH
    return Boundary.SENTENCE if lines and next_character in _BULLETS else Boundary.NONE


def _shortened(gap: str) -> str:
    """A short gap with the same meaning, whatever follows it."""
    if _layout(gap, "") == Boundary.PARAGRAPH:
        return "\n\n"
    line_end = "\n" if _layout(gap, "•") and not gap.endswith("\r") else ""
    return line_end + gap[-1:].replace("\n", " ")


def _ends_before(token: Token, last: Token, written: list[str], language: Language) -> bool:
    if last.boundary >= Boundary.SENTENCE:
        return True
    if last.say_as or last.pronunciation or not token.text.strip(CLOSERS + ".!?"):
        return False
    return language.ends_sentence(written[0], written[1], token.text)


def _best_cut(group: list[Token], language: Language) -> int:
    def merit(index: int) -> tuple[bool, int, int]:
        before, after = group[index - 1].text, group[index].text
        return before.endswith((",", ";", ":")), language.joint(before, after), index

    return max(range(len(group) // 2, len(group) - 3), key=merit)


def _closed(group: list[Token], boundary: Boundary) -> list[Token]:
    last = group[-1]
    return [*group[:-1], last._replace(boundary=max(last.boundary, boundary))]
