"""Any language that has no folder of its own: from a dictionary, or else from its letters."""

from unitsel.files import StrPath
from unitsel.text.generic.dictionary import PHONE_SET, Dictionary
from unitsel.text.generic.letters import Letters
from unitsel.text.language import Language
from unitsel.text.lexicon import Lexicon, Resource


def create(lexicon: StrPath | None) -> Language:
    """The language of a dictionary file, or one whose phones are its letters."""
    return Letters(Lexicon()) if lexicon is None else Dictionary.from_file(lexicon)


def restore(lexicon: Lexicon, resource: Resource) -> Language:
    """The language that a voice was built with."""
    return Dictionary.from_voice(lexicon, resource) if resource(PHONE_SET) else Letters(lexicon)
