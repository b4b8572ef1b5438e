"""English words and letters in a Chinese text, in the nearest Mandarin phones."""

from functools import cache

from unitsel.text import en
from unitsel.text.language import Kind, Language
from unitsel.text.utterance import Boundary, Pronunciation, Syllable

_NEAREST = (
    "aa=a ae=ai ah=a ao=o aw=ao ax=e ay=ai eh=ei ey=ei ih=i iy=i ow=ou oy=uai uh=u uw=u "
    "hh=h jh=zh ng=n v=w th=s dh=z zh=r"
)
_PHONES = dict(pair.split("=") for pair in _NEAREST.split())


def approximate(written: str) -> Pronunciation:
    """A run of Latin letters as the English front end says it; a stress becomes the first tone."""
    english = _english()
    words = [item for item in english.normalise(written) if item.kind in (Kind.WORD, Kind.LETTER)]
    if not words:
        return ()
    words[-1].boundary = Boundary.SENTENCE
    return tuple(
        Syllable(
            tuple(_PHONES.get(phone, phone) for phone in syllable.phones),
            _PHONES.get(syllable.nucleus, syllable.nucleus),
            1 if syllable.stress else 5,
        )
        for reading in english.read(words)
        for syllable in reading.pronunciations[0]
    )


@cache
def _english() -> Language:
    return en.create(None)
