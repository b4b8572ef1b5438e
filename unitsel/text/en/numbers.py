"""Numbers in words, in the American manner: no "and" after the hundreds."""

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
).split()
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_SCALES = {10**12: "trillion", 10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}
_ORDINALS = {"one": "first", "two": "second", "three": "third", "five": "fifth"}
_ORDINALS |= {"eight": "eighth", "nine": "ninth", "twelve": "twelfth"}

MOST_DIGITS = 15
_GROUPED = "(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]{1,2}(?:,[0-9]{2}){1,3},[0-9]{3})(?![0-9])"
NUMBER = rf"(?:(?:{_GROUPED}|[0-9]+)(?:\.[0-9]+)?|(?<![\w.])\.[0-9]+)"
"""The pattern of what ``decimal`` reads. Commas may part thousands, or lakhs and crores."""
WHOLE = r"(?![0-9]|[.,/][0-9])"
"""The pattern of a place at which a number does not go on."""


def cardinal(number: int) -> str:
    """1204: one thousand two hundred four."""
    if number < 20:
        return _SMALL[number]
    if number < 100:
        head, rest = _TENS[number // 10 - 2], number % 10
    else:
        size = next(size for size in _SCALES if number >= size)
        head, rest = f"{cardinal(number // size)} {_SCALES[size]}", number % size
    return f"{head} {cardinal(rest)}" if rest else head


def ordinal(number: int) -> str:
    """22: twenty second."""
    *head, last = cardinal(number).split()
    regular = last[:-1] + "ieth" if last.endswith("y") else last + "th"
    return " ".join([*head, _ORDINALS.get(last, regular)])


def digits(text: str) -> str:
    """0142: zero one four two. Other characters are passed over."""
    return " ".join(_SMALL[int(digit)] for digit in text if digit in "0123456789")


def pair(number: int) -> str:
    """Two digits after others, as in a year or a time. 7: oh seven."""
    return f"oh {cardinal(number)}" if number < 10 else cardinal(number)


def year(number: int) -> str:
    """1907: nineteen oh seven. Also how house and room numbers are read."""
    if number < 100 or number > 9999 or (number >= 1000 and number % 1000 < 10):
        return cardinal(number)
    high, low = divmod(number, 100)
    return f"{cardinal(high)} {pair(low) if low else 'hundred'}"


def decimal(text: str) -> str:
    """1,204.5: one thousand two hundred four point five. A code is read digit by digit."""
    whole, point, fraction = text.replace(",", "").partition(".")
    coded = len(whole) > MOST_DIGITS or (len(whole) > 1 and whole.startswith("0"))
    head = digits(whole) if coded or not whole else cardinal(int(whole))
    return f"{head} point {digits(fraction)}".strip() if point else head


def fraction(numerator: int, denominator: int) -> str:
    """3/4: three quarters."""
    if denominator < 2 or (denominator > 20 and denominator not in (32, 64, 100, 1000)):
        return f"{cardinal(numerator)} over {cardinal(denominator)}"
    part = {2: "half", 4: "quarter"}.get(denominator) or ordinal(denominator).removeprefix("one ")
    return f"{cardinal(numerator)} {part if numerator == 1 else plural(part)}"


def mixed_number(whole: str, numerator: int, denominator: int) -> str:
    """1 1/2: one and a half."""
    part = fraction(numerator, denominator)
    if numerator == 1 and "over" not in part:
        part = ("an " if denominator in (8, 11, 18) else "a ") + part.removeprefix("one ")
    return f"{decimal(whole)} and {part}"


def plural(words: str) -> str:
    """nineteen sixty: nineteen sixties."""
    if words.endswith("half"):
        return words[:-1] + "ves"
    if words.endswith("y"):
        return words[:-1] + "ies"
    return words + ("es" if words.endswith("x") else "s")
