"""Written English to the words that a reader says.

The text is read from left to right. At each place, the first of these that accepts it says it: an
entry of the user's lexicon; a rule of one of the ``kinds``; ``spelling``, for a run of letters; and
``symbols``, for any other character.
"""

import re
from collections.abc import Callable, Iterable

from unitsel.text.characters import is_punctuation
from unitsel.text.en import phones
from unitsel.text.en.rules import Match
from unitsel.text.en.spelling import EXCLAIMED_NAMES, WORD, Speller, fold
from unitsel.text.language import Item, Kind, items_of, listed_token, punctuation
from unitsel.text.lexicon import Lexicon

_WORD = re.compile(WORD)
_SYMBOL = re.compile(r"--+|.", re.DOTALL)
_Compiled = tuple[re.Pattern[str], Callable[[Match], str | None]]


def normalise(text: str, lexicon: Lexicon) -> list[Item]:
    """The words and punctuation of a sentence, or of a part of one."""
    rules: list[_Compiled] = []
    if not _is_plain(text):
        from unitsel.text.en.kinds import regrouped, rules_for

        text = regrouped(text)
        rules = [(re.compile(pattern), say) for pattern, say in rules_for(text)]
    speller = Speller(lexicon, text)
    items: list[Item] = []
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
        elif listed := listed_token(text, at, lexicon):
            items.append(Item(listed, at))
            at += len(listed)
        elif _is_clitic(text, at):
            _add_clitic(items, at, lexicon)
            at += 2
        else:
            said, at = _by_rule(text, at, rules, speller) or _by_itself(text, at, speller)
            items += said
    return items


def _is_plain(text: str) -> bool:
    """Whether a text is only words in lower case, so that no rule need be loaded for it."""
    letters = text.rstrip(".!?").replace(",", "").replace("'", "").replace(" ", "")
    compass_point = text[:2] in ("N ", "S ", "E ", "W ")
    return letters.isalpha() and letters[1:].islower() and not compass_point


def _by_rule(
    text: str, at: int, rules: list[_Compiled], speller: Speller
) -> tuple[Iterable[Item], int] | None:
    for pattern, say in rules:
        if (found := pattern.match(text, at)) and (words := say(found)) is not None:
            words = re.sub(r"\{(\w+)\}", lambda part: speller.part_of_address(part[1]), words)
            return items_of(words, at), found.end()
    return None


def _by_itself(text: str, at: int, speller: Speller) -> tuple[Iterable[Item], int]:
    """The items for the word or symbol at a place, and where it ends."""
    if found := _WORD.match(text, at):
        written = found[0]
        if not written.isascii() and (entries := speller.lexicon[written]):
            accented = Item(fold(written), at, pronunciation=phones.parse(entries[0].phones))
            return [accented], found.end()
        if speller.lexicon.is_users(written.removesuffix("'s")):
            return [Item(written, at)], found.end()
        if inflected := _inflected_entry(written, speller.lexicon):
            return [Item(inflected, at)], found.end()
        words, end = speller.say(found)
        hyphened = words == written and text.startswith("-", end) and text[at - 1 : at] != "-"
        if hyphened and (prefix := speller.lexicon[written + "-"]):
            return [Item(written, at, pronunciation=phones.parse(prefix[0].phones))], end
        return items_of(words, at) if words else [Item(written, at, Kind.UNSPEAKABLE)], end
    symbol = _SYMBOL.match(text, at)
    assert symbol
    mark = symbol[0]
    if mark not in ".,;:!?":
        from unitsel.text.en.symbols import say_symbol

        if name := say_symbol(symbol):
            return items_of(name, at), symbol.end()
    if mark.startswith("--") or text[max(0, at - 1) : at + 2] in (" - ", " -"):
        mark = "—"
    elif mark == "-" and " " in text[at - 1 : at] + text[at + 1 : at + 2]:
        from unitsel.text.en.symbols import is_dash

        mark = "—" if is_dash(symbol, speller.lexicon) else mark
    elif (
        mark == "!" and text[:at].endswith(EXCLAIMED_NAMES) and text[at + 1 : at + 2] in (" ", "'")
    ):
        return [], symbol.end()
    known = is_punctuation(mark) or mark in "®™"
    return [punctuation(mark, at) if known else Item(mark, at, Kind.UNSPEAKABLE)], symbol.end()


def _inflected_entry(written: str, lexicon: Lexicon) -> str:
    """The text of an item for an entry of the user's with an ending, which is never spelt out."""
    stem = written.removesuffix("s")
    if len(stem) > 1 and stem.isupper() and lexicon.is_users(stem):
        return stem + "'s"
    if lexicon[written] or written[-1].isupper():  # "DNS" is no plural of "DN".
        return ""
    from unitsel.text.en.guessing import has_users_stem

    return written if has_users_stem(written.lower(), lexicon) else ""


def _is_clitic(text: str, at: int) -> bool:
    """Whether "'s" stands here after something that is not a word, as in "the U.S.'s"."""
    return text.startswith(("'s", "'S"), at) and text[at + 2 : at + 3] in ("", *' ,.;:?!)"—')


def _add_clitic(items: list[Item], at: int, lexicon: Lexicon) -> None:
    host = items[-1] if items else None
    spoken = host and host.kind in (Kind.WORD, Kind.LETTER)
    if host and spoken and (host.text.replace("-", "").isalpha() or lexicon.is_users(host.text)):
        host.text += "'s"
        host.pronunciation = ()
    else:
        items.append(Item("'s", at))
