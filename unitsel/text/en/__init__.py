"""American English."""

from unitsel.files import StrPath
from unitsel.text.en.english import ACCENTS, PHRASES, English
from unitsel.text.language import Language
from unitsel.text.lexicon import Lexicon, Resource


def create(lexicon: StrPath | None) -> Language:
    """English from the built-in dictionary, under a user's lexicon."""
    from unitsel.text.en import dictionary

    english = English(Lexicon(dictionary.lookup, dictionary.entries))
    english.add_lexicon(lexicon)
    return english


def restore(lexicon: Lexicon, resource: Resource) -> Language:
    """English from a voice's pronunciations."""
    if (most_words := resource(PHRASES)) and most_words.isdigit():
        lexicon.most_words = int(most_words)
    return English(lexicon, legacy=resource(ACCENTS) is None)
