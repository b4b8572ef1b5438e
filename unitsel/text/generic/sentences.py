"""Which dots end no sentence, and which questions fall, by a language's conventions."""

import re
from functools import cached_property
from itertools import dropwhile

from unitsel.text.characters import is_letter
from unitsel.text.generic.conventions import Conventions
from unitsel.text.language import OPENERS

_DOTTED = re.compile(r"(?:[0-9]{1,3}\.[-–/])?[0-9]{1,3}\.")  # One number, or a range.
_QUESTION_START = re.compile(r'[¿?!:;«„—]|(?<!\S)"')


class Abbreviations:
    """A language's abbreviations and signs, with or without spaces after their inner dots."""

    def __init__(self, conventions: Conventions) -> None:
        listed = {**conventions.abbreviations, **conventions.final_abbreviations}
        self._words = _in_both_cases(listed)
        self._never_final = _in_both_cases(dict(conventions.abbreviations))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        longest_first = sorted(self._words, key=len, reverse=True)
        spaced = (re.sub(r"\\\.(?=.)", r"\\. ?", re.escape(form)) for form in longest_first)
        return re.compile(rf"(?:{'|'.join(spaced) or '(?!)'})(?:(?<!\w)|(?!\w))")

    def read(self, text: str, at: int) -> tuple[str, int] | None:
        """The words for the abbreviation that starts here, and where it ends."""
        found = self._pattern.match(text, at)
        return (self._words[found[0].replace(" ", "")], found.end()) if found else None

    def goes_on(self, before: str, token: str, after: str) -> bool:
        """Whether a token is in an abbreviation that has more to it, or that ends no sentence."""
        before, token = before.lstrip(OPENERS), token.lstrip(OPENERS)
        if token in self._never_final or before + token in self._never_final:
            return True
        found = self.read(f"{token} {after}", 0)
        return found is not None and found[1] > len(token)


def is_dotted_ordinal(before: str, token: str, after: str, conventions: Conventions) -> bool:
    """Whether a number with a dot, before a capital, is an ordinal and not a sentence's end."""
    if not (conventions.ordinal_dot and _DOTTED.fullmatch(token.lstrip(OPENERS))):
        return False
    leading = " ".join(conventions.ordinal_after.values()).split()
    if not before or before.lower().lstrip(OPENERS) in leading:
        return True
    from unitsel.text.generic.measures import cldr_locale

    months = cldr_locale(conventions).months["format"]
    names = {
        name.rstrip(".") for width in ("wide", "abbreviated") for name in months[width].values()
    }
    return "".join(_words(after)[:1]) in map(str.lower, names)


def has_question_word(text: str, conventions: Conventions) -> bool:
    """Whether the question with which a text ends asks who or where, and not yes or no."""
    question = _QUESTION_START.split(text.rstrip('?!؟»”" '))[-1]
    asking, words = set(conventions.question_words.split()), _words(question)
    if conventions.questions_in_place:
        return not asking.isdisjoint(words)
    # One word before a comma is a name or a greeting.
    head, _, tail = question.partition(",")
    leads = conventions.question_leads.split()
    starts = [words, _words(tail)] if len(_words(head)) == 1 else [words]
    return any(next(dropwhile(leads.__contains__, start), "") in asking for start in starts)


def _words(text: str) -> list[str]:
    unstressed = text.lower().replace("+", "").replace("\u0301", "")
    return "".join(c if is_letter(c) else " " for c in unstressed).split()


def _in_both_cases(listed: dict[str, str]) -> dict[str, str]:
    """Each form without its spaces, also as it would start a sentence."""
    forms = {form.replace(" ", ""): words for form, words in listed.items()}
    return {form[0].upper() + form[1:]: words for form, words in forms.items()} | forms
