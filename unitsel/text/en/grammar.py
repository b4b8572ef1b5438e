"""What a word's neighbours say of its class, its accent and the tune of its sentence."""

from collections.abc import Sequence

from unitsel.text.en.function_words import ARTICLES, CLASS_OF, STRESSED_DETERMINERS, SUBJECTS
from unitsel.text.language import Item, Kind
from unitsel.text.utterance import Boundary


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
    if word == "that":
        return "in" if _is_conjunction(items, index) else "det"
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
    if name == "wp":  # Not as a relative pronoun.
        return not before or word not in ("who", "whom", "whose", "which")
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
    # The first phrase that opens as a question does settles its kind.
    for at in range(len(words)):
        if at and items[start + at - 1].boundary < Boundary.COMMA:
            continue
        opening = [*words[at : at + 4], "", ""]
        while CLASS_OF.get(opening[0]) in ("cc", "in", "to") or opening[0] in (
            "so",
            "then",
            "well",
        ):
            del opening[0]
        if CLASS_OF.get(opening[0]) == "wp" and opening[1] not in SUBJECTS:
            return False
        if CLASS_OF.get(opening[0]) in ("aux", "md") or opening[0].endswith("n't"):
            return True
    return True


def _is_conjunction(items: Sequence[Item], index: int) -> bool:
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
