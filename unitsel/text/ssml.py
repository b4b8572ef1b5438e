"""SSML to tokens. Entities and deep nesting are refused."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple
from xml.parsers import expat

from unitsel.errors import InputError, UnitselWarning
from unitsel.text import ssml_values
from unitsel.text.characters import clean
from unitsel.text.tokens import MOST_TOKEN_CHARACTERS, Token, running_tokens
from unitsel.text.utterance import Boundary, Pronunciation, Prosody

MOST_CHARACTERS = 2**20
MOST_DEPTH = 32
MOST_SILENCE = 600.0  # Seconds, in all of a document's breaks.

_BLOCKS = {"p": Boundary.PARAGRAPH, "paragraph": Boundary.PARAGRAPH, "s": Boundary.SENTENCE}
_BLOCKS["sentence"] = Boundary.SENTENCE
_WHOLE = ("sub", "say-as", "phoneme")  # Their content is one piece of text.
_UNSPOKEN = ("desc", "meta", "metadata", "lexicon")
_PARTING = ("break", "audio", "voice", "token", "w", *_BLOCKS, *_WHOLE)  # These end a word.
_KNOWN = ("speak", "break", "mark", "prosody", "desc", "meta", "metadata", *_BLOCKS, *_WHOLE)


class _Element(NamedTuple):
    name: str
    attributes: Mapping[str, str]
    prosody: Prosody


def ssml_tokens(
    chunks: Iterable[str], parse: Callable[[str], Pronunciation], lines_above: int = 0
) -> list[Token]:
    """Read a whole document, so that a fault is reported before anything is spoken.

    ``parse`` reads the phones of a phoneme element. ``lines_above`` were taken off the top.
    """
    document = ""
    for chunk in chunks:
        document += chunk
        if len(document) > MOST_CHARACTERS:
            raise InputError(f"the SSML is past the limit of {MOST_CHARACTERS:,} characters")
    reader = _Reader(parse)
    parser = expat.ParserCreate("utf-8")  # The text is decoded already, whatever it declares.
    parser.StartElementHandler = reader.open
    parser.EndElementHandler = reader.close
    parser.CharacterDataHandler = reader.text.append
    parser.StartDoctypeDeclHandler = _check_doctype
    parser.SkippedEntityHandler = _refuse_entity
    try:
        parser.Parse(document.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause, remedy = expat.ErrorString(error.code), "close each tag, and write & as &amp;"
        raise InputError(f"SSML, line {lines_above + error.lineno}: {cause}; {remedy}") from None
    except InputError as error:
        line = lines_above + parser.CurrentLineNumber
        raise InputError(f"SSML, line {line}: {error}") from None
    if reader.ignored:
        names = ", ".join(sorted(reader.ignored))[:80]
        warnings.warn(f"SSML that has no effect here: {names}", UnitselWarning, stacklevel=2)
    return reader.tokens


def _check_doctype(_name: str, _system: str | None, _public: str | None, subset: bool) -> None:
    if subset:
        raise InputError("entities and other declarations are refused; remove the DOCTYPE")


def _refuse_entity(name: str, _is_parameter: bool) -> None:
    raise InputError(f"the entity &{name[:20]}; is refused; write the character itself")


class _Reader:
    """Turns the parser's events into tokens."""

    def __init__(self, parse: Callable[[str], Pronunciation]) -> None:
        self.tokens: list[Token] = []
        self.text: list[str] = []
        self.ignored: set[str] = set()
        self._parse = parse
        self._open: list[_Element] = []
        self._silence = 0.0
        self._edge = ""  # The last character so far, unless a space or an element ended its word.

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.removeprefix("ssml:")
        if not self._open and name != "speak":
            raise InputError(f"the outermost element is <{name[:20]}>; it must be <speak>")
        if len(self._open) >= MOST_DEPTH:
            raise InputError(f"elements are nested past the limit of {MOST_DEPTH}")
        prosody = self._open[-1].prosody if self._open else Prosody()
        if name == "prosody":
            prosody = ssml_values.prosody(prosody, attributes)
            self.ignored |= attributes.keys() - {"rate", "pitch", "volume"}
        if not self._is_inside(*_WHOLE, *_UNSPOKEN):
            self._flush(name)
            self._start(name, attributes)
        self._open.append(_Element(name, attributes, prosody))

    def close(self, _tag: str) -> None:
        element = self._open[-1]
        if not any(outer.name in (*_WHOLE, *_UNSPOKEN) for outer in self._open[:-1]):
            if element.name in _WHOLE:
                self._whole(element)
            elif element.name in _UNSPOKEN:
                self.text.clear()
            self._flush(element.name)
            if element.name in _BLOCKS:
                self.tokens.append(Token("", _BLOCKS[element.name]))
        self._open.pop()

    def _is_inside(self, *names: str) -> bool:
        return any(element.name in names for element in self._open)

    def _start(self, name: str, attributes: Mapping[str, str]) -> None:
        if name in _BLOCKS:
            self.tokens.append(Token("", _BLOCKS[name]))
        elif name == "mark":
            self.tokens.append(Token("", marks=(_required(name, attributes, "name"),)))
        elif name == "break":
            seconds = ssml_values.pause(attributes)
            self._silence += seconds
            if self._silence > MOST_SILENCE:
                raise InputError(f"the breaks are past the limit of {MOST_SILENCE:g} s in all")
            self.tokens.append(Token("", pause=seconds))
        elif name not in _KNOWN:
            self.ignored.add(f"<{name}>")

    def _flush(self, element: str) -> None:
        """Make tokens of the text up to a tag of ``element``. Its layout means nothing."""
        text = "".join(self.text)
        self.text.clear()
        if text:
            tokens = [t._replace(prosody=self._open[-1].prosody) for t in running_tokens(text)]
            if tokens and _goes_on(self._edge, text[0]):
                tokens[0] = tokens[0]._replace(joined=True)
            self.tokens += tokens
            self._edge = text[-1].strip() if tokens else ""
        if element in _PARTING:
            self._edge = ""

    def _whole(self, element: _Element) -> None:
        """Replace the text of an element by its alias, or make one token of it."""
        name, attributes, prosody = element
        if name == "sub":
            self.text[:] = [_required(name, attributes, "alias")]
            return
        text = " ".join(clean("".join(self.text)).split())
        if name == "phoneme":
            phones = _required(name, attributes, "ph")
            if len(phones) > MOST_TOKEN_CHARACTERS:
                raise InputError(f"ph is past the limit of {MOST_TOKEN_CHARACTERS} characters")
            said = self._parse(ssml_values.notation(phones, attributes.get("alphabet", "")))
            self.tokens.append(Token(text or phones, prosody=prosody, pronunciation=said))
        else:
            written = _required(name, attributes, "interpret-as")
            if not (kind := ssml_values.SAY_AS.get(written)):
                self.ignored.add(f"interpret-as={written!r}")
                return
            say_as, size = f"{kind}:{attributes.get('format', '')}", MOST_TOKEN_CHARACTERS
            pieces = (text[at : at + size] for at in range(0, len(text), size))
            self.tokens += (Token(piece, prosody=prosody, say_as=say_as) for piece in pieces)
        self.text.clear()


def _goes_on(left: str, right: str) -> bool:
    """Whether the characters on each side of a tag belong to one token."""
    if not left or right.isspace() or left in "。！？；，":
        return False
    return not (left in '.!?,;:"”)' and right.isalpha())


def _required(element: str, attributes: Mapping[str, str], name: str) -> str:
    if name not in attributes:
        raise InputError(f"<{element}> needs the attribute {name}")
    return attributes[name]
