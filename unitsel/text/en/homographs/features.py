"""What the model sees of a homograph's context: nearby words, their classes and their tags."""

from collections.abc import Iterator, Sequence

from unitsel.text.en.function_words import ARTICLES, CLASS_OF
from unitsel.text.en.grammar import neighbours
from unitsel.text.en.rules import word_set
from unitsel.text.language import Item, Kind
from unitsel.text.lexicon import Entry
from unitsel.text.utterance import Boundary

_REACH = 6  # Words on each side that the tagger looks at.
_TOPIC_REACH = 12  # Words on each side that may show the sense.
_MOST_COMMAND_WORDS = 7
_VERB_AFTER = word_set(
    "i we they he she please don't didn't doesn't won't can't cannot couldn't wouldn't let's i'll "
    "we'll you'll"
)
_PERFECT_AFTER = word_set(
    "have has had having was were been is are be being i've we've you've they've haven't hasn't "
    "hadn't well"
)
_ADVERBS = ("not", "never", "ever", "just", "already", "also", "always", "often", "still")
_PAST = word_set("yesterday last ago was were had did")
_HABITUAL = word_set("every usually often always")
_NUMBERS = word_set(
    "one two three four five six seven eight nine ten eleven twelve fifteen nineteen twenty thirty "
    "forty fifty sixty seventy eighty ninety hundred thousand million"
)
# Words that are verbs when they open a fragment, unless it goes on to report an outcome.
_COMMANDS = word_set(
    "animate close combine compress convert coordinate decrease delegate discard duplicate excuse "
    "export extract implement import increase increment initiate insert invert invite isolate "
    "present read record refill refund reject rerun resume reuse rewrite separate sow tear "
    "transfer transform update upgrade use"
)
_OUTCOMES = word_set(
    "complete successful unsuccessful available unavailable ready pending sent found error not due"
)
# For readings that no word class parts: words that tell of one of the senses.
_TELLING = {
    "axes": "axis chart coordinate graph horizontal parallel perpendicular plot rotation vertical",
    "bass": "angler bait catch catfish caught fillet fish fishing grilled lake largemouth pike "
    "perch river salmon sea smallmouth striped trout",
    "bow": "applause audience boat curtsy deck head hull knee port pressure ship starboard stern "
    "take took torpedo vessel",
    "lead": "acid battery bullet copper exposure heavy iron mercury metal mine ore oxide paint "
    "pencil pipe poisoning silver solder tin toxic zinc",
    "minute": "amount detail difference hair particle quantities quantity scale species trace",
    "polish": "english french german language poland russian speak warsaw",
    "sake": "beer bottle brewery cup drank drink japanese mirin rice sushi wine",
    "tear": "cheek cried cry crying eye face fell gas rolled shed wipe wiped wiping",
}
_TELLING |= {"bows": _TELLING["bow"], "tears": _TELLING["tear"]}


def features(entries: Sequence[Entry], items: Sequence[Item], index: int) -> set[str]:
    """The features that hold for the word at ``index``, whose readings are ``entries``."""
    found = {"bias", *_of_neighbours(items, index), *_of_sentence(items, index)}
    roles = [entry.role for entry in entries]
    tagged = all(role.isupper() for role in roles)
    if tagged:
        found.add("verb-first" if roles[0].startswith("VB") else "verb-second")
        found.update(_of_grammar(items, index, "VBD" in roles))
    if not tagged or entries[0].word in _TELLING:
        found.update(_of_topic(items, index))
    return found


def _of_neighbours(items: Sequence[Item], index: int) -> Iterator[str]:
    far_left, left, right, far_right = (_word(items, index, step) for step in (-2, -1, 1, 2))
    yield from (f"-2={far_left}", f"-1={left}", f"+1={right}", f"+2={far_right}")
    yield from (f"-2-1={far_left}_{left}", f"-1+1={left}_{right}", f"+1+2={right}_{far_right}")
    far_left, left, right, far_right = (_shape(items, index, step) for step in (-2, -1, 1, 2))
    yield from (f"-1~{left}", f"+1~{right}")
    yield from (f"-2-1~{far_left}_{left}", f"-1+1~{left}_{right}", f"+1+2~{right}_{far_right}")


def _of_sentence(items: Sequence[Item], index: int) -> Iterator[str]:
    """Commands and headlines are short, and have no auxiliary or past tense."""
    words = [item.text.lower() for item in items[max(0, index - _TOPIC_REACH) : index]]
    words += [item.text.lower() for item in items[index + 1 : index + _TOPIC_REACH]]
    finite = any(CLASS_OF.get(word) in ("aux", "md") or word.endswith("ed") for word in words)
    opening = not index or items[index - 1].boundary >= Boundary.CLAUSE
    if opening:
        yield "opens-clause" if finite else "opens-fragment"
        yield f"opens+1~{_shape(items, index, 1)}"
        if len(items) - index <= _MOST_COMMAND_WORDS and not finite:
            yield "opens-short"
        if _word(items, index, 1) in _OUTCOMES or _word(items, index, 2) in _OUTCOMES:
            yield "opens-report"
        elif items[index].text.lower() in _COMMANDS and not finite:
            yield "opens-command"
    elif items[index].text.istitle() and not _is_in_title_case(items, index):
        yield "capital"
    if _PAST.intersection(words):
        yield "past"
    if _HABITUAL.intersection(words):
        yield "habitual"


def _of_topic(items: Sequence[Item], index: int) -> Iterator[str]:
    """The content words nearby, and whether any is known to tell of one sense."""
    telling = _TELLING.get(items[index].text.lower(), "").split()
    for at in range(max(0, index - _TOPIC_REACH), min(len(items), index + _TOPIC_REACH + 1)):
        word = items[at].text.lower()
        if at != index and word not in CLASS_OF and word.isalpha():
            yield f"near={word.removesuffix('s')}"
            if word in telling or word.removesuffix("s") in telling:
                yield "telling" if abs(at - index) <= _REACH else "telling-far"


def _of_grammar(items: Sequence[Item], index: int, has_past: bool) -> Iterator[str]:
    """The tagger is slow to load, so it is asked only when the neighbours leave a doubt."""
    if obvious := _obvious_tag(items, index, has_past):
        yield f"obvious={obvious}"
        return
    left, own, right = _tags(items, index)
    yield from (f"tag={own}", f"tag={own[:2]}*", f"-1tag={left}", f"+1tag={right}")
    yield from (f"-1+1tag={left[:2]}_{right[:2]}", f"-1+0tag={left}_{own[:2]}")


def _obvious_tag(items: Sequence[Item], index: int, has_past: bool) -> str:
    before, after = neighbours(items, index)
    if before in _ADVERBS:
        before = neighbours(items, index - 1)[0]
    if before in ARTICLES:
        return "NN"
    if has_past:
        if before in _PERFECT_AFTER or before in ("he", "she", "it"):
            return "VBD"
        if before in ("to", "do", "does", "did"):
            return "VB"
        if before in ("i", "we", "they", "you"):
            return _tense(items, index)
    if before in _VERB_AFTER or CLASS_OF.get(before) == "md":
        return "VB"
    if before == "you" and _shape(items, index, -2) in ("^", ",", "cc", "wp", "md", "aux"):
        return "VB"
    if not before and (after in ARTICLES or after in ("me", "it", "them", "this")):
        return "VB"
    return ""


def _tense(items: Sequence[Item], index: int) -> str:
    """The tag of "read" after a pronoun, if an auxiliary before the pronoun gives it."""
    earlier = items[index - 2].text.lower() if index > 1 else ""
    if earlier in _PERFECT_AFTER:
        return "VBD"
    return "VB" if earlier in ("do", "did") or CLASS_OF.get(earlier) == "md" else "VBP|VBD"


def _tags(items: Sequence[Item], index: int) -> list[str]:
    """The Penn Treebank tags of a word and of the token on each side of it."""
    from unitsel.text.en.homographs.tagger import tag

    headline = _is_in_title_case(items, index)
    tokens: list[str] = []
    for at in range(max(0, index - _REACH), min(len(items), index + _REACH + 1)):
        item, text = items[at], items[at].text
        if at == index:
            place = len(tokens)
        tokens.append(text.lower() if headline or text[1:].isupper() else text)
        if item.boundary >= Boundary.COMMA:
            tokens.append("?" if item.asks else "." if at == len(items) - 1 else ",")
    return ["^", *tag(tokens), "$"][place : place + 3]


def _is_in_title_case(items: Sequence[Item], index: int) -> bool:
    near = [item.text for item in items[max(0, index - _REACH) : index + _REACH + 1]]
    return len(near) > 2 and all(word[0].isupper() or word in CLASS_OF for word in near)


def _neighbour(items: Sequence[Item], index: int, step: int) -> Item | str:
    """The item ``step`` places away, or a sign for the edge or the pause that comes first."""
    other = index + step
    if not 0 <= other < len(items):
        return "^" if step < 0 else "$"
    between = items[min(index, other) : max(index, other)]
    boundary = max(item.boundary for item in between)
    if boundary >= Boundary.CLAUSE:
        return "^" if step < 0 else "$"
    return "," if boundary == Boundary.COMMA else items[other]


def _word(items: Sequence[Item], index: int, step: int) -> str:
    other = _neighbour(items, index, step)
    return other if isinstance(other, str) else other.text.lower()


def _shape(items: Sequence[Item], index: int, step: int) -> str:
    """A neighbour's class if it is a function word, and otherwise what its spelling suggests."""
    other = _neighbour(items, index, step)
    if isinstance(other, str):
        return other
    word = other.text.lower()
    if other.kind == Kind.LETTER:
        return "Name"
    if word in CLASS_OF:
        return CLASS_OF[word]
    if word in _NUMBERS:
        return "number"
    if other.text.istitle() and index + step and not _is_in_title_case(items, index):
        return "Name"
    endings = ("'s", "n't", "ly", "ed", "ing", "ss", "ous", "s", "al", "ic", "ive", "ion", "er")
    return next((f"-{ending}" for ending in endings if word.endswith(ending)), "word")
