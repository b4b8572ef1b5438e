"""IPA as dictionaries and other engines write it, in the symbols that our phones have."""

import re
import unicodedata

from unitsel.text.en.rules import table

# Allophones and foreign sounds, each with the nearest English phone.
_NEAREST = str.maketrans(
    table("""
        ᵻ ɪ, ᵿ ʊ, ɘ ə, ɵ ʊ, ʉ u, ɯ u, ɤ ʌ, ɞ ɜ, ø ɜ, œ ɜ, ɶ æ, y u, ʏ ʊ, ᵊ ə, ǝ ə, ε ɛ, ʁ ɹ, ʀ ɹ,
        ɻ ɹ, ɽ ɹ, ç h, χ k, ɣ g, ɦ h, ħ h, β b, ɸ f, ʋ v, ɥ w, ɲ nj, ʎ j, ɬ l, ɭ l, ɱ m, ɳ n, ɴ n,
        ʈ t, ɖ d, ʂ ʃ, ɕ ʃ, ʐ ʒ, ʑ ʒ, c k, q k, ʦ ts, ʣ dz, ’ ˈ, ʹ ˈ
    """)
    | {",": "ˌ", "\u030d": "\u0329"}
    | dict.fromkeys(":ʲʷˠˤʼⁿˡ‿-|‖()", "")
)
_DIPHTHONGS = table("ai aɪ, ʌɪ aɪ, ɑɪ aɪ, au aʊ, ɑʊ aʊ, ei eɪ, ɛɪ eɪ, ou oʊ, oi ɔɪ, ɔi ɔɪ, oɪ ɔɪ")


def broadened(ipa: str) -> str:
    """Drop the detail that no English phone keeps."""
    plain = unicodedata.normalize("NFD", ipa.translate(_NEAREST)).translate(_NEAREST)
    plain = "".join(c for c in plain if c == "\u0329" or not unicodedata.combining(c))
    plain = re.sub("[əɜ]ː?˞|[ɹr]\u0329|ɜː[ɹr]", "ɚ", plain).replace("˞", "ɹ")
    return re.sub("|".join(_DIPHTHONGS), lambda found: _DIPHTHONGS[found[0]], plain)
