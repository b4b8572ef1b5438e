"""Choosing among the readings of a word: by telling neighbours first, and then by a tagger."""

from collections.abc import Sequence

from unitsel.text.en.function_words import ARTICLES, CLASS_OF
from unitsel.text.en.grammar import neighbours
from unitsel.text.en.rules import word_set
from unitsel.text.language import Item
from unitsel.text.lexicon import Entry
from unitsel.text.utterance import Boundary

_REACH = 6  # Words on each side that cues and the tagger look at.
_VERB_AFTER = word_set(
    "i we they he she please don't didn't doesn't won't can't cannot couldn't wouldn't let's i'll "
    "we'll you'll"
)
_PERFECT_AFTER = word_set(
    "have has had having was were been is are be being i've we've you've they've haven't hasn't "
    "hadn't well"
)
_ADVERBS = ("not", "never", "ever", "just", "already", "also", "always", "often", "still")

# For readings that no word class parts: the role that holds if one of these words is near.
_NEARBY = {
    "bass": ("fish", "fish fishing caught catch lake river sea striped bait trout grilled"),
    "lead": ("metal", "metal pipe pipes paint poisoning pencil zinc copper tin acid ore heavy"),
    "bow": ("VB", "ship boat stern deck port starboard took take audience"),
    "tear": ("VB", "wear fabric muscle ligament sleeve"),
}
# The role that holds before one of these words.
_FOLLOWED = {
    "minute": ("tiny", "amount amounts detail details particle particles quantities traces"),
    "close": ("JJ", "to by enough friend friends together behind"),
    "wind": ("VB", "up down"),
    "wound": ("VBD", "up down around round through its"),
    "live": ("JJ", "music broadcast concert performance wire stream audience television show"),
}


def choose(entries: Sequence[Entry], items: Sequence[Item], index: int) -> Entry:
    """The entry that fits the word at ``index``; the first, if nothing tells them apart."""
    by_role = {entry.role: entry for entry in reversed(entries)}
    if len(by_role) == 1:
        return entries[0]
    if role := _cue(items, index):
        return by_role.get(role, entries[0])
    if sum(role.isupper() for role in by_role) < 2:
        return entries[0]
    tag = _obvious_tag(items, index, by_role) or _tag(items, index)
    if tag in ("VBD", "VBN"):
        preferred: tuple[str, ...] = ("VBD", "VB")
    elif tag.startswith("VB"):
        preferred = ("VB", "NN") if "VBD" in by_role else ("VB",)
    else:
        preferred = (tag[:2], "NN", "JJ")
    return next((by_role[role] for role in preferred if role in by_role), entries[0])


def _cue(items: Sequence[Item], index: int) -> str:
    word = items[index].text.lower()
    before, after = neighbours(items, index)
    if word == "used":  # "He used to sing", "I am used to it", but "it is used to cut".
        then = neighbours(items, index + 1)[1] if after else ""
        passive = before in _PERFECT_AFTER and then not in CLASS_OF and not then.endswith("ing")
        return "habit" if after == "to" and not passive else "use"
    if word == "polish":
        named = items[index].text == "Polish" and CLASS_OF.get(after) not in ("det", "pps", "prp")
        return "name" if named else "polish"
    if word == "lead" and before == "of":
        return "metal"
    if word in _FOLLOWED and after in _FOLLOWED[word][1].split():
        return "" if word in ("wind", "wound") and before in ARTICLES else _FOLLOWED[word][0]
    if word in _NEARBY and not (word == "lead" and CLASS_OF.get(before) in ("to", "md")):
        near = {item.text.lower() for item in items[max(0, index - _REACH) : index + _REACH]}
        if near.intersection(_NEARBY[word][1].split()):
            return _NEARBY[word][0]
    return ""


def _obvious_tag(items: Sequence[Item], index: int, roles: dict[str, Entry]) -> str:
    before, after = neighbours(items, index)
    if before in _ADVERBS:
        before = neighbours(items, index - 1)[0]
    if before in ARTICLES:
        return "JJ" if "JJ" in roles and after and after not in CLASS_OF else "NN"
    if "VBD" in roles:
        if before in _PERFECT_AFTER or before in ("he", "she", "it"):
            return "VBD"
        if before in ("i", "we", "they", "you"):
            return _tense(items, index)
        if before in ("to", "do", "does", "did"):
            return "VB"
    if before in _VERB_AFTER or CLASS_OF.get(before) == "md":
        return "VB"
    if not before and (after in ARTICLES or after in ("me", "it", "them", "this")):
        return "VB"
    return ""


def _tense(items: Sequence[Item], index: int) -> str:
    """The tag of "read" after a pronoun, if an auxiliary or an adverb of time gives it."""
    earlier = items[index - 2].text.lower() if index > 1 else ""
    if earlier in _PERFECT_AFTER:
        return "VBD"
    if earlier in ("do", "did") or CLASS_OF.get(earlier) == "md":
        return "VB"
    words = {item.text.lower() for item in items}
    if words & {"yesterday", "last", "ago", "was", "were", "had"}:
        return "VBD"
    return "VB" if words & {"every", "usually", "often", "always"} else ""


def _tag(items: Sequence[Item], index: int) -> str:
    """The Penn Treebank tag of one word."""
    from unitsel.text.en.tagger import tag  # It is slow to load, and most sentences do without.

    tokens: list[str] = []
    for at in range(max(0, index - _REACH), min(len(items), index + _REACH + 1)):
        item = items[at]
        if at == index:
            place = len(tokens)
        tokens.append(item.text.lower() if item.text[1:].isupper() else item.text)
        if item.boundary >= Boundary.COMMA:
            tokens.append("?" if item.asks else "." if at == len(items) - 1 else ",")
    return tag(tokens)[place]
