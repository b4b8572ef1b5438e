"""Units of measure after a number."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.numbers import cardinal, decimal
from unitsel.text.en.rules import (
    Match,
    Rule,
    follows,
    is_near,
    precedes,
    table,
    text_after,
    text_before,
    word_after,
    word_set,
)

# A star stands for the plural's s; a bar parts an irregular plural from its singular.
_UNITS = table("""
    nm nanometer*, μm micrometer*, mm millimeter*, cm centimeter*, m meter*, km kilometer*,
    in inch|inches, ft foot|feet, yd yard*, yds yard*, mi mile*, ha hectare*, μg microgram*,
    mcg microgram*, mg milligram*, g gram*, kg kilogram*, kgs kilogram*, oz ounce*, lb pound*,
    lbs pound*, ml milliliter*, cl centiliter*, dl deciliter*, l liter*, L liter*, gal gallon*,
    qt quart*, tsp teaspoon*, tbsp tablespoon*, cc cubic centimeter*, ns nanosecond*,
    μs microsecond*, ms millisecond*, s second*, sec second*, secs second*, min minute*,
    mins minute*, h hour*, hr hour*, hrs hour*, wk week*, wks week*, mo month*, yr year*, yrs year*,
    mph mile* per hour, kph kilometer* per hour, kmh kilometer* per hour, mpg mile* per gallon,
    rpm revolution* per minute, bpm beat* per minute, fps frame* per second, ppm part* per million,
    psi pound* per square inch, hz hertz, khz kilohertz, mhz megahertz, ghz gigahertz, db decibel*,
    kb kilobyte*, mb megabyte*, gb gigabyte*, tb terabyte*, kbps kilobit* per second,
    mbps megabit* per second, gbps gigabit* per second, px pixel*, W watt*, kw kilowatt*,
    MW megawatt*, mW milliwatt*, gw gigawatt*, kwh kilowatt hour*, V volt*, kv kilovolt*,
    mV millivolt*, mA milliamp*, mah milliamp hour*, Ω ohm*, kj kilojoule*, kcal kilocalorie*,
    cal calorie*, hp horsepower, kpa kilopascal*, hpa hectopascal*, mol mole*, mmol millimole*,
    °C degree* celsius, °F degree* fahrenheit, °K kelvin, ° degree*, °N degree* north,
    °S degree* south, °E degree* east, °W degree* west, pct percent, bn billion, k thousand,
    kt knot*, kts knot*, kn knot*, kN kilonewton*, nmi nautical mile*, Nm newton meter*,
    inhg inch of mercury|inches of mercury, mmhg millimeter* of mercury, mbar millibar*, Pa pascal*,
    mpa megapascal*, Wh watt hour*, wh watt hour*, MWh megawatt hour*, gwh gigawatt hour*,
    twh terawatt hour*, Ah amp hour*, kva kilovolt amp*, kΩ kilohm*, dbm decibel milliwatt*,
    lm lumen*, lx lux, ppb part* per billion, ng nanogram*, ug microgram*, IU international unit*,
    Kb kilobit*, Mb megabit*, Gb gigabit*, Tb terabit*, kbit kilobit*, mbit megabit*, gbit gigabit*,
    PB petabyte*, kib kibibyte*, mib mebibyte*, gib gibibyte*, tib tebibyte*,
    MBps megabyte* per second, GBps gigabyte* per second, dpi dot* per inch, MP megapixel*,
    wpm word* per minute, pts point*, doz dozen, pkg package*, pcs piece*, tbs tablespoon*,
    tbsps tablespoon*, tsps teaspoon*, qts quart*, mos month*, deg degree*,
    sqft square foot|square feet
""")
# Units that are also letters, or other units: what each means, if such words are near.
_OF_HEAT = (
    r"temp\w*|oven|bake|roast|preheat|heat\w*|fever|thermostat|highs?|lows?|feels|cool\w*|warm\w*|"
    r"cold|hot|freez\w+|fridge|outside|inside|chill|sunny|cloudy|weather|oil|reach\w*|set to"
)
_OF_FOOD = (
    r"flour|sugar|milk|water|rice|butter|oats|broth|stock|cream|oil|cheese|salt|honey|juice|beer|"
    r"\w+berries|chopped|diced|sliced|shredded|grated|vanilla|vinegar|powder|soda|yogurt|tomatoes"
)
_DOUBTFUL = (
    ("C", "degree* celsius", _OF_HEAT),
    ("F", "degree* fahrenheit", _OF_HEAT),
    ("c C", "cup*", _OF_FOOD),
    ("T Tb", "tablespoon*", _OF_FOOD),
    ("t", "teaspoon*", _OF_FOOD),
    ("pt", "pint*", _OF_FOOD),
    ("pt", "point*", "font|type|text|size|bold|lead|game"),
    ("mb", "millibar*", "pressure|barometer|hurricane|storm"),
    ("A", "amp*", r"current|charger|fuse|breaker|draws?|circuit|supply|outlet|[0-9]+ ?V"),
    ("k", "K", r"video|tv|monitor|display|screen|resolution|hdr|race|marathon"),
)
_PERIODS = word_set(
    "second minute hour day night week month year person user seat serving head item piece unit "
    "share mile gallon pound liter game visit dose"
)
_PREFIXES = {"sq": "square", "cu": "cubic", "fl": "fluid", "²": "square", "³": "cubic"}
_PREFIXES |= {"2": "square", "3": "cubic"}
_UNIT = (
    r"(?:(?P<prefix>sq|cu|fl)\.? ?)?(?P<unit>[°º] ?[CFKNSEW]\b|[°º]|[A-Za-zμΩ]+)"
    r"(?P<power>[²³]|(?<=m)[23]\b)?(?!['&A-Za-z]|(?<![°º])[0-9]|-[a-z]|(?<= [A-Z])-(?![AD]C)[A-Z])"
)
_AFTER_NUMBER = r"(?:(?<=[0-9½¼¾⅓⅔])|(?<=[0-9½¼¾⅓⅔][ -])|(?<=illion ))"
_YEAR = r"(?<![0-9.,])(?:19(?!00)[0-9]{2}|20(?!00)[0-3][0-9]) $"
# What "5m" counts in millions rather than measures in meters.
_MULTITUDES = word_set(
    "people men women children adults customers users subscribers viewers listeners readers "
    "followers visitors tourists passengers voters workers employees members residents students "
    "patients refugees fans households homes families jobs votes views downloads copies units "
    "likes subs stars installs players parameters params tokens rows records lines requests "
    "shares barrels tons tonnes doses cases deaths years dollars pounds euros"
)


def starts_with_unit(number: Match) -> bool:
    """Whether the text after a number names a unit."""
    found = re.compile(f" ?{_UNIT}").match(number.string, number.end())
    named = found and found["unit"] != "in" and _name(found, False) and not _is_name(found)
    return bool(named) or text_after(number).startswith("%")


def _name(found: Match, singular: bool) -> str | None:
    written = found["unit"].replace(" ", "").replace("º", "°")
    name = _doubtful(found) or _UNITS.get(written)
    name = name or (_UNITS.get(written.lower()) if len(written) > 1 else None)
    if name is None:
        return None
    one, _, many = name.partition("|")
    name = one.replace("*", "") if singular else many or one.replace("*", "s")
    return f"{_PREFIXES.get(found['prefix'] or found['power'], '')} {name}"


def _doubtful(found: Match) -> str | None:
    if follows(found, r"\b(?:seat|gate|row|room|apt|apartment|unit|flat|suite|exit)\.? [0-9]* ?"):
        return None
    for spellings, name, signs in _DOUBTFUL:
        if found["unit"] in spellings.split() and is_near(found, signs):
            return name
    return None


def _multiple(found: Match) -> str | None:
    """Thousands, millions or billions: "2.5M" and "10K views", but not "4K" or "Apt 3B"."""
    name = {"K": "thousand", "M": "million", "B": "billion"}[found[0]]
    if word_after(found) in _MULTITUDES:
        return name
    raced = precedes(found, " (?:race|run|sprint|final|dash|relay|freestyle|solution)")
    if raced or follows(found, r"[A-Za-z][-0-9.]+"):
        return None
    rising = r"\b(?:hit|reached|passed|topped|over|about|nearly|to|of|raised|worth|sold) [0-9]+"
    return (
        name
        if follows(found, r"[0-9]\.[0-9]+") or (found[0] == "M" and follows(found, rising))
        else None
    )


def _is_name(found: Match) -> bool:
    """Whether capitals after a year start a name, as in "2005 L. Jones" and "2019 HP laptop"."""
    start, written = found.start("unit"), found["unit"]
    if not (written.isupper() and re.search(_YEAR, found.string[max(0, start - 6) : start])):
        return False
    initial = re.match(r"[A-Z]\. [A-Z]", found.string[start : start + 4])
    noun = word_after(found)
    return bool(initial or (written in ("HP", "HR", "MG", "MS") and noun and noun not in CLASS_OF))


def _unit(found: Match) -> str | None:
    before, after = text_before(found), text_after(found)
    if found["unit"].lower() == "in" and before.endswith((" ", "-")) and not found["prefix"]:
        sized = precedes(found, " (?:x|by|of|long|wide|tall|deep|thick|high|apart)(?![\\w-])")
        sized |= follows(found, r"[0-9][./][0-9]+ ") and after[:1] in ("", *".,;)")
        if not (sized or found["stop"] or re.search(r"\bft\.? [0-9]+ $", before)):
            return None
    if found["unit"] in ("Ms", "Mo", "Ha", "Cal", "Sec", "Ng") or _is_name(found):
        return None
    if found[0] in ("m", "M") and before[-1].isdigit() and word_after(found) in _MULTITUDES:
        return "million"
    if found["unit"] == "W" and re.match(" [A-Z0-9]", after):  # 12 W. Main St.
        return None
    one = re.search(
        r"(?<![0-9.,/–])(?<![0-9]-)1 ?$|(?<![0-9] )(?<![0-9])(1/[0-9]|[½¼⅓]) ?$", before
    )
    noun = word_after(found)
    attribute = re.search(r"\b[Aa]n? \S+ ?$", before) and noun.isalpha() and noun not in CLASS_OF
    return _name(found, bool(one or attribute) or before.endswith("-"))


def _per(found: Match) -> str | None:
    """A slash after a quantity: 5 km/h, $3/month."""
    if not follows(found, r"[0-9] ?[A-Za-zμ%²³]*(?:/[a-z]+)?"):
        return None
    name = found["unit"] if found["unit"] in _PERIODS else _name(found, True)
    return name and f"per {name}"


def _height(found: Match) -> str:
    feet, inches = int(found[1]), decimal(found[2])
    unit = "inch" if inches == "one" else "inches"
    return f"{cardinal(feet)} {'foot' if feet == 1 else 'feet'} {inches} {unit}"


def _inches(found: Match) -> str | None:
    """A double quote after a number, if it closes no quotation."""
    opened = '"' in re.sub('(?<=[0-9])"', "", found.string[: found.start()])
    dated = follows(found, "[0-9]{4}") and not word_after(found)
    ending = found.end() == len(found.string)  # The quotation may have opened a sentence ago.
    if opened or dated or ending:
        return None
    return "inch" if follows(found, r"(?<![0-9./])1|\ban? [0-9./]+") else "inches"


def _span(found: Match) -> str | None:
    """The dash between two measures in the same unit: 5°C-10°C."""
    unit = re.search(r"[0-9] ?([A-Za-z°]+) ?$", text_before(found))
    return "to" if unit and precedes(found, rf" ?-?[0-9.,]+ ?{unit[1]}(?![A-Za-z])") else None


RULES: list[Rule] = [
    (r"(?<=[0-9])[KMB](?![\w'-])", _multiple),
    (rf"{_AFTER_NUMBER}{_UNIT}(?P<stop>\.(?=[ ,;)]))?", _unit),
    (rf"/{_UNIT}", _per),
    (r"([0-9])['′] ?([0-9]{1,2}(?:\.[0-9])?)(?:\"|''|′′|\b)", _height),
    (r'(?<=[0-9])(?:"|′′)', _inches),
    (r"(?<=[0-9])['′](?= (?:x|by|tall|long|wide|high|deep)\b)|(?<=' x [0-9])'", lambda _: "feet"),
    (r"[-–]", _span),
]
