"""The readings that depend on grammar: those of polyphones, and the neutral tones of clitics.

Inside a listed word, the dictionary settles both. A character that stands alone is read by the slot
that its neighbours leave for it: after a numeral it is a measure word, after 很 an adjective, and
so on. The neighbours' parts of speech are jieba's, which are the same in every context.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from rjieba import tag

from unitsel.text.zh.dictionary import citation, listed_parts, reading
from unitsel.text.zh.numbers import NUMERALS

# A polyphone's reading in each slot that changes it, and then anywhere else.
_POLYPHONES = {
    "measure": "只zhi1 隻zhi1 行hang2 种zhong3 重chong2 担dan4 卷juan4 处chu4 场chang3",
    "adjective": "长chang2 重zhong4 干gan1 空kong1 假jia3 难nan2 少shao3 差cha4 闷men1 薄bao2",
    "result": "干gan1 倒dao3 长chang2",
    "suffix": "长zhang3 教jiao4 弹dan4 量liang4 率lv4 调diao4 脏zang4 假jia4 行hang2 子zi5",
    "verb": "长zhang3 种zhong4 数shu3 量liang2 背bei1 盛cheng2 系ji4 称cheng1 卷juan3",
    "adverb": "重chong2",
    "elsewhere": (
        "长chang2 教jiao1 弹tan2 调tiao2 脏zang1 切qie1 扫sao3 缝feng2 挑tiao1 舍she3 觉jiao4"
    ),
}
_READINGS = {slot: {own[0]: own[1:] for own in row.split()} for slot, row in _POLYPHONES.items()}

_NUMERALS = tuple(NUMERALS + "百千万几半")
_DETERMINERS = tuple("这那哪每各某")
_PRONOUNS = tuple("我你您他她它咱谁")
_DEGREES = frozenset("很 最 太 更 真 挺 较 越 非常 特别 比较 这么 那么 多么 有点 有点儿".split())
_MODALS = frozenset("要 想 会 能 愿 去 来 在 再 别 没 请 可以 应该 愿意 喜欢 开始".split())
_ASPECTS = tuple("了着过")
_DIRECTIONS = frozenset(["来", "去", *(way + end for way in "上下进出回过起" for end in "来去")])
_COMPLEMENTS = _DIRECTIONS | {*_ASPECTS, *"得出起满成好完到在", "一下"}
_AFTER_REPAYING = (*_PRONOUNS, *"了给清钱债款贷")  # Before other nouns, 还 is mostly "still".
_POTENTIAL = ("不", "得")
_NEVER_THIRD = "子朵虎"  # As neutral syllables, these have lost their third tone altogether.


class Part(NamedTuple):
    """A listed word or a lone character.

    Attributes:
        kind: The first letter of jieba's tag: n, v, a, d for an adverb, r for a pronoun and so on.
        bound: Whether it continues the word of the part before.
    """

    text: str = ""
    kind: str = ""
    bound: bool = False

    @property
    def counts(self) -> bool:
        """Whether a measure word may follow it."""
        return self.text.endswith(_NUMERALS + _DETERMINERS)

    @property
    def is_full_verb(self) -> bool:
        """Whether it is a verb other than a modal or the copula."""
        return self.kind == "v" and self.text not in _MODALS and self.text != "是"

    @property
    def is_predicate(self) -> bool:
        """Whether it is a verb or an adjective."""
        return self.kind in ("v", "a") or self.text in _READINGS["verb"]


def syllables(words: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """The pinyin of each word of a phrase, before the sandhi of its full tones."""
    by_word = [_parts(word) for word in words]
    parts = [Part(), Part(), *(part for own in by_word for part in own), Part()]
    said = map(_in_context, parts, parts[1:], parts[2:], parts[3:])
    for word, own in zip(words, by_word, strict=True):
        yield _with_hidden_sandhi(word, [syllable for _ in own for syllable in next(said)])


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[Part, ...]:
    texts: list[str] = []
    for listed in listed_parts(word):
        is_amount = listed[0] in NUMERALS and listed[1:] in (*_READINGS["measure"], "个")
        texts += list(listed) if is_amount else [listed]  # pypinyin has 三行 as if 行 were a verb.
    return tuple(Part(text, tag(text)[-1][1][0], bound=at > 0) for at, text in enumerate(texts))


def _with_hidden_sandhi(word: str, said: list[str]) -> tuple[str, ...]:
    """A third tone still rises before one that has become neutral: 小姐, but not the noun 姐姐."""
    if [syllable[-1] for syllable in said] != ["3", "5"] or word[-1] in _NEVER_THIRD:
        return tuple(said)
    is_doubled_noun = word[0] == word[-1] and _parts(word[0])[0].kind != "v"
    if citation(word[-1])[0].endswith("3") and not is_doubled_noun:
        return said[0][:-1] + "2", said[1]
    return tuple(said)


def _in_context(earlier: Part, before: Part, part: Part, after: Part) -> tuple[str, ...]:
    usual = reading(part.text)
    if len(part.text) == 1:
        special = _particle(earlier, before, part, after) or _polyphone(before, part, after)
        usual = (special,) if special else usual
    elif before.counts and part.text[0] == "个":  # 25个人 has the measure word, and not 个人.
        return ("ge5", *usual[1:])
    if _is_clitic(before, part, after):
        return (*usual[:-1], usual[-1][:-1] + "5")
    return usual


def _particle(earlier: Part, before: Part, part: Part, after: Part) -> str | None:
    """The reading of a character that is both a function word and a full one."""
    is_potential = before.text in _POTENTIAL and earlier.is_predicate  # 吃不了, 找得着
    follows_subject = before.kind in ("", "r", "d", "c")  # Or an adverb, or nothing.
    match part.text:
        case "得" if after.text in _ASPECTS and not before.is_predicate:
            return "de2"  # To get.
        case "得" if before.is_predicate and after.text:
            return "de5"  # Before a complement.
        case "得" if not follows_subject and (after.kind == "a" or after.text in _DEGREES):
            return "de5"  # What comes before must be a verb here, whatever its tag.
        case "得":
            return "dei3" if after.text and after.kind != "m" else "de2"
        case "地":
            is_word = len(before.text) > 1 or before.text == earlier.text != ""  # 慢慢
            is_manner = is_word and before.kind not in ("m", "q", "r", "f", "s")
            has_verb = after.kind in ("v", "p", "l", "i") or after.is_predicate
            return "de5" if is_manner and has_verb else "di4"
        case "了" if is_potential:
            return "liao3"
        case "着" if is_potential:
            return "zhao2"
        case "中" if after.text == "了":
            return "zhong4"
        case "还" | "還":
            return "huan2" if after.text.startswith(_AFTER_REPAYING) or not after.text else "hai2"
        case "为" | "為":
            is_suffix = before.is_full_verb or (part.bound and not after.bound)  # 设为, 被选为
            gives_amount = after.kind == "m" and before.kind not in ("", "r")  # 价格为三元
            return "wei2" if is_suffix or gives_amount or earlier.text == "以" else "wei4"
    return None


def _polyphone(before: Part, part: Part, after: Part) -> str | None:
    """A character's reading in the first slot that it both fits and has one for."""
    has_complement = after.text in _COMPLEMENTS or (after.bound and after.kind == "a")
    follows_modal = before.text in _MODALS
    fits = {
        "measure": before.counts and after.text not in _MODALS,
        "adjective": before.text in _DEGREES,
        "result": before.kind == "v" and len(before.text) == 1 and not follows_modal,
        "suffix": part.bound and before.kind in ("n", "v") and not (after.bound or follows_modal),
        "verb": (follows_modal or has_complement) and not before.counts,
        "adverb": after.kind == "v" and not has_complement,
        "elsewhere": True,
    }
    readings = (_READINGS[slot].get(part.text) for slot in fits if fits[slot])
    return next(filter(None, readings), None)


def _is_clitic(before: Part, part: Part, after: Part) -> bool:
    """Whether a part leans on the one before, so that its last syllable has the neutral tone."""
    if part.text in ("个", "個"):
        return bool(before.text)
    if part.text in ("上", "里", "裡"):  # 桌子上
        return before.kind == "n" and not after.bound and after.text not in _ASPECTS
    if part.text == "过":  # 吃过
        return before.kind == "v" and (part.bound or before.is_full_verb)
    if part.text in _DIRECTIONS:  # 拿出来
        return before.is_full_verb and len(before.text) == 1
    return before.is_full_verb and len(part.text) == 1 and part.text == before.text  # 闻闻
