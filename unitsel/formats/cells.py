"""What the values in a list look like: names of audio files, codes, words or sentences."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

AUDIO_SUFFIXES = (  # Best first.
    *(".wav", ".flac", ".aiff", ".aif", ".au", ".ogg", ".opus", ".mp3"),
    *(".m4a", ".m4b", ".webm", ".aac", ".wma", ".mp4"),
)
UNSPACED = r"\u3040-\u9fff"  # Chinese and Japanese put no space after a word or a comma.
_NUMBERED = r"[A-Za-z]-?\d|\d[A-Za-z]|\d-\d"  # A digit beside a letter, or after a hyphen.
_EXTENSION = r"\w\.[A-Za-z]\w{2,3}$"
_DECIMAL_COMMA = r"\b\d+,\d"

Values = Sequence[str]
"""What a row or a column holds."""
T = TypeVar("T")


def is_audio(value: str) -> bool:
    """Whether a value is the name of an audio file."""
    return value.lower().endswith(AUDIO_SUFFIXES)


def is_code(value: str) -> bool:
    """Whether a value is like ``a01``, ``intro_b`` or ``wavs/intro.wav``."""
    is_token = re.fullmatch(r"[\w./\\:-]+", value)
    return bool(is_token and ("_" in value or re.search(f"{_NUMBERED}|{_EXTENSION}", value)))


def is_word(value: str) -> bool:
    """Whether a value is one bare word, such as a name or a category. In Chinese that is short."""
    return bool(re.fullmatch(r"[\w-]+", value)) and not re.search(r"[\u0e00-\u9fff]{4}", value)


def is_name(value: str) -> bool:
    """Whether a value could be an id."""
    return is_word(value) or is_code(value) or is_audio(value)


def is_sentence(value: str) -> bool:
    """Whether a value ends as a sentence does."""
    return value.rstrip(" \"'”’»)」").endswith(tuple(".!?…。！？।؟"))


def is_long(value: str) -> bool:
    """Whether a value has three words or more. In Chinese and Japanese, each character counts."""
    return len(re.findall(rf"[{UNSPACED}]|[^\s{UNSPACED}]+", value)) > 2


def is_prose(values: Values) -> bool:
    """Whether a column has sentences or phrases, rather than names of a word or two."""
    return mostly(lambda value: is_sentence(value) or is_long(value), values)


def is_numeric(values: Values) -> bool:
    """Whether a column has only plain numbers, times or dates, or nothing."""
    return all(re.fullmatch(r"[\d.,:/ -]*", value) for value in values)


def is_unique(values: Values) -> bool:
    """Whether a column has a value of its own for each row, but for a tenth of slips."""
    return len(set(values)) >= 0.9 * len(values)


def is_label(values: Values) -> bool:
    """Whether a column repeats a few values. Sentences must repeat more, as speakers share them."""
    return (5 if mostly(is_sentence, values) else 2) * len(set(values)) <= len(values)


def shape(name: str) -> str:
    """What the ids of one series have in common: ``a0`` for ``a1`` and ``a23``."""
    return re.sub(r"\d+", "0", name)


def counts_up(values: Values) -> bool:
    """Whether several values differ only in their numbers, and those rise."""
    numbers = [list(map(int, re.findall(r"\d{1,18}", value))) for value in values]
    return len(set(map(shape, values))) == 1 and len(set(values)) > 1 and numbers == sorted(numbers)


def are_apart(left: str, right: str) -> bool:
    """Whether the comma or semicolon between two cells is a program's, and not a sentence's own.

    A sentence's own comes before a space, inside a number, or inside Chinese or Japanese.
    """
    is_in_number = left[-1:].isdigit() and re.match(r"\d{3}\b(?!\.\d)", right)
    is_unspaced = re.match(f"[{UNSPACED}]", right) and re.search(f"[{UNSPACED}]", left)
    return not (right[:1].isspace() or is_in_number or is_unspaced)


def is_parted(cells: Values, mark: str) -> bool:
    """Whether a line that was split at a mark has several cells, and is not just punctuated."""
    if mark in (";", ","):
        pairs = [pair for pair in pairwise(cells) if pair[1]]
        return any(are_apart(*x) and not re.search(_DECIMAL_COMMA, ",".join(x)) for x in pairs)
    return sum(bool(cell.strip()) for cell in cells) > 1


def mostly(test: Callable[[T], object], values: Sequence[T]) -> bool:
    """Whether at least half of the values pass, and at least one."""
    return 2 * sum(bool(test(value)) for value in values) >= max(len(values), 1)
