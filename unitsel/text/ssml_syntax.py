"""SSML's elements and text as events, from a well-formed document or from text with a few tags."""

import re
from html import unescape
from typing import Protocol
from xml.parsers import expat

from unitsel.errors import InputError
from unitsel.text.pasted import without_markup

_NAMES = (
    r"speak|break|mark|bookmark|prosody|emphasis|say-as|phoneme|sub(?=\s|>)|voice|lang|audio|desc|"
    r"token|w|p|s|(?:amazon|mstts|google):[\w-]+"
)
_ATTRIBUTE = r"""([\w:-]+)\s*=\s*(?:\\?"([^"]*?)\\?"|'([^']*)'|[“”‘]([^“”’]*)[“”’]|([^\s"'<>/]+))"""
_TAG = rf"(?<!`)<(?P<end>/?)(?P<name>{_NAMES})(?P<attributes>(?:\s+{_ATTRIBUTE})*)\s*(?P<empty>/?)>"
_ALWAYS_EMPTY = ("break", "bookmark")
# What the text around a fault shows of its cause, with a NUL at the place where the parser stopped.
_CAUSES = (
    (
        r'=\s*\0?[“”‘’„]|=\s*"[^"<>]*[“”][^"<]*\0',
        "an attribute has curly quotes; use straight ones",
    ),
    (r'=\s*\0?\\"', "the quotes have backslashes before them; remove those"),
    (r"\0&[\w#]+;|&[\w#]*\0[\w#]*;", "write the character itself in place of this entity"),
    (r"&[\w#]*\0", "write & as &amp;"),
    (r"\0[\x01-\x08\x0b\x0c\x0e-\x1f]", "remove the control character"),
    (r"<[\w:-]+\s[^<>]*=\s*\0[^\"']", "put the attribute's value in quotes"),
    (r"<[\w:-]+\s[^<>]*=\s*(?:\"[^\"]*|'[^']*)\0<", "close the attribute's quotes"),
    (r"</?\0", "write < as &lt;"),
    (r"<[^<>]*\0", 'this tag is malformed; write <name attribute="value">, or < as &lt;'),
)


class Events(Protocol):
    """Takes the parts of a document in order. Names are in lower case."""

    def open(self, name: str, attributes: dict[str, str]) -> None: ...
    def close(self) -> None: ...
    def add_text(self, text: str) -> None: ...
    def end_paragraph(self) -> None: ...


def parse_document(document: str, events: Events, lines_above: int) -> None:
    """Parse XML whose root is speak, under any prefix. ``lines_above`` were taken off the top."""
    parser = expat.ParserCreate("utf-8")  # The text is decoded already, whatever it declares.
    unclosed: list[tuple[str, int]] = []  # Each open tag, and its line.

    def start(tag: str, attributes: dict[str, str]) -> None:
        unclosed.append((tag, lines_above + parser.CurrentLineNumber))
        prefix, _, root = unclosed[0][0].lower().rpartition(":")
        if root != "speak":
            raise InputError(f"the outermost element is <{tag[:20]}>; it must be <speak>")
        name = tag.lower().removeprefix(f"{prefix}:").removeprefix("ssml:")
        events.open(name, {key.lower(): value for key, value in attributes.items()})

    def end(_tag: str) -> None:
        unclosed.pop()
        events.close()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = events.add_text
    parser.StartDoctypeDeclHandler = _check_doctype
    parser.SkippedEntityHandler = _refuse_entity
    data = document.encode(errors="replace")
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        fault = expat.ErrorString(error.code)
        remedy = _remedy(fault, data, parser.ErrorByteIndex, unclosed)
        raise InputError(f"SSML, line {lines_above + error.lineno}: {fault}; {remedy}") from None
    except InputError as error:
        raise InputError(f"SSML, line {lines_above + parser.CurrentLineNumber}: {error}") from None


def parse_fragment(text: str, events: Events) -> None:
    """Parse text that has tags but no root. What is not a tag of SSML is text, so nothing fails."""
    unclosed: list[str] = []
    done = 0
    events.open("speak", {})
    for tag in re.finditer(_TAG, text, re.IGNORECASE):
        _add_plain(text[done : tag.start()], events)
        name, done = tag["name"].lower(), tag.end()
        if not tag["end"]:
            pairs = re.findall(_ATTRIBUTE, tag["attributes"])
            events.open(name, {key.lower(): unescape("".join(value)) for key, *value in pairs})
            unclosed.append(name)
        if name in unclosed and (tag["end"] or tag["empty"] or name in _ALWAYS_EMPTY):
            while unclosed.pop() != name:
                events.close()
            events.close()
    _add_plain(text[done:], events)
    for _ in range(len(unclosed) + 1):
        events.close()


def _add_plain(text: str, events: Events) -> None:
    for number, paragraph in enumerate(re.split(r"\n[ \t\r]*\n", text)):
        if number:
            events.end_paragraph()
        events.add_text(without_markup(paragraph))


def _remedy(fault: str, data: bytes, at: int, unclosed: list[tuple[str, int]]) -> str:
    if fault in (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS):
        if not unclosed:
            return "put the text inside <speak>"
        stray = re.match(rb"[\w:-]{1,20}", data[at:])
        if stray and stray[0].decode().lower() not in (tag.lower() for tag, _ in unclosed):
            return f"</{stray[0].decode()}> has no start tag, and <{unclosed[-1][0][:20]}> is open"
        tag, line = unclosed[-1][0][:20], unclosed[-1][1]
        closing = f"<{tag}/>" if tag in (*_ALWAYS_EMPTY, "mark") else f"</{tag}>"
        return f"<{tag}> of line {line} is not closed; write {closing}"
    if fault == expat.errors.XML_ERROR_DUPLICATE_ATTRIBUTE:
        return "give each attribute once"
    if fault == expat.errors.XML_ERROR_MISPLACED_XML_PI:
        return "put <?xml ...?> first, or remove it"
    if fault == expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
        return "put all the text inside one <speak>"
    around = data[max(0, at - 200) : at] + b"\0" + data[at : at + 40]
    text = around.decode(errors="ignore")
    found = (remedy for pattern, remedy in _CAUSES if re.search(pattern, text))
    return next(found, "check the markup here" if unclosed else "put all the text inside <speak>")


def _check_doctype(_name: str, _system: str | None, _public: str | None, subset: bool) -> None:
    if subset:
        raise InputError("entities and other declarations are refused; remove the DOCTYPE")


def _refuse_entity(name: str, _is_parameter: bool) -> None:
    raise InputError(f"the entity &{name[:20]}; is refused; write the character itself")
