"""The values of SSML's attributes."""

import math
import re
from collections.abc import Mapping

from unitsel.errors import InputError
from unitsel.text.utterance import Prosody

MOST_BREAK = 30.0  # Seconds.
RATES = (0.5, 2.0)
PITCHES = (-4.0, 4.0)  # Semitones.
VOLUMES = (-96.0, 12.0)  # Decibels. The lowest is silence in 16 bits.

SAY_AS = {
    **dict.fromkeys(("characters", "spell-out", "verbatim", "letters"), "characters"),
    **dict.fromkeys(("cardinal", "number"), "cardinal"),
    **{kind: kind for kind in ("ordinal", "digits", "telephone", "date", "time", "fraction")},
    **{kind: kind for kind in ("currency", "unit", "address")},
}

_STRENGTHS = {"none": 0.0, "x-weak": 0.05, "weak": 0.15, "medium": 0.3, "strong": 0.6}
_STRENGTHS["x-strong"] = 1.0
_NAMED_RATES = {"x-slow": 0.6, "slow": 0.8, "medium": 1.0, "fast": 1.25, "x-fast": 1.6}
_NAMED_PITCHES = {"x-low": -4.0, "low": -2.0, "medium": 0.0, "high": 2.0, "x-high": 4.0}
_NAMED_VOLUMES = {"silent": VOLUMES[0], "x-soft": -12.0, "soft": -6.0, "medium": 0.0, "loud": 3.0}
_NAMED_VOLUMES["x-loud"] = 6.0
_X_SAMPA = str.maketrans('AQ{VO@E3IUDTNSZ4"%:', "ɑɒæʌɔəɛɜɪʊðθŋʃʒɾˈˌː")


def pause(attributes: Mapping[str, str]) -> float:
    """The seconds of a break element."""
    if "time" not in attributes:
        strength = attributes.get("strength", "medium")
        if strength not in _STRENGTHS:
            raise _bad("strength", strength, ", ".join(_STRENGTHS))
        return _STRENGTHS[strength]
    sign, number, unit = _quantity(attributes["time"])
    if sign == "-" or unit not in ("s", "ms"):
        raise _bad("time", attributes["time"], "500ms or 2s")
    seconds = number / 1000 if unit == "ms" else number
    if seconds > MOST_BREAK:
        raise InputError(f"a break of {seconds:g} s is past the limit of {MOST_BREAK:g} s")
    return seconds


def prosody(outer: Prosody, attributes: Mapping[str, str]) -> Prosody:
    """The delivery inside a prosody element, held within the limits.

    A name sets a value, and a number changes that of the enclosing element.
    """
    rate = _rate(outer.rate, attributes.get("rate", "1"))
    pitch = _pitch(outer.pitch, attributes.get("pitch", "+0st"))
    volume = _volume(outer.volume, attributes.get("volume", "+0dB"))
    return Prosody(_within(rate, RATES), _within(pitch, PITCHES), _within(volume, VOLUMES))


def notation(phones: str, alphabet: str) -> str:
    """A phoneme element's phones as a lexicon would have them, where IPA is between slashes."""
    if alphabet.lower() == "x-sampa":
        return "/" + phones.replace("r\\", "ɹ").replace("`", "r").translate(_X_SAMPA) + "/"
    return f"/{phones}/" if alphabet.lower() == "ipa" else phones


def _rate(outer: float, value: str) -> float:
    if value in (*_NAMED_RATES, "default"):
        return _NAMED_RATES.get(value, 1.0)
    sign, number, unit = _quantity(value)
    if unit == "%":
        return outer * (bool(sign) + number / 100)
    if unit or sign:
        raise _bad("rate", value, "slow, 120% or 1.2")
    return outer * number


def _pitch(outer: float, value: str) -> float:
    if value in (*_NAMED_PITCHES, "default"):
        return _NAMED_PITCHES.get(value, 0.0)
    _, number, unit = _quantity(value)
    if unit not in ("st", "%"):
        raise _bad("pitch", value, "high, +2st or -10%")
    return outer + (number if unit == "st" else 12 * math.log2(max(1 + number / 100, 1e-9)))


def _volume(outer: float, value: str) -> float:
    if value in (*_NAMED_VOLUMES, "default"):
        return _NAMED_VOLUMES.get(value, 0.0)
    sign, number, unit = _quantity(value)
    if unit == "db":
        return outer + number
    if unit not in ("", "%"):
        raise _bad("volume", value, "soft or -6dB")
    return outer + 20 * math.log10(max(bool(sign) + number / 100, 1e-9))


def _quantity(value: str) -> tuple[str, float, str]:
    """The sign as written, the signed number and the unit, which is "?" if there is no number."""
    found = re.fullmatch(r"(([+-]?)[0-9]{0,12}\.?[0-9]{1,20}) ?([a-z%]*)", value.strip().lower())
    return (found[2], float(found[1]), found[3]) if found else ("", 0.0, "?")


def _within(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


def _bad(attribute: str, value: str, examples: str) -> InputError:
    return InputError(f"{attribute}={value[:20]!r} is not understood; write, say, {examples}")
