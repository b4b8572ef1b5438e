"""The tones that syllables take beside each other."""

from collections.abc import Sequence
from itertools import accumulate

from unitsel.text.zh.numbers import NUMERALS
from unitsel.text.zh.pinyin import NEUTRAL


def spoken_tones(words: Sequence[str], tones: Sequence[Sequence[int]]) -> list[list[int]]:
    """The tones of one phrase as they are said.

    Args:
        words: The phrase, with one character for each syllable.
        tones: Each word's tones in the dictionary.
    """
    text, flat = "".join(words), [tone for word in tones for tone in word]
    ends = dict(zip(accumulate(map(len, words)), words, strict=True))
    for at, character in enumerate(text):
        following = flat[at + 1] if at + 1 < len(text) else 0
        if character in "一不" and _is_infix(text, at):
            flat[at] = NEUTRAL
        elif character == "不" and flat[at] in (2, 4):
            flat[at] = 2 if following == 4 else 4
        elif character == "一" and flat[at] != NEUTRAL:
            closes_word = at + 1 in ends and at > 0 and at not in ends
            plain = closes_word or not following or _is_counting(text, at)
            flat[at] = 1 if plain else 2 if following in (4, NEUTRAL) else 4
    # Of two third tones the first rises: inside words first, and then between them.
    for between_words in (False, True):
        for at in range(len(text) - 1):
            if (at + 1 in ends) == between_words and flat[at] == flat[at + 1] == 3:
                flat[at] = 2
    return [flat[end - len(word) : end] for end, word in ends.items()]


def _is_infix(text: str, at: int) -> bool:
    """Whether a character is inside a reduplication: 试一试 and 好不好, but not 一步一步."""
    earlier, before, own, after = list(f"  {text} "[at : at + 4])
    return before == after and earlier != own and before not in NUMERALS + "不百千万点_ "


def _is_counting(text: str, at: int) -> bool:
    """Whether 一 is a digit or an ordinal, which keeps its first tone."""
    before, after = text[at - 1] if at else " ", text[at + 1]
    if after in "百千" or (after in "万亿" and before not in NUMERALS):
        return before == "第"
    return before in NUMERALS + "第初周期月" or after in NUMERALS + "月号"
