"""What a word's neighbours say of its class, its accent and the tune of its sentence."""

from collections.abc import Sequence
from itertools import dropwhile, pairwise

from unitsel.text.en.function_words import ARTICLES, CLASS_OF, STRESSED_DETERMINERS, SUBJECTS
from unitsel.text.en.rules import word_set
from unitsel.text.language import Item, Kind
from unitsel.text.utterance import Boundary

_RELATIVE = word_set("who whom whose which when where")
# Prepositions that also stand with no object, as adverbs and as the particles of verbs.
_ADVERBIAL = word_set(
    "in on over under before after by through about across within without since between"
)
_OFTEN_STRANDED = word_set("in on about by through")
_AFTER_ADVERB = word_set("and but or because please again")  # These start no object.
_MOST_STRANDED = 10  # How many words ahead of a preposition its object is looked for.
# Verbs whose particle is no stranded preposition, and what may stand between the two.
_BEFORE_PARTICLE = word_set(
    "come comes came coming go goes going went gone get gets got log logged sign signed check "
    "checked join joined give gave move moved turn turned switch switched carry hold hang pass "
    "passed drop stop back right is are was were be been"
)


def neighbours(items: Sequence[Item], index: int) -> tuple[str, str]:
    """The words on each side in lower case, each empty if a boundary comes first."""
    joined = index > 0 and not items[index - 1].boundary
    before = items[index - 1].text.lower() if joined else ""
    return before, "" if items[index].boundary else items[index + 1].text.lower()


def word_class(items: Sequence[Item], index: int) -> str:
    """``content``, or the class of a function word."""
    item = items[index]
    word = item.text.lower()
    name = CLASS_OF.get(word)
    if name is None or item.kind == Kind.LETTER:
        return "content"
    before, after = neighbours(items, index)
    if item.role.startswith(("NN", "VB", "JJ")):
        return "content"
    if word == "that" and item.role in ("DT", "IN"):
        return "det" if item.role == "DT" else "in"
    if word in _ADVERBIAL and _is_adverb(items, index):
        return "content"
    if word == "that":
        return "in" if is_conjunction(items, index) else "det"
    if name == "md" and (before in ARTICLES or (before and item.text.istitle())):
        return "content"  # A can, his will, in May.
    if word == "may" and CLASS_OF.get(before) == "in":
        return "content"
    if word in ("have", "has", "had") and CLASS_OF.get(after) in ("det", "pps", "to"):
        return "content" if before else name
    if word == "do" and CLASS_OF.get(before) in ("to", "md"):
        return "content"
    if word == "there" and "aux" not in (CLASS_OF.get(before), CLASS_OF.get(after)):
        return name if CLASS_OF.get(after) == "md" else "content"
    if word == "her" and (not after or after in CLASS_OF):
        return "prp"
    return name


def is_accented(items: Sequence[Item], index: int, name: str) -> bool:
    """Whether a word of this class carries a pitch accent."""
    word = items[index].text.lower()
    if name == "content" or word in STRESSED_DETERMINERS or items[index].emphatic:
        return True
    before, after = neighbours(items, index)
    if name == "wp":
        return not after or word not in _RELATIVE or _opens_question(items, index)
    if not after:  # "Yes, I can", "look at this", but "I saw him".
        return not before or name in ("aux", "md", "det")
    return False


def rises(items: Sequence[Item], index: int) -> bool:
    """Whether a word ends a question that asks for yes or no."""
    if not items[index].asks:
        return False
    start = index
    while start and items[start - 1].boundary < Boundary.CLAUSE:
        start -= 1
    words = [item.text.lower() for item in items[start : index + 1]]
    if "or" in words[1:-1] and words[-1] not in ("so", "two", "something", "anything"):
        return False
    joined = [at for at in range(1, len(words)) if words[at] in ("and", "but", "so")]
    for at in reversed(joined):  # A question may be joined to a statement, or to another question.
        if (polar := _is_polar(words[at:])) is not None and _is_inverted(words[at:]):
            return polar
    phrases = [at + 1 - start for at in range(start, index) if items[at].boundary > Boundary.PHRASE]
    kinds = (_is_polar(words[at:]) for at in (0, *phrases, *joined))
    return next((polar for polar in kinds if polar is not None), not _is_reported(words))


def _is_reported(words: list[str]) -> bool:
    """Whether a statement tells of a question: "I asked him if it was so?"."""
    if "asked" not in words or words[0] == "you":
        return False
    at = words.index("asked")
    return any(w in ("if", "whether") or CLASS_OF.get(w) == "wp" for w in words[at + 1 : at + 5])


def _is_polar(words: list[str]) -> bool | None:
    """Whether some words open a yes/no question or another kind; None if they open neither."""
    first, second, *_ = *dropwhile(_leads_in, words), "", ""
    if CLASS_OF.get(first) == "wp" and second not in SUBJECTS:
        return False
    return True if _is_auxiliary(first) else None


def _leads_in(word: str) -> bool:
    return CLASS_OF.get(word) in ("cc", "in", "to") or word in ("so", "then", "well", "just", "yet")


def _is_auxiliary(word: str) -> bool:
    return CLASS_OF.get(word) in ("aux", "md") or word.endswith("n't")


def _is_inverted(words: list[str]) -> bool:
    """Whether an auxiliary comes before any subject, and has one after it."""
    for word, after in pairwise(words[:6]):
        if _is_auxiliary(word):
            commands = word == words[1] and word in ("do", "have")  # "Why go and do the work?"
            subject = CLASS_OF.get(after) in ("prp", "det", "pps")
            return after in SUBJECTS - {"it"} if commands else subject
        if CLASS_OF.get(word) in ("prp", "det", "pps"):
            break
    return False


def _opens_question(items: Sequence[Item], index: int) -> bool:
    """Whether a word such as "which" asks, and is no relative pronoun or conjunction."""
    before, after = neighbours(items, index)
    if after in SUBJECTS or after in ARTICLES:
        return False
    opening = not index or items[index - 1].boundary >= Boundary.CLAUSE
    if opening and (_is_auxiliary(after) or items[index].text.lower() not in ("when", "where")):
        return True
    end = next((item for item in items[index:] if item.boundary > Boundary.PHRASE), items[-1])
    return end.asks and (not before or _leads_in(before))


def _is_adverb(items: Sequence[Item], index: int) -> bool:
    """Whether a preposition has no object, either after it or moved ahead: "come in"."""
    word = items[index].text.lower()
    before, after = neighbours(items, index)
    if after in ("and", "or"):
        other = neighbours(items, index + 1)[1]
        if other in _ADVERBIAL or other in ("off", "out"):  # These are in contrast.
            return True
    if after and after not in _AFTER_ADVERB:
        return False
    if not before or word not in _OFTEN_STRANDED or before in _BEFORE_PARTICLE:
        return True
    start = index
    while start and items[start - 1].boundary < Boundary.COMMA and index - start < _MOST_STRANDED:
        start -= 1
    return not _may_strand([item.text.lower() for item in items[start:index]])


def _may_strand(words: list[str]) -> bool:
    """Whether a question, a relative clause or an infinitive may hold a preposition's object."""
    if any(word in ("what", "which", "who", "whom", "whose") for word in words):
        return True
    if words[-2:-1] == ["to"] or words[-3::2] == ["to", "it"]:  # "A pan to cook it in".
        return any(CLASS_OF.get(word) in ("det", "pps") or word.endswith("thing") for word in words)
    return any(  # "The house I live in".
        first in ARTICLES and (third in SUBJECTS - {"it"} or third == "that")
        for first, third in zip(words, words[2:], strict=False)
    )


def is_conjunction(items: Sequence[Item], index: int) -> bool:
    """Whether "that" opens a clause, and does not point at something."""
    before, after = neighbours(items, index)
    following = CLASS_OF.get(after)
    if not after or CLASS_OF.get(before) in ("in", "to"):
        return False
    if following in ("det", "pps", "prp", "wp") or after in ("if", "although", "nobody"):
        return True
    if not before or CLASS_OF.get(before) in ("cc", "aux", "md", "wp"):
        return False
    after_noun = any(item.text.lower() in ARTICLES for item in items[max(0, index - 3) : index - 1])
    return after_noun or following in ("aux", "md") or after.endswith(("ed", "s", "ly"))
