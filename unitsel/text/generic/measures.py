"""Per cent, units and currencies in words, by the names in Unicode's CLDR, which Babel holds."""

import re
from contextlib import suppress
from decimal import Decimal

from babel import Locale, UnknownLocaleError
from babel.numbers import get_currency_name
from babel.units import format_unit

from unitsel.text.characters import clean, is_letter
from unitsel.text.generic.conventions import Conventions

MANY = 100
"""A count that takes the general plural."""

_UNITS = {
    "%": "concentr-percent",
    "‰": "concentr-permille",
    "°C": "temperature-celsius",
    "°F": "temperature-fahrenheit",
    "km/h": "speed-kilometer-per-hour",
    "km²": "area-square-kilometer",
    "m²": "area-square-meter",
    "km": "length-kilometer",
    "m": "length-meter",
    "cm": "length-centimeter",
    "mm": "length-millimeter",
    "kg": "mass-kilogram",
    "mg": "mass-milligram",
    "ml": "volume-milliliter",
}
# What a sign means where the locale gives it no meaning of its own.
_CURRENCIES = dict(
    zip("€$£¥₹₽₺₴₩₪₫", "EUR USD GBP JPY INR RUB TRY UAH KRW ILS VND".split(), strict=True)
)
_CURRENCIES |= {code: code for code in (*_CURRENCIES.values(), "CHF", "CNY")}


def cldr_locale(conventions: Conventions) -> Locale:
    """The nearest locale that CLDR has. Its root has no names."""
    for name in conventions.locales:
        with suppress(UnknownLocaleError, ValueError):
            return Locale.parse(name, resolve_likely_subtags=False)
    return Locale("root")


class Measures:
    """The symbols that stand beside a number in one language.

    Attributes:
        currencies: The ISO 4217 code of each symbol.
        units: CLDR's unit for each symbol, which is an international one or the language's own.
    """

    def __init__(self, locale: Locale) -> None:
        self._locale = locale
        own_currencies = {clean(symbol): code for code, symbol in locale.currency_symbols.items()}
        own_units = {
            self._pattern(unit, "short", MANY).strip("{} "): unit for unit in _UNITS.values()
        }
        self.currencies = _CURRENCIES | _unmistakable(own_currencies)
        self.units = _unmistakable(own_units) | _UNITS

    def name(self, symbol: str, count: Decimal | int) -> str:
        """The words for so many of a symbol, with ``{}`` for the number. Empty if CLDR has none."""
        return self._name(symbol, count) or self._name(symbol, MANY)

    def _name(self, symbol: str, count: Decimal | int) -> str:
        if unit := self.units.get(symbol):
            pattern = self._pattern(unit, "long", count)
        else:
            name = get_currency_name(self.currencies[symbol], count, self._locale)
            pattern = "{} " + clean(name)
        words = pattern.replace("{}", "").strip()
        is_symbol = words in _UNITS or words in _CURRENCIES or words == self.currencies.get(symbol)
        return pattern if not is_symbol and all(is_letter(c) or c in " -'" for c in words) else ""

    def _pattern(self, unit: str, length: str, count: Decimal | int) -> str:
        text = format_unit(count, unit, length, "0", self._locale)  # type: ignore[arg-type]
        return " ".join(re.sub("[0-9]+", " {} ", clean(text), count=1).split())


def _unmistakable(symbols: dict[str, str]) -> dict[str, str]:
    """One letter may as well be a word, and a dot may end a sentence."""
    return {
        symbol: meaning
        for symbol, meaning in symbols.items()
        if symbol and "." not in symbol and not (len(symbol) == 1 and symbol.isalpha())
    }
