"""The phonetic alphabets of SSML's phoneme element, as IPA or as a lexicon's phones."""

import re
from contextlib import suppress

from unitsel.errors import InputError
from unitsel.text.language import Language
from unitsel.text.utterance import Pronunciation

_X_SAMPA = dict(
    pair.split(" ")
    for pair in (
        r"""A ɑ;B β;C ç;D ð;E ɛ;F ɱ;G ɣ;H ɥ;I ɪ;J ɲ;K ɬ;L ʎ;M ɯ;N ŋ;O ɔ;P ʋ;Q ɒ;R ʁ;S ʃ;T θ;U ʊ;"""
        r"""V ʌ;W ʍ;X χ;Y ʏ;Z ʒ;1 ɨ;2 ø;3 ɜ;4 ɾ;5 ɫ;6 ɐ;7 ɤ;8 ɵ;9 œ;& ɶ;{ æ;} ʉ;@ ə;? ʔ;" ˈ;% ˌ;"""
        r""": ː;r\ ɹ;r\` ɻ;R\ ʀ;h\ ɦ;I\ ᵻ;U\ ᵿ;@\ ɘ;3\ ɞ;:\ ˑ;@` ɚ;3` ɝ;` ˞"""
    ).split(";")
)
_X_SAMPA |= {"=": "\u0329", "_=": "\u0329", "~": "\u0303", "_h": "ʰ", "$": "."}
# A longest symbol, or else a diacritic, a tie or a separator, which change no phone.
_X_SAMPA_SYMBOL = (
    "|".join(map(re.escape, sorted(_X_SAMPA, key=len, reverse=True))) + "|_[~^0dwj}]|[-_]"
)

# The symbols of Microsoft's Universal Phone Set for American English that ARPAbet lacks.
_UPS = {"i": "iy", "u": "uw", "o": "ow", "e": "ey", "ei": "ey", "ai": "ay", "au": "aw", "oi": "oy"}
_UPS |= {"q": "aa", "j": "y", "axr": "er", "err": "er", "dx": "t"}


def parse_phones(phones: str, alphabet: str, language: Language) -> Pronunciation:
    """Read ``ph`` in an alphabet. With none that is known, it is as in a lexicon, or else IPA."""
    name = alphabet.lower().removeprefix("x-").removeprefix("microsoft-")
    if name == "ipa":
        return language.parse_ipa(phones)
    if name == "sampa":
        return language.parse_ipa(re.sub(_X_SAMPA_SYMBOL, lambda s: _X_SAMPA.get(s[0], ""), phones))
    if name == "sapi":
        return language.parse(_from_sapi(phones))
    if name == "ups":
        return language.parse(_from_ups(phones))
    if name == "amazon-pinyin":
        return language.parse(phones.replace("-", " ").replace("0", "5"))
    try:
        return language.parse(phones)
    except InputError:
        with suppress(InputError):
            if " " not in phones and not (phones.isascii() and len(phones) < 3):
                return language.parse_ipa(phones)
        raise


def _from_sapi(phones: str) -> str:
    """SAPI parts syllables with hyphens, sets a stress or a tone apart, and writes "er" with r."""
    joined = re.sub(r"\s+([0-9])", r"\1", re.sub("[-_&!,.?]", " ", phones.lower()))
    return re.sub(r"\b(?:er([12]?)|ax)\s+r\b", r"er\1", joined)


def _from_ups(phones: str) -> str:
    """UPS puts S1 or S2 before a stressed syllable."""
    converted, stress = [], ""
    for symbol in re.findall("[a-z]+[12]?", phones.lower()):
        if symbol in ("s1", "s2"):
            stress = symbol[1]
            continue
        phone = _UPS.get(symbol, symbol)
        is_vowel = phone[0] in "aeiou"
        converted.append(phone + stress if is_vowel else phone)
        stress = "" if is_vowel else stress
    return " ".join(converted)
