"""English: American, unless its tag or its voice says otherwise."""

from unitsel.files import StrPath
from unitsel.text.en.english import ACCENTS, PHRASES
from unitsel.text.en.regional import RHOTIC, RHOTICITY, RegionalEnglish
from unitsel.text.language import Language
from unitsel.text.lexicon import Lexicon, Resource


def create(lexicon: StrPath | None) -> Language:
    """English from the built-in dictionary, under a user's lexicon."""
    from unitsel.text.en import dictionary

    english = RegionalEnglish(Lexicon(dictionary.lookup, dictionary.entries))
    english.add_lexicon(lexicon)
    return english


def restore(lexicon: Lexicon, resource: Resource) -> Language:
    """English from a voice's pronunciations."""
    if (most_words := resource(PHRASES)) and most_words.isdigit():
        lexicon.most_words = int(most_words)
    english = RegionalEnglish(lexicon, legacy=resource(ACCENTS) is None)
    return english.with_accent((resource(RHOTICITY) or RHOTIC.encode()).decode())
