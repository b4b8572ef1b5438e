"""What comes along when text is pasted from a page, a chat or a terminal, and is not to be read."""

import re
from collections.abc import Iterable, Iterator

from unitsel.text.language import Language
from unitsel.text.tokens import Piece, ends_in_hyphen, may_be_pasted, pieces

_MOST_HELD = 2000  # Characters that may wait for the end of a tag or of a link's address.
_MOST_BRACKETED = 300  # Characters that may wait for the end of a link's text.

SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

_TERMINAL = r"\x1b(?:\[[0-9;:?]*[A-Za-z]|\([A-Z]|\][0-9];[^\x07\x1b]*(?:\x07|\x1b\\))"
_BLOCK_TAGS = "p|div|h[1-6]|ul|ol|li|dl|dt|dd|table|tr|blockquote|pre|hr|br|details|summary|section"
_CELL_TAGS = "td|th"
_INLINE_TAGS = (
    "a|abbr|b|big|body|center|cite|code|del|em|font|html|i|img|ins|kbd|mark|q|s|small|span|strike|"
    "strong|sub|sup|tbody|thead|tt|u|var|wbr"
)
_TAG_NAME = f"(?i:(?P<block>{_BLOCK_TAGS})|(?P<cell>{_CELL_TAGS})|{_INLINE_TAGS})"
_ATTRIBUTE = r"""\s+(?:[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+)|open|hidden)"""
_TAG = rf"(?<!`)</?{_TAG_NAME}(?:{_ATTRIBUTE})*\s*/?>|<!--.*?-->"
_OPEN_TAG = rf"<{_TAG_NAME}(?:\s[^<>]*)?$|<!--(?!.*-->)"
_BRACKETED = r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]"
_LINK = rf"(?<![\w`])!?{_BRACKETED}(?:\((?:[^()]|\([^()]*\))*\)|(?<=[A-Za-z]{{2}}\])\[[\w -]*\])"
_BOLD = r"(?<![^\s(\"])\*\*(?=[^\s*])|(?<=[^\s*'`])\*\*(?![\w*(-])"  # Not "2**8" or "****4417".
_CHECKBOX = r"(?<!\S)\[[ xX]\](?!\S)"
_ENTITY = r"&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});"

_NOTE_NUMBERS = r"\[[1-9][0-9]{0,2}(?:(?:, ?|[-–])[0-9]{1,3})*\]"
_NAMED_NOTE = r"\[(?:\^[\w-]+|(?:note|nb) [0-9]+|edit|(?:citation|clarification) needed)\]:?"
_NOTE = (
    rf"(?<=[.,;:!?\"”’])(?:(?:{_NOTE_NUMBERS}|\[[a-z]\])+|[⁰¹²³⁴-⁹]+(?![\w⁄]))|(?: ?{_NAMED_NOTE})+"
)
_NOTE_ON_WORD = rf"(?<![\w`.])([^\W\d_]{{3,}}|[12][0-9]{{3}})(?:{_NOTE_NUMBERS})+(?![\w`]| ?=)"
_INDEXED = frozenset(
    "array list items values data row rows matrix table result results lines words names numbers "
    "elements index key keys buffer stack queue vector parts match group input output".split()
)
_BROKEN_WORD = r"([^\W\d_]{1,40})([-‐\xad])\n([^\W\d_]+)"


def mended(written: Iterable[Piece], language: Language) -> Iterator[Piece]:
    """The pieces of a stream without markup or footnote marks, and with broken words made whole.

    Pieces are held back only while they may be the start of such a thing.
    """
    held = ""
    for line_ends, text in written:
        if held:
            held += "\n" * min(line_ends, 2)
        elif line_ends:
            yield line_ends, ""
        if held.endswith("\n\n"):
            yield from _released(held, language)
            held = ""
        if not (text := without_colours(text)):
            continue
        if not held and not may_be_pasted(text):
            yield 0, text
            continue
        held += text if held[-1:] in ("", "\n") else f" {text}"
        if not _is_unfinished(held):
            yield from _released(held, language)
            held = ""
    if held:
        yield from _released(held, language)


def without_colours(text: str) -> str:
    """A text without a terminal's escape sequences."""
    return re.sub(_TERMINAL, "", text) if "\x1b" in text else text


def without_markup(text: str) -> str:
    """A text with the words of its Markdown links, and no bold marks, common tags or entities."""
    if "**" in text:
        text = re.sub(_BOLD, "", text)
    if "]" in text:
        for _ in range(2):  # A link's text may be an image.
            text = re.sub(_LINK, r"\1", text)
    if "<" in text:
        text = re.sub("<sup>(-?[0-9]+)</sup>", lambda sup: sup[1].translate(SUPERSCRIPTS), text)
        text = re.sub(_TAG, _in_place_of_tag, text, flags=re.DOTALL)
    if "&" in text and ";" in text:
        from html import unescape

        text = re.sub(_ENTITY, lambda entity: unescape(entity[0]), text)
    return text


def without_notes(text: str, language: Language) -> str:
    """A text with no footnote marks or checkboxes, and no word broken across lines."""

    def note_on_word(found: re.Match[str]) -> str:
        """Keep what is as likely an index: "argv[1]", "items[2]"."""
        word = found[1]
        prose = word.isdigit() or word.istitle() or bool(language.lexicon[word])
        return word if prose and word not in _INDEXED else found[0]

    def broken_word(found: re.Match[str]) -> str:
        """Keep the hyphen of a compound: "well-known"."""
        head, hyphen, tail = found.groups()
        parts_listed = language.lexicon[head] and language.lexicon[tail]
        compound = parts_listed and not language.lexicon[head + tail] and hyphen != "\xad"
        named = tail[0].isupper() and not head.isupper()
        return f"{head}-{tail}" if compound or named else head + tail

    if "\n" in text:
        text = re.sub(_BROKEN_WORD, broken_word, text)
    if "[" in text or not text.isascii():
        text = re.sub(_NOTE_ON_WORD, note_on_word, re.sub(f"{_NOTE}|{_CHECKBOX}", "", text))
    return text


def _is_unfinished(held: str) -> bool:
    if len(held) > _MOST_HELD:
        return False
    in_brackets = held.count("[") > held.count("]") and len(held) < _MOST_BRACKETED
    _, link, address = held.rpartition("](")
    in_address = bool(link) and address.count(")") <= address.count("(")
    in_tag = "<" in held and re.search(_OPEN_TAG, held, re.DOTALL)
    return in_brackets or in_address or bool(in_tag) or ends_in_hyphen(held)


def _released(held: str, language: Language) -> Iterator[Piece]:
    return pieces([without_notes(without_markup(held), language)])


def _in_place_of_tag(tag: re.Match[str]) -> str:
    if tag["block"]:
        return "\n\n"
    return " | " if tag["cell"] else ""
