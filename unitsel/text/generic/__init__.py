"""Any language that has no folder of its own: from espeak-ng, a dictionary, or its letters."""

import re
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from unitsel.errors import VoiceFileError
from unitsel.files import StrPath
from unitsel.text.g2p.model import Rules
from unitsel.text.generic.alphabetic import SPELLING
from unitsel.text.generic.conventions import Conventions
from unitsel.text.generic.dictionary import PHONE_SET, RULES, Dictionary
from unitsel.text.generic.letters import Letters
from unitsel.text.generic.phone_set import PhoneSet
from unitsel.text.generic.phonemised import VOICE, Phonemised
from unitsel.text.generic.spelling import Spelling
from unitsel.text.language import Language
from unitsel.text.lexicon import Lexicon, Resource

_Stored = TypeVar("_Stored")


def create(lexicon: StrPath | None, language: str = "", *, espeak: bool = False) -> Language:
    """A language by espeak-ng, or else by a dictionary file, or else by its letters."""
    conventions = Conventions.of(language)
    if espeak:
        return Phonemised.create(conventions, lexicon)
    if lexicon is not None:
        return Dictionary.from_file(lexicon, conventions)
    return Letters(Lexicon(), conventions, Spelling.of_letters(conventions))


def restore(lexicon: Lexicon, resource: Resource, language: str = "") -> Language:
    """The language that a voice was built with."""

    def load(name: str, read: Callable[[bytes], _Stored]) -> _Stored:
        try:
            return read(resource(name) or b"")
        except (ValueError, TypeError, KeyError, re.error):
            raise VoiceFileError(f"the voice's {name} is damaged; build it again") from None

    conventions, rules = Conventions.of(language), partial(load, RULES, Rules)
    spelling = load(SPELLING, Spelling.from_json) if resource(SPELLING) else None
    if resource(VOICE):
        return Phonemised(lexicon, conventions, spelling, load(VOICE, bytes.decode), rules)
    if resource(PHONE_SET):
        phone_set = load(PHONE_SET, PhoneSet.from_json)
        return Dictionary(lexicon, conventions, spelling, phone_set, rules)
    return Letters(lexicon, conventions, spelling)
