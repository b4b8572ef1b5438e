"""Toned pinyin to initials and finals. The neutral tone is 5, and v stands for ü.

The spellings y and w are initials here, since they mark the start of a syllable that would
otherwise have no phone of its own. The vowel of "zi" is ``ii`` and that of "zhi" is ``iii``.
"""

import re
import unicodedata

from unitsel.errors import InputError
from unitsel.text.syllables import phone_name
from unitsel.text.utterance import Pronunciation, Syllable

NEUTRAL = 5

_INITIALS = "zh ch sh b p m f d t n l g k h j q x r z c s y w"
_FINALS = (
    "a o e er ai ei ao ou an en ang eng ong i ii iii ia ie iao iu ian in iang ing iong "
    "u ua uo uai ui uan un uang v ve van vn"
)
_NASAL_FINALS = "an en ian in uan un van vn ang eng ong iang ing iong uang"
_CLASSES = {
    "vowel": _FINALS,
    "consonant": _INITIALS,
    "voiced": f"{_FINALS} m n l r y w",
    "voiced_initial": "m n l r y w",
    "stop": "b p d t g k",
    "affricate": "z c zh ch j q",
    "fricative": "f s sh x h",
    "sibilant": "z c s zh ch sh j q x",
    "aspirated": "p t k c ch q",
    "unaspirated": "b d g z zh j",
    "aspirated_stop": "p t k",
    "unaspirated_stop": "b d g",
    "nasal": "m n",
    "liquid": "l r",
    "glide": "y w",
    "labial": "b p m f w",
    "alveolar": "d t n l",
    "dental": "z c s",
    "retroflex": "zh ch sh r er iii",
    "palatal": "j q x y",
    "velar": "g k h",
    "simple_final": "a o e i ii iii u v",
    "apical_final": "ii iii",
    "diphthong": "ai ei ao ou ia ie iao iu ua uo uai ui ve",
    "nasal_final": _NASAL_FINALS,
    "ends_n": "an en ian in uan un van vn n",
    "ends_ng": "ang eng ong iang ing iong uang",
    "ends_i": "i ai ei uai ui v",
    "ends_u": "u ao ou iao iu",
    "ends_a": "a ia ua",
    "ends_mid": "o e ie uo ve",
    "starts_a": "a ai ao an ang",
    "starts_mid": "o e er ei ou en eng",
    "starts_i": "i ia ie iao iu ian in iang ing iong y",
    "starts_u": "u ua uo uai ui uan un uang ong w",
    "starts_v": "v ve van vn",
    "open_nucleus": "a ai ao an ang ia iao ian iang ua uai uan uang van",
}
CLASSES = {name: frozenset(map(phone_name, phones.split())) for name, phones in _CLASSES.items()}

_TONE_MARKS = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0300": "4"}
# Syllables whose spelling hides their sound, and interjections that have no regular one.
_IRREGULAR = {"ye": "yie", "yan": "yian", "yo": "you", "n": "en", "ng": "en", "m": "en", "ê": "ei"}
_IRREGULAR |= {"hm": "hen", "hng": "heng", "r": "er", "lue": "lve", "nue": "nve"}
_SYLLABLE = re.compile(f"({_INITIALS.replace(' ', '|')})?([a-z]+)")
_SPLIT_SYLLABLE = rf"\b({_INITIALS.replace(' ', '|')}) (?=[aeiouv])"  # As phones are printed.


def parse(notation: str) -> Pronunciation:
    """Syllables from pinyin with tone numbers or, between spaces, marks; or from phones."""
    joined = re.sub(_SPLIT_SYLLABLE, r"\1", notation.strip("/").lower().replace("xx", "x"))
    written = re.findall(r"[^\s0-9']+[0-9]?|[0-9]", joined)
    if not written:
        raise InputError("there are no phones")
    return tuple(map(syllable, written))


def syllable(written: str) -> Syllable:
    """One syllable in lower case."""
    letters = unicodedata.normalize("NFD", written).replace("u\u0308", "v").replace("u:", "v")
    tones = [_TONE_MARKS.get(c, c) for c in letters if c in _TONE_MARKS or c in "012345"]
    spelling = unicodedata.normalize("NFC", re.sub("[0-5\u0304\u0301\u030c\u0300]", "", letters))
    found = _SYLLABLE.fullmatch(_IRREGULAR.get(spelling, spelling))
    if not found or (final := _final(found[1], found[2])) not in CLASSES["vowel"]:
        raise InputError(f"{written[:20]!r} is not a pinyin syllable; write, say, 'ni3 hao3'")
    phones = (phone_name(found[1]), final) if found[1] else (final,)
    return Syllable(phones, final, int(tones[0]) or NEUTRAL if tones else NEUTRAL)


def _final(initial: str | None, spelling: str) -> str:
    if spelling == "i" and initial in ("z", "c", "s", "zh", "ch", "sh", "r"):
        return "iii" if initial in ("zh", "ch", "sh", "r") else "ii"
    if spelling == "o" and initial in ("b", "p", "m", "f", "w"):
        return "uo"
    return re.sub("^u", "v", spelling) if initial in ("j", "q", "x", "y") else spelling
