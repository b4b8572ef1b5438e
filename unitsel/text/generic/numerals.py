"""Whole numbers in words, by the rule-based number formats (RBNF) of Unicode's CLDR."""

import re
import unicodedata
from contextlib import suppress

from unicode_rbnf import RbnfEngine
from unicode_rbnf.engine import RbnfError, RbnfSpecialRule, SubRulePart, SubType, TextRulePart

from unitsel.text.characters import clean
from unitsel.text.generic.conventions import Conventions
from unitsel.text.generic.spelling import base_letter

_PREFIX = "spellout-"


class Numerals:
    """The number words of one language. A rule set is named without ``spellout-``."""

    def __init__(self, engine: RbnfEngine, largest: int) -> None:
        self._engine = engine
        self._largest = largest
        self._names = [
            name.removeprefix(_PREFIX)
            for name, rules in engine.rulesets.items()
            if name.startswith(_PREFIX) and not rules.is_private
        ]
        _spell_zero_remainders(engine)

    @classmethod
    def of(cls, conventions: Conventions) -> "Numerals | None":
        """None if CLDR cannot spell the language's numbers."""
        supported = RbnfEngine.get_supported_languages()
        name = next((name for name in conventions.locales if name in supported), None)
        return cls(RbnfEngine.for_language(name), conventions.largest_number) if name else None

    def spell(self, number: int, *rule_sets: str) -> str:
        """By the first rule set that can, or else as in counting, or else digit by digit."""
        names = (*rule_sets, "numbering") if number <= self._largest else ()
        spelt = (self._by(name, number) for name in names)
        return next(filter(None, spelt), "") or self.digits(str(number))

    def digits(self, digits: str) -> str:
        """Each digit by its name."""
        return " ".join(self._by("numbering", int(digit)) for digit in digits)

    def written(self, digits: str, *rule_sets: str) -> str:
        """As ``spell``, but a number that starts with 0 is a row of digits."""
        if digits[0] == "0" or len(digits) > len(str(self._largest)):
            return self.digits(digits)
        return self.spell(int(digits), *rule_sets)

    def ordinal_ending(self, number: int, ending: str) -> str:
        """The form of an ordinal that ends as it was written, as in 1er, 2.ª or 5-го, if any."""
        forms = (self._by(name, number) for name in self._names if name.startswith("ordinal"))
        return next((form for form in forms if _bare(form).endswith(_bare(ending))), "")

    def negative(self, words: str) -> str:
        """A number's words with the word for minus, on whichever side the language has it."""
        minus_two, two = self._by("numbering", -2), self._by("cardinal", 2)
        before, found, after = minus_two.rpartition(two) if two else ("", "", "")
        if found:
            return f"{before} {words} {after}"
        return f"{self._text_of(RbnfSpecialRule.NEGATIVE_NUMBER)} {words}"

    def decimal_word(self) -> str:
        """The word for the decimal sign. The engine's own decimals lose digits in Polish."""
        return self._text_of(RbnfSpecialRule.IMPROPER_FRACTION)

    def _text_of(self, kind: RbnfSpecialRule) -> str:
        """The fixed words of the first rule of a kind that has any."""
        rule_sets = (self._engine.rulesets[_PREFIX + name] for name in self._names)
        rules = filter(None, (rule_set.special_rules.get(kind) for rule_set in rule_sets))
        texts = ([p.text for p in rule.parts if isinstance(p, TextRulePart)] for rule in rules)
        return next(filter(None, (_words("".join(text)) for text in texts)), "")

    def _by(self, rule_set: str, number: int) -> str:
        """Empty if there is no such rule set, or it gives up and writes digits."""
        with suppress(RbnfError, RecursionError):
            text = "".join(self._engine.iter_format_number(number, _PREFIX + rule_set))
            return "" if re.search(r"\d", text) else _words(text)
        return ""


def _spell_zero_remainders(engine: RbnfEngine) -> None:
    """Name each rule set in its own substitutions, since the engine skips an unnamed one for 0.

    ICU does not, and Irish and Lithuanian keep their word for "thousand" in the rule for 0.
    """
    for name, rule_set in engine.rulesets.items():
        for part in (part for rule in rule_set.numeric_rules.values() for part in rule.parts):
            if isinstance(part, SubRulePart) and part.type == SubType.REMAINDER:
                part.ruleset_name = part.ruleset_name or name


def _words(text: str) -> str:
    """Thai, Lao and Khmer part their words with a space of no width."""
    return " ".join(clean(text.replace("\u200b", " ")).split())


def _bare(text: str) -> str:
    """Without accents, and with º and ª as letters."""
    return "".join(map(base_letter, unicodedata.normalize("NFKC", text)))
