"""A language known only by a pronunciation dictionary, in any phone set."""

from collections.abc import Callable
from functools import cache

from unitsel.errors import InputError
from unitsel.files import StrPath
from unitsel.text.characters import clean
from unitsel.text.g2p.model import Rules
from unitsel.text.generic.alphabetic import Alphabetic
from unitsel.text.generic.conventions import Conventions
from unitsel.text.generic.phone_set import PhoneSet
from unitsel.text.generic.spelling import ACUTE, Spelling, nearest_letter
from unitsel.text.lexicon import Lexicon
from unitsel.text.utterance import Pronunciation

PHONE_SET = "phone_set.json"
RULES = "letter_to_sound"


class Dictionary(Alphabetic):
    """Words that are not listed are said by rules, which are learnt or loaded on first need."""

    def __init__(
        self,
        lexicon: Lexicon,
        conventions: Conventions,
        spelling: Spelling | None,
        phone_set: PhoneSet,
        rules: Callable[[], Rules],
    ) -> None:
        super().__init__(lexicon, conventions, spelling)
        self._phone_set = phone_set
        self._rules = cache(rules)

    @classmethod
    def from_file(cls, path: StrPath, conventions: Conventions) -> "Dictionary":
        """The language of a user's dictionary."""
        from unitsel.text.lexicon_files import read_lexicon

        rows = read_lexicon(path)
        if not rows:
            raise InputError(f"{path}: the lexicon is empty; give a word and its phones a line")
        phone_set = PhoneSet.infer([row.phones for row in rows])
        words = [clean(row.word) for row in rows]
        spelling = Spelling.of_dictionary(conventions, words)

        def rules() -> Rules:
            from unitsel.text.g2p.learning import learn

            folded = (spelling.fold(word).lower() for word in words)
            return learn(list(zip(folded, (phone_set.split(r.phones) for r in rows), strict=True)))

        language = cls(Lexicon(), conventions, spelling, phone_set, rules)
        language.add_rows(rows, path)
        return language

    def parse(self, notation: str) -> Pronunciation:
        if not (pronunciation := self._phone_set.syllables(self._phone_set.split(notation))):
            raise InputError("there are no phones")
        return pronunciation

    def guess(self, word: str) -> Pronunciation:
        return self._phone_set.syllables(guess_by(self._rules(), word))

    def resources(self) -> dict[str, bytes]:
        own = {PHONE_SET: self._phone_set.to_json(), RULES: self._rules().data}
        return super().resources() | own


def guess_by(rules: Rules, word: str) -> list[str]:
    """A word's symbols, or none if the rules know nothing like one of its letters."""
    letters = [nearest_letter(letter, rules.letters) for letter in word]
    if not all(letter in rules.letters or letter in "+'" + ACUTE for letter in letters):
        return []
    return rules.guess("".join(letters))
