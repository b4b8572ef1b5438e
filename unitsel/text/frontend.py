"""Text or SSML to sentences of pronounced words, in any language."""

import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from importlib import import_module
from importlib.util import find_spec
from itertools import chain
from types import ModuleType

from unitsel.errors import ConfigError, UnitselWarning
from unitsel.files import StrPath
from unitsel.text.draft import Draft
from unitsel.text.language import Language
from unitsel.text.lexicon import Entry, Lexicon, Lookup, Resource
from unitsel.text.phrasing import add_boundaries, short_spans
from unitsel.text.tokens import MOST_SENTENCE_TOKENS, Token, plain_tokens, written_sentences
from unitsel.text.utterance import Sentence, Word

__all__ = ["Entry", "Frontend", "create_frontend", "restore_frontend"]

_BLANK = "\ufeff \t\r\n"
_SSML_OPENINGS = (*(f"<speak{end}" for end in ">/ \t\r\n"), "<?xml", "<!DOCTYPE", "<!--")
_OTHER_NAMES = {
    **dict.fromkeys(("eng", "english"), "en"),
    **dict.fromkeys(("cmn", "zho", "chi", "chinese", "mandarin"), "zh"),
}


class Frontend:
    """Reads one language.

    Attributes:
        language: Its code.
        phone_classes: Sets of phones for the trees to ask about; empty if none are known.
    """

    def __init__(self, language: str, reader: Language) -> None:
        self.language = language
        self.phone_classes: Mapping[str, frozenset[str]] = reader.phone_classes
        self._reader = reader

    def preload(self) -> None:
        """Load now what some sentences need, so that none has to wait for it."""
        self._reader.preload()

    def sentences(self, text: str | Iterable[str]) -> Iterator[Sentence]:
        """Read text or SSML, whole or in chunks, no further ahead than the next sentence needs."""
        for draft in self._drafts(self._tokens(iter([text] if isinstance(text, str) else text))):
            add_boundaries(draft.items, self._reader)
            words = draft.words()
            if not (words or draft.lead_in or draft.closing_marks):
                continue
            for span in short_spans(words):
                lead_in = draft.lead_in if span.start == 0 else 0.0
                marks = draft.closing_marks if span.stop == len(words) else []
                yield Sentence(words[span], lead_in, tuple(marks))

    def transcript(self, text: str) -> tuple[Word, ...]:
        """Read a recording's transcript, which is never SSML, adding no boundary to its own."""
        drafts = self._drafts(plain_tokens([text]), most_tokens=len(text) + 1)
        return tuple(word for draft in drafts for word in draft.words())

    def entries(self) -> Iterator[Entry]:
        """The pronunciations that a voice must store, each word's in order of preference."""
        return iter(self._reader.lexicon)

    def resources(self) -> dict[str, bytes]:
        """Whatever else a voice must store."""
        return self._reader.resources()

    def _tokens(self, chunks: Iterator[str]) -> Iterator[Token]:
        head, blank_lines = "", 0
        for chunk in chunks:
            if not head:
                blank_lines += chunk.count("\n", 0, len(chunk) - len(chunk.lstrip(_BLANK)))
            head = (head + chunk).lstrip(_BLANK)
            if not any(opening.startswith(head) for opening in _SSML_OPENINGS):
                break
        if not head.startswith(_SSML_OPENINGS):
            return plain_tokens(chain([head], chunks))
        from unitsel.text.ssml import ssml_tokens

        return iter(ssml_tokens(chain([head], chunks), self._reader.parse, blank_lines))

    def _drafts(
        self, tokens: Iterable[Token], most_tokens: int = MOST_SENTENCE_TOKENS
    ) -> Iterator[Draft]:
        warned = False
        for sentence in written_sentences(tokens, self._reader, most_tokens):
            draft = Draft(sentence, self._reader)
            if draft.unspeakable and not warned:
                warned = True
                shown = "".join(draft.unspeakable)[:20]
                message = f"left out what language {self.language!r} cannot say, such as {shown!r}"
                warnings.warn(message, UnitselWarning, stacklevel=3)
            yield draft


def create_frontend(language: str = "en", *, lexicon: StrPath | None = None) -> Frontend:
    """A front end that needs no voice.

    ``lexicon`` adds to a built-in language. For any other it is the dictionary, and without one
    the letters are the phones.
    """
    code = _code(language)
    if code in _OTHER_NAMES:
        language = _OTHER_NAMES[code] + language[len(code) :]
    elif len(code) > 3 and lexicon is None:
        message = f"{language!r} is not a code such as en or zh, so its letters are its phones"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    return Frontend(language, _package(language).create(lexicon))


def restore_frontend(
    language: str,
    lookup: Lookup,
    resource: Resource,
    *,
    lexicon: StrPath | None = None,
    listing: Callable[[], Iterable[Entry]] = tuple,
    phones: Collection[str] = (),
) -> Frontend:
    """The front end of a voice, from its stored entries and resources, under a user's lexicon.

    A voice whose phones are letters tells another script from its own by ``phones``.
    """
    reader: Language = _package(language).restore(Lexicon(lookup, listing), resource)
    reader.recorded = phones
    reader.add_lexicon(lexicon)
    return Frontend(language, reader)


def _code(language: str) -> str:
    """``en`` for ``en-GB``."""
    code = language.lower().replace("_", "-").partition("-")[0]
    if not (code.isascii() and code.isalpha()):
        raise ConfigError(f"{language!r} is not a language code such as en, zh or ru")
    return code


def _package(language: str) -> ModuleType:
    """The folder that is named after a language's code, or the generic one."""
    code = _code(language)
    name = f"unitsel.text.{code}"
    return import_module(name if len(code) <= 3 and find_spec(name) else "unitsel.text.generic")
