"""A lexicon's pronunciations in ordinary spelling: "wuh cag", "shiv-AWN", "as soon as possible"."""

import re
import warnings
from collections.abc import Iterable, Iterator

from unitsel.errors import InputError, UnitselWarning
from unitsel.files import StrPath
from unitsel.text.characters import clean
from unitsel.text.en import phones
from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.guessing import commonness
from unitsel.text.en.rules import table
from unitsel.text.language import Item, Kind, Language
from unitsel.text.lexicon import Lexicon
from unitsel.text.lexicon_files import Row
from unitsel.text.utterance import Boundary

# A title or a heading that is not known would otherwise respell its own first word.
_TITLE = r"(?i)^(?:word|term)s? |\b(?:lexicon|dictionary|glossary|pronunciations?|words)\b"
# The key of newspapers and pronouncing guides, for a syllable that is no word.
_VOWELS = table("""
    a ae1, e eh1, i ih1, o aa1, u ah1, y ay1, ah aa1, eh eh1, ih ih1, oh ow1, uh ah1, ay ey1,
    ee iy1, oo uw1, aw ao1, ow aw1, oy oy1, oi oy1, eye ay1, igh ay1, ew y uw1, ar aa1 r, or ao1 r,
    ey iy1, er er1, ir er1, ur er1, air eh1 r
""")
_CONSONANTS = table("c k, ck k, h hh, j jh, x k s, ph f, kh k, nk ng k")
_CONSONANT = "[cdkpstz]h|ck|n[gk]|[b-df-hj-npr-tv-z]"
_VOWEL = "|".join(sorted(_VOWELS, key=len, reverse=True))
_SYLLABLE = f"([b-df-hj-npr-tv-z]{{0,3}})({_VOWEL})([b-df-hj-npr-tvxz]{{0,4}})"


def in_phones(rows: Iterable[Row], path: StrPath, language: Language) -> Iterator[Row]:
    """The rows of a lexicon, with phones in place of each respelling."""
    for index, row in enumerate(rows):
        try:
            language.parse(row.phones)
        except InputError as error:
            place, respelling = f"{path}, line {row.line}", clean(row.phones)
            is_title = not index and re.search(_TITLE, f"{row.word} {row.phones}")
            if is_title or not _is_respelling(respelling):
                remedy = "or respell in words; an entry of several words needs a tab after it"
                fault = f"{error}, {remedy}"
            else:
                fault = _ambiguity(row, language.lexicon)
            if not fault:
                respelt = row._replace(phones=_respelt(respelling, language))
                if not index and _may_be_heading(respelt, language.lexicon):
                    taken = f"{row.word!r} will be said as {respelling!r}"
                    _warn(f"{place}: {taken}; if the line is a heading, start it with '# '")
                yield respelt
            elif " " in row.word:  # The first releases passed over these, whatever they held.
                _warn(f"{place}: left out, since {fault}")
            else:
                raise InputError(f"{place}: {fault}") from None
        else:
            yield row


def _warn(message: str) -> None:
    warnings.warn(message, UnitselWarning, stacklevel=3)


def _ambiguity(row: Row, lexicon: Lexicon) -> str:
    """What is unclear about where a row's respelling starts or ends, if anything is."""
    if not row.gaps:
        return ""
    if row.gaps != " ":
        return "a respelling must be one cell; head the columns 'word' and 'respelling'"
    first, *rest = words = row.phones.split()
    abbreviated = row.word == "".join(word[0] for word in words if word[0].isupper())
    named = first.istitle() and not abbreviated  # New York noo york
    repeated = first == rest[-1] != rest[0]  # SQL server sequel server
    phrased = not row.word.isupper() and all(_is_word(each, lexicon) for each in (row.word, first))
    if not (named or repeated or phrased):
        return ""
    return f"the entry may be {row.word!r} or go on with {first!r}; put it in quotes"


def _may_be_heading(respelt: Row, lexicon: Lexicon) -> bool:
    """Whether a row gives an ordinary word the sound of another, as "name,sound" would."""
    ordinary = not respelt.word.isupper() and _is_word(respelt.word, lexicon)
    return ordinary and lexicon[respelt.word][0].phones[0] != respelt.phones[0]


def _is_word(written: str, lexicon: Lexicon) -> bool:
    """Whether something is an ordinary word, and no rare name or mere syllable."""
    word = written.lower()
    return bool(lexicon[word]) and (word in CLASS_OF or commonness(word, lexicon) > 0)


def _is_respelling(notation: str) -> bool:
    """Whether what is not phones is words, rather than phones with a slip or of another set."""
    tokens = notation.split()
    if not re.fullmatch("[A-Za-z][A-Za-z0-9 .,'&-]*", notation):
        return False
    if any(re.fullmatch("[A-Za-z]{1,3}[012]", token) for token in tokens):
        return False
    if all(len(token) == 1 and token.isupper() for token in tokens):
        return True
    like_phones = [
        token
        for token in tokens
        if token.lower() in phones.PHONES or re.fullmatch("[a-z]|[b-df-hj-np-tv-xz]+", token)
    ]
    return 2 * len(like_phones) <= len(tokens)


def _respelt(respelling: str, language: Language) -> str:
    """The phones of a respelling.

    Among hyphenated syllables, capitals mark the stressed one. Otherwise a phrase of real words has
    its primary stress last, and syllables that make up a word have it first.
    """
    items: list[Item] = []
    weak: list[bool] = []
    for word in respelling.split():
        marked = "-" in word and not word.isupper() and bool(re.search("[A-Z]{2}", word))
        for part in word.split("-"):
            said = _items(part.lower() if marked else part, language)
            items += said
            weak += [marked and not part.isupper()] * len(said)
    items[-1].boundary = Boundary.SENTENCE
    full = [phones.notation(reading.pronunciations[0]) for reading in language.read(items)]
    parts = [_reduced(part) if is_weak else part for part, is_weak in zip(full, weak, strict=True)]
    head, mark, rest = " ".join(parts).partition("1")
    is_one_word = not any(weak) and any(item.pronunciation for item in items)
    return head + mark + (rest.replace("1", "2") if is_one_word else rest)


def _reduced(notation: str) -> str:
    return re.sub("[12]", "", notation).replace("ah", "ax")


def _items(part: str, language: Language) -> list[Item]:
    syllable = re.fullmatch(_SYLLABLE, part)
    # What the dictionary has for "duh", "tah" or "ay" is an interjection or a name, and less sure.
    if syllable and (re.search("[aeiou]h$|^ay$", part) or not language.lexicon[part]):
        onset, vowel, coda = syllable.groups()
        sounds = [*_consonants(onset), _VOWELS[vowel], *_consonants(coda)]
        return [Item(part, pronunciation=phones.parse(" ".join(sounds)))]
    return [item for item in language.normalise(part) if item.kind in (Kind.WORD, Kind.LETTER)]


def _consonants(letters: str) -> list[str]:
    single = re.sub(r"(.)\1", r"\1", letters)
    return [_CONSONANTS.get(each, each) for each in re.findall(_CONSONANT, single)]
