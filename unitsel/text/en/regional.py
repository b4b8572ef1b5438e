"""English as a region or a speaker has it: the order of its dates, and its accent."""

from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy

from unitsel.text.en.english import English
from unitsel.text.en.phones import VOWELS
from unitsel.text.en.rhoticity import non_rhotic
from unitsel.text.en.rules import DAY_FIRST
from unitsel.text.language import Item, Language, Reading
from unitsel.text.utterance import Boundary, Pronunciation

RHOTICITY = "rhoticity"
"""The resource that names a voice's accent. A voice that lacks it was trained as rhotic."""

RHOTIC, NON_RHOTIC = "rhotic", "non-rhotic"

_NON_RHOTIC_REGIONS = frozenset(("gb", "uk", "au", "nz", "za"))
_DAY_FIRST_REGIONS = _NON_RHOTIC_REGIONS | {"ie", "in"}
_DETERMINERS = frozenset("the a my your his its our their".split())


class RegionalEnglish(English):
    """American English, but for what the language's tag or the voice's accent changes."""

    _day_first = False

    def localise(self, subtags: Collection[str]) -> None:
        self._day_first = not _DAY_FIRST_REGIONS.isdisjoint(subtags)
        usual = RHOTIC if _NON_RHOTIC_REGIONS.isdisjoint(subtags) else NON_RHOTIC
        self.accent = self.accent or usual

    def with_accent(self, accent: str) -> Language:
        other = copy(self)
        other.accent = accent
        return other

    def resources(self) -> dict[str, bytes]:
        return super().resources() | ({RHOTICITY: NON_RHOTIC.encode()} if self._drops_r else {})

    def normalise(self, text: str) -> Iterable[Item]:
        return self._with_dates(super().normalise, text)

    def interpret(self, text: str, say_as: str) -> Iterable[Item]:
        return self._with_dates(super().interpret, text, say_as)

    def read(self, items: Sequence[Item]) -> list[Reading]:
        readings = super().read(items)
        if not self._drops_r:
            return readings
        onsets = [reading.pronunciations[0][0].phones[0] for reading in readings[1:]]
        return [
            reading._replace(pronunciations=self._non_rhotic(item, reading, following))
            for item, reading, following in zip(items, readings, [*onsets, ""], strict=False)
        ]

    @property
    def _drops_r(self) -> bool:
        return self.accent == NON_RHOTIC

    def _non_rhotic(
        self, item: Item, reading: Reading, following: str
    ) -> tuple[Pronunciation, ...]:
        """Linking r is said unless a pause comes first. The aligner may find either."""
        is_linked = item.boundary < Boundary.COMMA
        links = (is_linked, not is_linked) if following in VOWELS else (False,)
        is_given = item.pronunciation or self.lexicon.is_users(item.text)
        spelling = "" if is_given else item.text.lower()
        forms = (
            non_rhotic(form, spelling, before_vowel=link)
            for form in reading.pronunciations
            for link in links
        )
        return tuple(dict.fromkeys(forms))

    def _with_dates(self, read: Callable[..., Iterable[Item]], text: str, *rest: str) -> list[Item]:
        """What ``read`` makes of a text, with dates in the region's order."""
        previous = DAY_FIRST.set(self._day_first)
        try:
            items = list(read(text, *rest))
        finally:
            DAY_FIRST.reset(previous)
        return _without_spare_articles(items) if self._day_first else items


def _without_spare_articles(items: list[Item]) -> list[Item]:
    """A date brings its own "the", which is one too many in "our 3/4/2025 meeting"."""
    spare = {
        id(item)
        for before, item, after in zip(items, items[1:], items[2:], strict=False)
        if item.text == "the" and item.start == after.start and before.text.lower() in _DETERMINERS
    }
    return [item for item in items if id(item) not in spare]
