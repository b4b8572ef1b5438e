"""The short forms of units of measure, and what each stands for."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.rules import Match, follows, is_near, table, text_after, word_after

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
    lg large, sm small, req request*, reqs request*, reb rebound*, ast assist*,
    sqft square foot|square feet
""")
# Units that are also letters, or other units: what each means, if such words are near.
_OF_HEAT = (
    r"temp\w*|oven|fry|bake|roast|preheat|heat\w*|fever|thermostat|highs?|lows?|feels|cool\w*|warm\w*|"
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
    ("med", "medium", f"{_OF_FOOD}|onions?|carrots?|eggs?|potato(?:es)?|apples?"),
    ("pt", "pint*", _OF_FOOD),
    ("pt", "point*", "font|type|text|size|bold|lead|game"),
    ("mb", "millibar*", "pressure|barometer|hurricane|storm"),
    ("A", "amp*", r"current|charger|fuse|breaker|draws?|circuit|supply|outlet|[0-9]+ ?V"),
    ("k", "K", r"video|tv|monitor|display|screen|resolution|hdr|race|run|marathon"),
)
_PREFIXES = {"sq": "square", "cu": "cubic", "fl": "fluid", "²": "square", "³": "cubic"}
_PREFIXES |= {"2": "square", "3": "cubic"}
UNIT = (
    r"(?:(?P<prefix>sq|cu|fl)\.? ?)?(?P<unit>(?:mm|in) Hg|[°º] ?[CFKNSEW]\b|[°º]|[A-Za-zμΩ]+)"
    r"(?P<power>[²³]|(?<=m)[23]\b)?(?!['&A-Za-z]|(?<![°º])[0-9]|-[a-z]|(?<= [A-Z])-(?![AD]C)[A-Z])"
)
_YEAR = r"(?<![0-9.,])(?:19(?!00)[0-9]{2}|20(?!00)[0-3][0-9]) $"


def starts_with_unit(number: Match) -> bool:
    """Whether the text after a number names a unit."""
    found = re.compile(f" ?{UNIT}").match(number.string, number.end())
    named = found and found["unit"] != "in" and name_of(found, False) and not is_name(found)
    return bool(named) or text_after(number).startswith("%")


def name_of(found: Match, singular: bool) -> str | None:
    written = found["unit"].replace(" ", "").replace("º", "°")
    name = _doubtful(found) or _UNITS.get(written)
    name = name or (_UNITS.get(written.lower()) if len(written) > 1 else None)
    if name is None:
        return None
    one, _, many = name.partition("|")
    name = one.replace("*", "") if singular else many or one.replace("*", "s")
    if name.startswith("second") and found["power"] == "²":
        return f"{name} squared"
    return f"{_PREFIXES.get(found['prefix'] or found['power'], '')} {name}"


def _doubtful(found: Match) -> str | None:
    if follows(found, r"\b(?:seat|gate|row|room|apt|apartment|unit|flat|suite|exit)\.? [0-9]* ?"):
        return None
    for spellings, name, signs in _DOUBTFUL:
        if found["unit"] in spellings.split() and is_near(found, signs):
            return name
    return None


def is_name(found: Match) -> bool:
    """Whether capitals after a year start a name, as in "2005 L. Jones" and "2019 HP laptop"."""
    start, written = found.start("unit"), found["unit"]
    if not (written.isupper() and re.search(_YEAR, found.string[max(0, start - 6) : start])):
        return False
    initial = re.match(r"[A-Z]\. [A-Z]", found.string[start : start + 4])
    noun = word_after(found)
    return bool(initial or (written in ("HP", "HR", "MG", "MS") and noun and noun not in CLASS_OF))


def is_singular(found: Match) -> bool:
    """Whether a unit follows one or less, or describes a noun as in "a 10 kg bag"."""
    one = r"(?<![0-9.,/–])(?<![0-9]-)1 ?|(?<![0-9] )(?<![0-9.])(?:[0-9]/[0-9]{1,2}|[½¼¾⅓⅔]) ?|-"
    noun = word_after(found)
    determined = follows(found, r"\b(?:an?|the|your|this) \S+ ?")
    nominal = noun.isalpha() and noun not in CLASS_OF and not noun.endswith("ed")
    return follows(found, one) or (determined and nominal)
