"""Sums of money."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.numbers import NUMBER, cardinal, decimal
from unitsel.text.en.rules import Match, Rule, table, word_after, word_before, word_set

# The unit and its plural, then the same for its hundredth. Underscores stand for spaces.
_CURRENCIES = table("""
    $ dollar dollars cent cents, £ pound pounds penny pence, € euro euros cent cents, ¥ yen yen,
    ₹ rupee rupees, ₩ won won, ₽ ruble rubles, ₿ bitcoin bitcoins, ¢ cent cents,
    US$ U_S_dollar U_S_dollars cent cents, C$ canadian_dollar canadian_dollars cent cents,
    A$ australian_dollar australian_dollars cent cents, CHF swiss_franc swiss_francs,
    HK$ hong_kong_dollar hong_kong_dollars cent cents, CNY yuan yuan,
    NZ$ new_zealand_dollar new_zealand_dollars cent cents, MX$ mexican_peso mexican_pesos,
    S$ singapore_dollar singapore_dollars cent cents, NT$ taiwan_dollar taiwan_dollars cent cents,
    R$ real reais centavo centavos
""")
_CODES = table("USD US$, GBP £, EUR €, JPY ¥, INR ₹, Rs ₹, CAD C$, AUD A$, CA$ C$, AU$ A$")
_SCALES = table("k thousand, m million, mn million, mm million, b billion, bn billion, t trillion")
_SCALES["tn"] = "trillion"

# What a sum describes, whatever stands before it.
_PRICED = word_set(
    "deal contract budget bill fine fee loan grant prize bonus fund project plan package "
    "investment settlement lawsuit bid offer acquisition donation gift payment purchase reward "
    "salary deficit surplus loss profit bailout ticket"
)

_START = r"(?:(?<![A-Za-z])|(?=\$))"  # The letters of any other dollar are said by name.
_SIGN = "|".join(sign.replace("$", r"\$") for sign in (*_CURRENCIES, *_CODES))
_APART = r" (?:[kmb]|mn|tn)(?![-'&]|\.\w)"  # "$40 M", but not "$5 B&B" or "$3 M-class".
_SCALE = rf"(?i:(?:[ -]?(?:thousand|million|billion|trillion|bn)|{'|'.join(_SCALES)}|{_APART})\b)"
_NAMED = r"(?:[ -](?:dollar|pound|euro)s?\b)?"  # As in "$5 dollars".
_DECIMAL_COMMA = "[0-9]+,[0-9]{2}(?![0-9]|,[0-9])"
_AMOUNT = rf"(?P<amount>{_DECIMAL_COMMA}|{NUMBER})(?P<scale>{_SCALE})?"
_RANGE = rf"(?:(?:[-–]| [-–] (?=[$£€]))[$£€]?(?P<high>{NUMBER})(?P<high_scale>{_SCALE})?)?"


def _money(found: Match) -> str:
    parts = found.groupdict()
    names = _CURRENCIES[_CODES.get(found["sign"], found["sign"])].split()
    one, many, *small = (name.replace("_", " ") for name in names)
    amount = re.sub(",(?=[0-9]{2}$)", ".", found["amount"])
    ends = [(amount, found["scale"])]
    if parts.get("high"):
        ends.append((found["high"], found["high_scale"]))
    in_cents = any(re.search(r"\.[0-9]{2}$", number) for number, _ in ends)
    exact = all(re.fullmatch(r"[0-9,]*(?:\.[0-9]{2})?", number) for number, _ in ends)
    if small and in_cents and exact and not any(scale for _, scale in ends):
        words = " to ".join(_with_cents(number, (one, many), small) for number, _ in ends)
    else:
        words = " to ".join(_scaled(number, scale) for number, scale in ends)
        words += f" {one if words == 'one' or _is_attribute(found) else many}"
    return f"minus {words}" if parts.get("minus") else words


def _scaled(amount: str, scale: str | None) -> str:
    name = (scale or "").strip(" -").lower()
    return f"{decimal(amount)} {_SCALES.get(name, name)}".strip()


def _with_cents(amount: str, unit: tuple[str, str], small: list[str]) -> str:
    written, _, hundredths = amount.partition(".")
    whole, cents = decimal(written or "0"), int(hundredths or 0)
    large, rest = f"{whole} {unit[whole != 'one']}", f"{cardinal(cents)} {small[cents != 1]}"
    if not cents:
        return large
    return rest if whole == "zero" else f"{large} and {rest}"


def _is_attribute(found: Match) -> bool:
    """Whether the sum describes a noun, as in "a $5 bill"."""
    after = word_after(found)
    article = word_before(found).lower() in ("a", "an")
    return after in _PRICED or (article and after.isalpha() and after not in CLASS_OF)


RULES: list[Rule] = [
    (rf"{_START}(?P<sign>{_SIGN})(?:\.? )?(?P<minus>[-–])?{_AMOUNT}{_RANGE}{_NAMED}", _money),
    (r"(?<![\w.])([0-9]{1,2})p\b", lambda found: f"{cardinal(int(found[1]))} pence"),
    (rf"{_AMOUNT} ?(?P<sign>{_SIGN})(?![A-Za-z0-9]| [0-9])", _money),
]
