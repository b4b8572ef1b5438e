"""Festival's English phones: their classes, their notations and the syllables they make.

A pronunciation is stored as phones with 1 or 2 after each stressed vowel: ``hh ax l ow1``.
"""

import re
from dataclasses import replace
from functools import lru_cache

from unitsel.errors import InputError
from unitsel.text.syllables import syllabify
from unitsel.text.utterance import Pronunciation

_VOWELS = "aa ae ah ao aw ax ay eh er ey ih iy ow oy uh uw"
_VOICED = "b d g jh v dh z zh m n ng l r w y"
_VOICELESS = "p t k ch f th s sh hh"
_CLASSES = {
    "vowel": _VOWELS,
    "consonant": f"{_VOICED} {_VOICELESS}",
    "voiced": f"{_VOWELS} {_VOICED}",
    "voiced_consonant": _VOICED,
    "voiceless": _VOICELESS,
    "sonorant": f"{_VOWELS} m n ng l r w y",
    "sonorant_consonant": "m n ng l r w y",
    "obstruent": f"b d g jh v dh z zh {_VOICELESS}",
    "voiced_obstruent": "b d g jh v dh z zh",
    "continuant_consonant": "f v th dh s z sh zh hh l r w y",
    "closure": "p b t d k g ch jh m n ng",
    "stop": "p b t d k g",
    "voiced_stop": "b d g",
    "voiceless_stop": "p t k",
    "affricate": "ch jh",
    "stop_or_affricate": "p b t d k g ch jh",
    "fricative": "f v th dh s z sh zh hh",
    "voiced_fricative": "v dh z zh",
    "voiceless_fricative": "f th s sh hh",
    "weak_fricative": "f v th dh hh",
    "sibilant": "s z sh zh ch jh",
    "voiced_sibilant": "z zh jh",
    "voiceless_sibilant": "s sh ch",
    "nasal": "m n ng",
    "liquid": "l r",
    "glide": "w y",
    "approximant": "l r w y",
    "rhotic": "r er",
    "labial": "p b m f v w",
    "bilabial": "p b m",
    "labial_stop": "p b",
    "labiodental": "f v",
    "dental": "th dh",
    "alveolar": "t d n s z l",
    "alveolar_stop": "t d",
    "alveolar_closure": "t d n",
    "alveolar_fricative": "s z",
    "postalveolar": "sh zh ch jh",
    "palatal": "sh zh ch jh y",
    "coronal": "th dh t d n s z l r sh zh ch jh",
    "anterior": "p b m f v th dh t d n s z l",
    "velar": "k g ng",
    "velar_stop": "k g",
    "back_consonant": "k g ng w hh",
    "front_vowel": "iy ih ey eh ae",
    "central_vowel": "ax ah er",
    "back_vowel": "aa ao ow uh uw",
    "high_vowel": "iy ih uh uw",
    "mid_vowel": "ey eh ax ah er ow ao",
    "low_vowel": "ae aa ay aw",
    "high_front": "iy ih y",
    "high_back": "uw uh w",
    "low_back": "aa ao",
    "rounded": "ao ow oy uh uw w",
    "unrounded_vowel": "aa ae ah ax ay eh er ey ih iy",
    "long_vowel": "aa ao aw ay er ey iy ow oy uw",
    "short_vowel": "ae ah ax eh ih uh",
    "reduced_vowel": "ax ih er",
    "diphthong": "aw ay ey ow oy",
    "ends_front": "ay ey oy iy y",
    "ends_round": "aw ow uw w",
    "starts_open": "aa ae ah aw ay",
    "starts_mid_front": "eh ey",
    "starts_mid_back": "ao ow oy",
}
CLASSES = {name: frozenset(phones.split()) for name, phones in _CLASSES.items()}
VOWELS = CLASSES["vowel"]
PHONES = VOWELS | CLASSES["consonant"]

_CLUSTERS = (
    "p r,p l,p y,b r,b l,b y,t r,t w,d r,d w,k r,k l,k w,k y,g r,g l,g w,g y,f r,f l,f y,v y,m y,"
    "hh y,hh w,th r,th w,sh r,s p,s t,s k,s f,s m,s n,s l,s w,s p r,s p l,s p y,s t r,s k r,s k l,"
    "s k w,s k y"
)
ONSETS = {(phone,) for phone in CLASSES["consonant"] - {"ng"}} | {
    tuple(cluster.split()) for cluster in _CLUSTERS.split(",")
}

_LETTER_NAMES = (
    "ey1,b iy1,s iy1,d iy1,iy1,eh1 f,jh iy1,ey1 ch,ay1,jh ey1,k ey1,eh1 l,eh1 m,eh1 n,ow1,p iy1,"
    "k y uw1,aa1 r,eh1 s,t iy1,y uw1,v iy1,d ah1 b ax l y uw,eh1 k s,w ay1,z iy1"
)
_LETTERS = dict(zip("abcdefghijklmnopqrstuvwxyz", _LETTER_NAMES.split(","), strict=True))

_IPA_PAIRS = (
    "ɑ=aa ɒ=aa a=aa æ=ae ʌ=ah ɐ=ah ɔ=ao aʊ=aw ə=ax aɪ=ay ɛ=eh e=eh ɚ=er ɝ=er ɜ=er ɜɹ=er ɜr=er "
    "eɪ=ey ɪ=ih ɨ=ih i=iy oʊ=ow əʊ=ow o=ow ɔɪ=oy ʊ=uh u=uw tʃ=ch ʧ=ch dʒ=jh ʤ=jh ð=dh θ=th ɡ=g "
    "h=hh ŋ=ng ɹ=r ʃ=sh ʒ=zh j=y ɫ=l ɾ=t ʔ=t ʍ=w x=k"
)
_IPA = {phone: phone for phone in "bdfgklmnprstvwz"} | dict(
    pair.split("=") for pair in _IPA_PAIRS.split()
)


@lru_cache(maxsize=4096)
def parse(phones: str) -> Pronunciation:
    """Syllables from ARPAbet in either case, or IPA. With no stress marked, one is supplied."""
    marked = phones.lower().split() if _is_arpabet(phones) else from_ipa(phones).split()
    if not marked:
        raise InputError("there are no phones")
    names = [{"ah0": "ax", "h": "hh"}.get(phone, phone.rstrip("012")) for phone in marked]
    stresses = [
        int(phone[-1] in "12") if name in VOWELS else None
        for name, phone in zip(names, marked, strict=True)
    ]
    full = [i for i, name in enumerate(names) if name in VOWELS and name != "ax"]
    if full and not any(phone[-1] in "012" for phone in marked):
        stresses[full[0]] = 1
    marks = [phone[-1] for name, phone in zip(names, marked, strict=True) if name in VOWELS]
    return _with_primary_stress(syllabify(names, stresses, ONSETS), marks)


def _with_primary_stress(syllables: Pronunciation, marks: list[str]) -> Pronunciation:
    """Of several vowels marked 1, as in "fourteen" or "BBC", the last has the primary stress."""
    place = "".join(marks).rfind("1")
    return tuple(replace(syllable, primary=i == place) for i, syllable in enumerate(syllables))


def notation(pronunciation: Pronunciation) -> str:
    """The stored notation of syllables. If none has the primary stress, the first stress does."""
    stressed = [syllable for syllable in pronunciation if syllable.stress]
    primary = max(stressed, key=lambda syllable: syllable.primary, default=None)
    marked = []
    for syllable in pronunciation:
        mark = "1" if syllable is primary else "2" * syllable.stress
        marked += [phone + mark * (phone == syllable.nucleus) for phone in syllable.phones]
    return " ".join(marked)


def letter_names(letters: str) -> str:
    """The phones of the names of plain letters in lower case."""
    return " ".join(_LETTERS[letter] for letter in letters)


def from_ipa(ipa: str) -> str:
    """The stored notation of IPA, with or without spaces. A stress mark is for the next vowel."""
    phones, stress = [], ""
    bare = re.sub("[ːˑʰ\u0361\u032f/\\[\\]]", "", re.sub("(.)\u0329", r"ə\1", ipa))
    for symbol in re.findall(r"[aoə]ʊ|[aeɔ]ɪ|ɜ[ɹr]|tʃ|dʒ|[^\s.]", bare):
        if symbol in "ˈˌ'":
            stress = "2" if symbol == "ˌ" else "1"
        elif symbol not in _IPA:
            raise _unknown(symbol)
        elif _IPA[symbol] in VOWELS:
            phones.append(("ah" if stress and symbol == "ə" else _IPA[symbol]) + stress)
            stress = ""
        else:
            phones.append(_IPA[symbol])
    return " ".join(phones)


def _is_arpabet(phones: str) -> bool:
    if not phones.isascii() or phones.startswith(("/", "[")):
        return False
    for phone in phones.split():
        name = phone.lower()
        if name not in PHONES and name != "h" and not (name[:-1] in VOWELS and name[-1] in "012"):
            raise _unknown(phone)
    return True


def _unknown(phone: str) -> InputError:
    return InputError(f"{phone[:20]!r} is not an English phone; write, say, 'hh ax l ow1' or IPA")
