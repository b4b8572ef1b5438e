"""Reading the numbers of a text: times, ordinals, decimals and amounts."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal

from babel.numbers import get_decimal_symbol, get_group_symbol

from unitsel.text.generic.alphabetic import MINUS
from unitsel.text.generic.conventions import Conventions
from unitsel.text.generic.measures import MANY, Measures, cldr_locale
from unitsel.text.generic.numerals import Numerals
from unitsel.text.language import OPENERS

Spoken = tuple[str, int]
"""Some words, and where the text that they stand for ends."""

_ORDINAL = re.compile(r"([1-9][0-9]{0,3})(?:[-.:]?([^\W\d_]{1,4})(?!\w)|\.(?= +\w|[-–/][0-9]+\. ))")
_SERIES = re.compile(r"[0-9]+([.,])[0-9]+(?:\1[0-9]+)+")  # A date, a version or a list.
_DAY_AND_MONTH = re.compile(r"(?:[0-2]?[0-9]|3[01])(\.)(?:0?[1-9]|1[0-2])(?=\.(?![0-9]))")
_DIALLING_CODE = re.compile(r"(?:\+|(?<![\w.,:])0)[0-9]+(?:[ ()/-]+[0-9]+)*[ ()/-]+$")
_LONG_GROUP = re.compile("[0-9]{5,}")  # One of four digits may be the year of a date.
_MOST_DIALLED_CHARACTERS = 24
_VULGAR = "[½¼¾⅕⅖⅗⅘⅛⅜⅝⅞⅒]"  # The fractions that have an exact decimal form.
_YEARS = range(1100, 2000)
_PLURAL_DIGITS = 15  # The last of a number, which are enough to choose a plural form.
_MOST_DOTTED_ORDINAL = 999
_BEFORE_NOUN = ("cardinal-masculine", "cardinal")  # Most units and currencies are masculine.


class Numbers:
    """The rules of one language. A symbol for which ``is_listed`` holds is left to the lexicon."""

    def __init__(
        self, conventions: Conventions, numerals: Numerals, is_listed: Callable[[str], bool]
    ) -> None:
        locale = cldr_locale(conventions)
        self.numerals = numerals
        self.measures = Measures(locale)
        self._conventions = conventions
        self._is_listed = is_listed
        self._decimal_sign = get_decimal_symbol(locale)
        self._time = _time_pattern(conventions.time_words.split())
        self._number = _number_pattern(get_group_symbol(locale))
        leading = _any_of([*self.measures.currencies, "%"])
        self._before = re.compile(rf"(?P<minus>{MINUS})?(?P<symbol>{leading}) ?(?=-?[0-9])")
        symbols = [*self.measures.currencies, *self.measures.units]
        # After a space, a single letter is more often a word than a unit.
        self._after = re.compile(rf"(?: (?!m\b))?(?P<symbol>{_any_of(symbols)})(?![\w'])")

    def read(self, text: str, at: int) -> Spoken | None:
        """The number that starts here, with whatever belongs to it."""
        rules = (self._time_of_day, self._ordinal, self._dialled, self._amount)
        return next(filter(None, (rule(text, at) for rule in rules)), None)

    def character(self, character: str) -> str:
        """The words for a sign with no number, such as €, or for a numeral such as 7, ² or ፲."""
        if character in self.measures.currencies or character in "%‰":
            return self.measures.name(character, MANY).format("")
        value = unicodedata.numeric(character, 0.5)
        return "" if value % 1 else self.numerals.spell(int(value))

    def _time_of_day(self, text: str, at: int) -> Spoken | None:
        if not (found := self._time.match(text, at)):
            return None
        conventions, numerals = self._conventions, self.numerals
        hour = numerals.spell(int(found["hour"]), conventions.hours)
        minute, second = found["minute"] or "00", found["second"]
        if minute == "00" and not second:
            return conventions.full_hour.format(h=hour), found.end()
        if conventions.time:
            words = conventions.time.format(h=hour, m=numerals.spell(int(minute)))
        else:
            words = f"{hour} {numerals.written(minute)}"
        return f"{words} {numerals.written(second)}" if second else words, found.end()

    def _ordinal(self, text: str, at: int) -> Spoken | None:
        """A language marks these by their endings, or by a dot after which the sentence goes on."""
        if not (found := _ORDINAL.match(text, at)) or self._after.match(text, found.end(1)):
            return None
        number, ending = int(found[1]), found[2]
        if not self._conventions.ordinal_dot:
            is_ordinal = ending and ending != "s"  # "80s" is a decade, though ordinals end so too.
            words = self.numerals.ordinal_ending(number, ending) if is_ordinal else ""
            return (words, found.end()) if words else None
        if ending or number > _MOST_DOTTED_ORDINAL:  # German "80er" is no ordinal.
            return None
        before = "".join(text[:at].lower().split()[-1:]).lstrip(OPENERS)
        after_words = self._conventions.ordinal_after.items()
        rule_sets = [name for name, words in after_words if before in words.split()]
        return self.numerals.spell(number, *rule_sets, self._conventions.ordinal), found.end()

    def _dialled(self, text: str, at: int) -> Spoken | None:
        """A long group of digits after a dialling code, such as +49 or 030."""
        if not (group := _LONG_GROUP.match(text, at)):
            return None
        is_dialled = _DIALLING_CODE.search(text, max(0, at - _MOST_DIALLED_CHARACTERS), at)
        return (self.numerals.digits(group[0]), group.end()) if is_dialled else None

    def _amount(self, text: str, at: int) -> Spoken | None:
        before = self._before.match(text, at)
        if not (number := self._number.match(text, before.end() if before else at)):
            return None
        series = _SERIES.match(text, at)
        if series and series.end() <= number.end():
            series = None
        if not series and self._conventions.ordinal_dot:
            series = _DAY_AND_MONTH.match(text, at)
        if series:
            return " ".join(map(self.numerals.written, series[0].split(series[1]))), series.end()
        symbol = before or self._after.match(text, number.end())
        if symbol and (words := self._measured(number, symbol["symbol"])):
            words = self.numerals.negative(words) if before and before["minus"] else words
            return words, max(number.end(), symbol.end())
        if before:
            return None
        is_year = len(number[0]) == 4 and number[0].isdigit() and int(number[0]) in _YEARS
        rule_sets = ["numbering-year"] if is_year and self._conventions.years_in_hundreds else []
        return self._signed(number, *rule_sets), number.end()

    def _measured(self, number: re.Match[str], symbol: str) -> str:
        """A number with its unit or currency; empty if that has no name here."""
        whole, fraction = _digits(number["whole"])[-_PLURAL_DIGITS:], _places(number)
        has_cents = symbol in self.measures.currencies and len(number["fraction"] or "") == 2
        count = Decimal(f"{whole}.{fraction[:3]}") if fraction and not has_cents else int(whole)
        if self._is_listed(symbol) or not (name := self.measures.name(symbol, count)):
            return ""
        rule_sets = () if symbol in "%‰" else _BEFORE_NOUN
        words = name.format(self._signed(number, *rule_sets, with_fraction=not has_cents))
        if has_cents and int(fraction):
            return f"{words} {self.numerals.spell(int(fraction))}"
        return words

    def _signed(self, number: re.Match[str], *rule_sets: str, with_fraction: bool = True) -> str:
        numerals, conventions = self.numerals, self._conventions
        whole, fraction = _digits(number["whole"]), _places(number)
        if fraction and with_fraction:
            written_sign = number["sign"] or self._decimal_sign
            sign = conventions.decimal_words.get(written_sign) or numerals.decimal_word()
            as_number = conventions.whole_decimals and len(fraction) == 2
            places = numerals.written(fraction) if as_number else numerals.digits(fraction)
            words = f"{numerals.written(whole)} {sign} {places}"
        else:
            words = numerals.written(whole, *rule_sets)
        return numerals.negative(words) if number["minus"] else words


def _time_pattern(words: list[str]) -> re.Pattern[str]:
    """8:30 and 8:30:15; and with a word of the language, 8.30 Uhr and 8h30."""
    word = rf" ?(?:{_any_of(words)})(?![^\W\d])" if words else "(?!)"
    colon = rf"(?::|\.(?=[0-9]{{2}}{word})|{word} ?)"
    minutes = rf"{colon}(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9]))?(?![0-9]|:[0-9])"
    return re.compile(rf"(?P<hour>[01]?[0-9]|2[0-4])(?:{minutes}(?:{word})?|{word})")


def _number_pattern(group: str) -> re.Pattern[str]:
    """Thousands are grouped by the locale's own sign, or by any that cannot be a decimal one."""
    own = " " if group.isspace() else re.escape(group)
    thousands = [
        rf"(?:[{own}'٬][0-9]{{3}})+",
        r"(?P<group>[.,])[0-9]{3}(?:(?P=group)[0-9]{3})+",
        r"[.,][0-9]{3}(?=[.,][0-9]{1,2}(?![0-9]|[.,][0-9]))",
        r"(?:,[0-9]{2})+,[0-9]{3}",  # Lakhs and crores.
        r"(?: [0-9]{3})* 000",  # Other groups of three may be a telephone number.
    ]
    whole = rf"[1-9][0-9]{{0,2}}(?:{'|'.join(thousands)})(?![0-9])|[0-9]+"
    no_whole = rf"(?<![^\s(-])(?=[.,][0-9])|(?={_VULGAR})"
    places = rf"(?P<sign>[.,٫])(?P<fraction>[0-9]+)| ?(?P<vulgar>{_VULGAR})"
    return re.compile(rf"(?P<minus>{MINUS})?(?P<whole>{whole}|{no_whole})(?:{places})?")


def _places(number: re.Match[str]) -> str:
    """The digits after the decimal sign. CLDR has no words for fractions, so ¾ is 0.75."""
    if number["vulgar"]:
        return str(unicodedata.numeric(number["vulgar"])).removeprefix("0.")
    return number["fraction"] or ""


def _any_of(texts: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(texts, key=len, reverse=True)))


def _digits(grouped: str) -> str:
    return re.sub("[^0-9]", "", grouped) or "0"
