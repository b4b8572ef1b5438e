"""A language's pronunciations, in layers: the user's over the voice's or the built-in ones."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

_USER = "="


class Entry(NamedTuple):
    """One pronunciation of a word in lower case.

    ``role`` is empty, a part of speech, or ``=`` and the spelling in a user's lexicon.
    """

    word: str
    role: str
    phones: str


Lookup = Callable[[str], Sequence[Entry]]
Resource = Callable[[str], bytes | None]


class Lexicon:
    """Entries by word, in order of preference. A user's entries hide all others of their word.

    Attributes:
        fallback: Looks up the words that have no entry, such as those newer than a voice.
        most_words: How many words the longest of the user's entries has.
    """

    def __init__(
        self, lookup: Lookup = lambda _: (), listing: Callable[[], Iterable[Entry]] = tuple
    ) -> None:
        self._lookup = lru_cache(maxsize=4096)(lookup)
        self._listing = listing
        self._added: dict[str, list[Entry]] = {}
        self.fallback: Lookup = lambda _: ()
        self.most_words = 1

    def add(self, spelling: str, phones: str) -> None:
        """Add a user's pronunciation, after any that the user gave before."""
        entry = Entry(spelling.lower(), _USER + spelling, phones)
        if entry not in (entries := self._added.setdefault(entry.word, [])):
            entries.append(entry)
        self.most_words = max(self.most_words, len(spelling.split()))

    def __getitem__(self, spelling: str) -> Sequence[Entry]:
        """A word's entries, in any case. One that a user spelt exactly so comes first."""
        word = spelling.lower()
        entries = self._added.get(word) or self._lookup(word) or self.fallback(word)
        if len(entries) > 1 and entries[0].role.startswith(_USER):
            return sorted(entries, key=lambda entry: entry.role != _USER + spelling)
        return entries

    def __iter__(self) -> Iterator[Entry]:
        kept = (entry for entry in self._listing() if entry.word not in self._added)
        return chain(kept, chain.from_iterable(self._added.values()))

    def store(self, entries: Sequence[Entry]) -> None:
        """List these for a voice to store, in place of all entries that are not a user's."""
        users = [entry for entry in self._listing() if entry.role.startswith(_USER)]
        own = {entry.word for entry in users}
        self._listing = lambda: [*users, *(entry for entry in entries if entry.word not in own)]

    def is_users(self, spelling: str) -> bool:
        """Whether a user's lexicon lists the word, now or when the voice was built."""
        entries = self[spelling]
        return bool(entries) and entries[0].role.startswith(_USER)
