"""Where a long stretch of English without punctuation can be divided into phrases.

A phrase starts at a function word that opens a clause or a prepositional phrase. It never starts
inside a tight group: a written token, a number, a fixed expression, a pair of words joined by
"and", or a verb with its preposition. A missing boundary is heard less than a wrong one, so a doubt
counts against a joint.
"""

from collections.abc import Sequence
from itertools import islice

from unitsel.text.en.function_words import CLASS_OF, SUBJECTS
from unitsel.text.en.grammar import is_conjunction
from unitsel.text.en.rules import word_set
from unitsel.text.language import Item, Kind

_NEVER, _BREATH, _WEAK, _PHRASE, _COORDINATE, _CLAUSE = 0, 0.3, 1, 2, 3, 4
_IN_TOKEN = -0.1  # Where a breath must be taken and no joint is good, any other place is better.

_SUBORDINATORS = word_set(
    "because while whilst since until till unless although though whether if when whenever where "
    "wherever which who whom whose whereas"
)
# These act as one preposition or conjunction.
_LINKS = (
    "according to,ahead of,along with,apart from,as far as,as if,as long as,as much as,as soon as,"
    "as though,as well as,based on,because of,depending on,due to,even if,even though,even when,"
    "except for,except that,in order to,instead of,next to,only if,only when,other than,out of,"
    "prior to,rather than,regardless of,so as to,so that,such as,such that,thanks to,together with"
)
# These end a phrase as a rule, and so open none.
_TAGS = (
    "and so on,and so forth,as well,at all,at least,at once,or not,or so,or more,or less,or later"
)
_PREPOSITIONS = word_set("unto throughout despite beyond behind beside")
_OBJECTS = word_set("me him us them it thee")
# These belong with the word after them.
_LEADING = word_set(
    "not only just even also so very too more most less much many such then never always still "
    "rather quite well already exactly directly immediately right shortly soon "
    "up out off down away back"
)
# Verbs and adjectives that seldom stand without the preposition or the infinitive after them.
_GOVERNING = word_set(
    "able unable likely unlikely possible necessary similar equal equivalent identical different "
    "compatible responsible available suitable useful aware ready close relative specific same "
    "want need try tries seem appear begin began tend attempt fail like wish how way refer depend "
    "rely relies belong apply applies look listen wait deal result correspond lead led consist go "
    "goes went gone come came take took taken get got give gave given make made put set run ran "
    "bring brought turn keep kept send sent said told found built written known shown done access "
    "ask allow call check search account provide compare"
)
_NUMBERS = word_set(
    "zero oh one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty "
    "ninety hundred thousand million billion half point first second third"
)
_LONG_SUBJECT = 4  # Words.
_ASKING = word_set("ask asks check checks indicate indicates know see determines tell")
_EDGE = ("",) * 3


def joints(items: Sequence[Item]) -> list[float]:
    """How well a phrase can end after each word but the last."""
    words = [item.text if item.kind == Kind.LETTER else item.text.lower() for item in items]
    fixed = _fixed_joints(words)
    return [
        _IN_TOKEN if items[at].attached else fixed.get(at, _joint(items, words, at))
        for at in range(1, len(items))
    ]


def _fixed_joints(words: list[str]) -> dict[int, float]:
    """The joint before each word that is in a fixed expression or just after a linking one."""
    fixed: dict[int, float] = {}
    present = set(words)
    for listing, linking in ((_LINKS, True), (_TAGS, False)):
        for group in filter(present.issuperset, map(str.split, listing.split(","))):
            for at in range(1, len(words)):
                if words[at : at + len(group)] == group:
                    opens = linking and not _leads(words[at - 1]) and not _governs(words, at - 1)
                    fixed.setdefault(at, _COORDINATE if opens else _BREATH * linking)
                    fixed.update(dict.fromkeys(range(at + 1, at + len(group) + linking), _NEVER))
    return fixed


def _joint(items: Sequence[Item], words: list[str], at: int) -> float:
    """The joint before the word at an index."""
    before, word, after, *_ = *words[at - 1 : at + 2], ""
    name = "in" if word in _PREPOSITIONS else CLASS_OF.get(word)
    if _leads(before) or word in ("of", "than", "per") or _is_in_range(words, at):
        return _NEVER
    if word in _SUBORDINATORS or (word == "so" and CLASS_OF.get(after) in ("prp", "det", "pps")):
        embedded = name == "wp" or word in ("if", "whether")
        return _WEAK if embedded and (_is_verb(words, at - 1) or before in _ASKING) else _CLAUSE
    if name == "cc":
        joint = _coordination(words, at)
        return _CLAUSE if word == "but" and joint >= _PHRASE else joint
    if word == "that":
        if at + 1 == len(items) or not is_conjunction(items, at):
            return _BREATH
        return _BREATH if _is_verb(words, at - 1) and after not in CLASS_OF else _COORDINATE
    if name in ("in", "to"):
        if _governs(words, at - 1) or after == before or CLASS_OF.get(after) in ("cc", "in", "to"):
            return _NEVER
        if after in _SUBORDINATORS:
            return _CLAUSE
        # In "ask them to go" and "gave it to her", the verb is still waiting for this.
        awaited = word == "to" and "in" not in map(CLASS_OF.get, words[max(0, at - 4) : at])
        light = before in _OBJECTS or after in _OBJECTS  # A pronoun leans on its verb.
        return _BREATH if awaited or light or _is_verb(words, at - 1) else _PHRASE
    if name in ("aux", "md") or word.endswith("n't") or word == "cannot":
        finite = word not in ("be", "been", "being", "having")
        return _PHRASE if finite and _follows_long_subject(items, words, at) else _NEVER
    return _BREATH if name in ("det", "pps") or word in SUBJECTS - {"it", "you"} else _NEVER


def _leads(word: str) -> bool:
    """Whether a word belongs with the next."""
    function = word in CLASS_OF or word in _PREPOSITIONS or word.endswith(("n't", "'s"))
    return (function and word not in _OBJECTS) or word in _LEADING or word == "cannot"


def _governs(words: list[str], at: int) -> bool:
    """Whether a word takes the preposition after it as its own: "depends on", "stored in"."""
    word = words[at]
    listed = word in _GOVERNING or word.removesuffix("s") in _GOVERNING
    return listed or (word.endswith(("ed", "ing")) and not word.endswith(("thing", "string")))


def _is_verb(words: list[str], at: int) -> bool:
    """Whether a word stands where a verb or a predicate does."""
    earlier = [word for word in words[max(0, at - 3) : at] if not _is_adverb(word)]
    before = earlier[-1] if earlier else ""
    marked = CLASS_OF.get(before) in ("aux", "md", "to") or before.endswith(("n't", "cannot"))
    return words[at] not in _OBJECTS and (
        marked or before in SUBJECTS or before in ("which", "who")
    )


def _follows_long_subject(items: Sequence[Item], words: list[str], at: int) -> bool:
    """Whether enough words stand between an auxiliary and the start of its clause."""
    written = (words[index] for index in reversed(range(at)) if not items[index].attached)
    subject = list(islice(written, _LONG_SUBJECT))
    opened = any(word in _SUBORDINATORS or CLASS_OF.get(word) in ("wp", "cc") for word in subject)
    return len(subject) == _LONG_SUBJECT and not (
        opened or "that" in subject or subject[0] in _OBJECTS
    )


def _is_adverb(word: str) -> bool:
    return word in _LEADING or word.endswith("ly")


def _is_in_range(words: list[str], at: int) -> bool:
    """Whether a word links two numbers, or the two ends that "between" or "from" announces."""
    if words[at] not in ("and", "or", "to", "by", "through", "in"):
        return False
    earlier = words[max(0, at - 4) : at]
    if words[at + 1 :][:1] and words[at + 1] in _NUMBERS and _NUMBERS.intersection(earlier[-2:]):
        return True
    opener = {"and": ("between", "both"), "or": ("either",), "to": ("from",)}.get(words[at], ())
    return any(word in opener for word in earlier)


def _coordination(words: list[str], at: int) -> float:
    """The joint before "and" or "or", which is good only if more than two nouns are joined."""
    before, _, first, second, *_ = *words[at - 1 : at + 3], *_EDGE
    name = CLASS_OF.get(first)
    if name in ("det", "pps"):
        parallel = first in words[max(0, at - 3) : at]  # The cat and the dog.
        return _BREATH if parallel else _PHRASE
    if name or first in ("then", "so", "yet", "not", "thus", "therefore", "also", "now"):
        return _COORDINATE
    alike = any(before.endswith(end) and first.endswith(end) for end in ("ed", "ing", "s"))
    if alike or _is_verb(words, at - 1) or before in ("go", "went", "come", "came", "try"):
        return _NEVER
    is_past = first.endswith("ed") and (at < 2 or CLASS_OF.get(words[at - 2]) != "det")
    verb = is_past or CLASS_OF.get(second) in ("det", "pps") or second in _OBJECTS
    return _COORDINATE if verb else _BREATH / 2
