"""Markdown and HTML to tokens. Markdown is made into HTML first, so that there is one reader."""

import re
import warnings
from collections.abc import Collection, Iterable, Iterator
from html.parser import HTMLParser
from typing import NamedTuple

from unitsel.errors import InputError, UnitselWarning
from unitsel.text.language import Language
from unitsel.text.markup import whole_text
from unitsel.text.pasted import SUPERSCRIPTS, without_colours, without_notes
from unitsel.text.tokens import Token, running_tokens
from unitsel.text.utterance import Boundary

MOST_CHARACTERS = 2**22
NOT_TEXT = ("title", "script", "style", "template", "noscript", "svg", "iframe")

_PARAGRAPHS = (
    "p h1 h2 h3 h4 h5 h6 ul ol dl table blockquote pre hr section article header footer main nav "
    "aside figure form details body"
)
_LINES = "li dt dd tr caption figcaption summary div br address legend option"
_BOUNDARIES = dict.fromkeys(_PARAGRAPHS.split(), Boundary.PARAGRAPH)
_BOUNDARIES |= dict.fromkeys(_LINES.split(), Boundary.SENTENCE)
_PARTING = ("button", "label", "input", "select", "textarea")
_VOID = (
    "area",
    "base",
    "br",
    "col",
    "embed",
    "hr",
    "img",
    "input",
    "link",
    "meta",
    "source",
    "wbr",
)
_MARKS = ("pagebreak", "noteref")  # The roles of a page's number, and of a link to a note.
_END_MAY_BE_OMITTED = ("p", "li", "dt", "dd", "tr", "td", "th", "option")
_FRONT_MATTER = r"\A---[ \t]*\r?\n[\w-]+:.*\n(?:.*\n){0,100}?(?:---|\.\.\.)[ \t]*\r?\n"


class Block(NamedTuple):
    """A paragraph, a heading or a line, after the number that it has in a list, if any."""

    number: str
    text: str
    boundary: Boundary


def document_tokens(chunks: Iterable[str], markup: str, language: Language) -> Iterator[Token]:
    """Read a whole document, whose ``markup`` is "markdown" or "html"."""
    text = without_colours(whole_text(chunks, "document", MOST_CHARACTERS).removeprefix("\ufeff"))
    tokens: list[Token] = []
    for block in html_blocks(_rendered(text) if markup == "markdown" else text):
        tokens += running_tokens(block.number + without_notes(block.text, language))
        tokens.append(Token("", block.boundary))
    return iter(tokens)


def html_blocks(html: str, unspoken: Collection[str] = (*NOT_TEXT, "pre")) -> list[Block]:
    """What is read aloud of a page, which is nothing in the ``unspoken`` elements."""
    end = html.rfind(">") + 1  # No tag starts after this, and looking for one takes quadratic time.
    reader = _Reader(unspoken)
    try:
        reader.feed(html[:end] + html[end:].replace("<", "&lt;"))
        reader.close()
    except AssertionError:  # So html.parser reports a marked section that it does not know.
        raise InputError(f"HTML, line {reader.getpos()[0]}: a declaration is malformed") from None
    if count := reader.code_blocks:
        message = f"skipped {count} block{'s' * (count > 1)} of code"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    if reader.skipped:
        message = f"<{reader.skipped[0]}> is never closed, so the rest of the document is skipped"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    return reader.blocks


def _rendered(markdown: str) -> str:
    """CommonMark, with GitHub's tables, and without the front matter of a site generator."""
    from markdown_it import MarkdownIt

    parser = MarkdownIt("js-default", {"html": True})
    return parser.render(re.sub(_FRONT_MATTER, "", markdown))


class _Reader(HTMLParser):
    """Gathers the text of each block, and ends it with the block's boundary."""

    def __init__(self, unspoken: Collection[str]) -> None:
        super().__init__()
        self._unspoken = unspoken
        self.blocks: list[Block] = []
        self.code_blocks = 0
        self._text: list[str] = []
        self._number = ""  # Of the item whose text is to come.
        self._lists: list[int | None] = []  # The next number of each open list that has numbers.
        self.skipped: list[str] = []  # The element being skipped, once for each level of itself.
        self._superscript: int | None = None  # Where in the text an open one starts.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if self.skipped:
            self.skipped += [tag] * (tag == self.skipped[0])
        elif tag in self._unspoken or (
            _is_hidden(attributes) and tag not in _VOID + _END_MAY_BE_OMITTED
        ):
            self.skipped.append(tag)
            self.code_blocks += tag == "pre"
            self._part(tag)
        else:
            self._part(tag)
            self._open(tag, attributes)

    def handle_endtag(self, tag: str) -> None:
        if self.skipped:
            if tag == self.skipped[0]:
                self.skipped.pop()
            return
        if tag == "sup" and self._superscript is not None:
            self._text[self._superscript :] = [_raised("".join(self._text[self._superscript :]))]
            self._superscript = None
        elif tag in ("ul", "ol") and self._lists:
            self._lists.pop()
        self._part(tag)

    def handle_data(self, data: str) -> None:
        if not self.skipped:
            self._text.append(data)

    def close(self) -> None:
        super().close()
        self._end_block(Boundary.PARAGRAPH)

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "img":
            alt = attributes.get("alt", "")
            is_drop_capital = len(alt) == 1 and alt.isupper() and self._is_at_start()
            self._text.append(alt if is_drop_capital else f" {alt} ")
        elif tag == "sup":
            self._superscript = len(self._text)
        elif tag in ("td", "th"):
            self._text.append(" | ")
        elif tag in ("ul", "ol"):
            start = attributes.get("start", "")
            first = int(start) if re.fullmatch("[0-9]{1,9}", start) else 1
            self._lists.append(first if tag == "ol" else None)
        elif tag == "li" and self._lists and self._lists[-1] is not None:
            self._number = f"{self._lists[-1]}) "
            self._lists[-1] += 1

    def _is_at_start(self) -> bool:
        """Whether the block has no word yet."""
        return not any(re.search(r"\w", piece) for piece in reversed(self._text))

    def _part(self, tag: str) -> None:
        """Part the text before a start tag or an end tag from the text after it."""
        if tag in _BOUNDARIES:
            self._end_block(_BOUNDARIES[tag])
        elif tag in _PARTING:
            self._text.append(" ")
        elif tag in ("code", "kbd"):
            self._text.append("`")

    def _end_block(self, boundary: Boundary) -> None:
        text = "\n".join(filter(None, map(str.strip, "".join(self._text).splitlines())))
        self._text, self._superscript = [], None
        if text:
            self.blocks.append(Block(self._number, text, boundary))
            self._number = ""
        elif self.blocks and boundary > self.blocks[-1].boundary:
            self.blocks[-1] = self.blocks[-1]._replace(boundary=boundary)


def _is_hidden(attributes: dict[str, str]) -> bool:
    styled = "display:none" in attributes.get("style", "").replace(" ", "")
    roles = f"{attributes.get('epub:type', '')} {attributes.get('role', '')}".split()
    is_mark = any(role.removeprefix("doc-") in _MARKS for role in roles)
    return styled or is_mark or "hidden" in attributes or attributes.get("aria-hidden") == "true"


def _raised(text: str) -> str:
    """The text of a superscript: an exponent, a footnote's mark, or an ending such as "th"."""
    if re.fullmatch("[-−]?[0-9]+", text):
        return text.replace("−", "-").translate(SUPERSCRIPTS)
    if re.fullmatch(r"(?:\[[\w ]+\])+", text):
        return ""
    return f"^{text}" if len(text) == 1 and text.isalpha() else text
