"""Points of the compass and the postal codes of states, which only neighbours tell from letters."""

import re

from unitsel.text.en.rules import Match, Rule, follows, precedes, table, text_before, word_set

_POINTS = table("N north, S south, E east, W west")
_POINT = "[NS][NS][EW]|[EW][NS][EW]|[NS][EW]|[NSEW]"
_DISTANCE = r"(?:miles?|mi|km|kilomet\w+|blocks?|feet|ft|meters?|mph|km/h|kph|kts?|knots|m/s)\.?"
_BEFORE_POINT = (
    r"\b(?:winds?|gusts?|breeze|swells?|direction|bearing|head(?:ing|ed)?|mov(?:es?|ing)|go|drive|"
    r"turn|continue|travell?(?:ing)?|tracking|facing|due|becoming|veering|backing|shifting)"
    r"(?::| are| is| will be)?(?: light| strong)?(?: (?:from|out of|to|towards?)(?: the)?)? "
    rf"|[0-9] ?{_DISTANCE} (?:(?:to|from) the )?|\b(?:I|US|route|highway|hwy)[- ][0-9]+ "
)
_AFTER_POINT = (
    rf" (?:winds?|breeze|swells?)\b| (?:at )?[0-9]+(?:(?:-| to )[0-9]+)? ?{_DISTANCE}(?!\w)"
)
_STREET = (
    r"(?:St|Street|Ave|Avenue|Rd|Road|Blvd|Boulevard|Dr|Drive|Ct|Court|Ln|Lane|Pl|Place|Way)\b"
)

STATES = table("""
    AL alabama, AK alaska, AZ arizona, AR arkansas, CA california, CO colorado, CT connecticut,
    DE delaware, FL florida, GA georgia, HI hawaii, ID idaho, IL illinois, IN indiana, IA iowa,
    KS kansas, KY kentucky, LA louisiana, ME maine, MD maryland, MA massachusetts, MI michigan,
    MN minnesota, MS mississippi, MO missouri, MT montana, NE nebraska, NV nevada,
    NH new hampshire, NJ new jersey, NM new mexico, NY new york, NC north carolina,
    ND north dakota, OH ohio, OK oklahoma, OR oregon, PA pennsylvania, RI rhode island,
    SC south carolina, SD south dakota, TN tennessee, TX texas, UT utah, VT vermont, VA virginia,
    WA washington, WV west virginia, WI wisconsin, WY wyoming
""")
_WORDS = word_set("HI IN ME OH OK OR")
_ALSO_OTHER_THINGS = _WORDS | word_set("AL AR CO CT ID MI MO MT NE SD VA")
_ALSO_DEGREES_OR_PLACES = word_set("DE LA MA MD MS PA")
_TOWNS = word_set(
    "allentown annapolis augusta baltimore bangor bend bethesda biloxi birmingham boise boston "
    "boulder cambridge cincinnati city cleveland columbus dayton denver detroit dover erie eugene "
    "falls harrisburg hartford honolulu indianapolis jackson lincoln louis mobile norfolk omaha "
    "orleans philadelphia pittsburgh portland richmond rock rouge salem springfield springs tulsa "
    "wilmington worcester"
)
_AFTER_SUBJECT = r",? (?-i:is|was|has|had|will|gets|got|lies)\b(?! (?:it|he|she|that|there)\b)"
_TOWN = r"(?:[A-Z][a-z.]+ ){0,2}[A-Z][a-z]+, "


def say_point(letters: str) -> str:
    """NNE: north northeast."""
    names = [_POINTS[letter] for letter in letters]
    return " ".join([*names[:-2], "".join(names[-2:])])


def _point(found: Match) -> str | None:
    if follows(found, _BEFORE_POINT) or precedes(found, _AFTER_POINT):
        return say_point(found[0])
    if len(found[0]) == 1:
        paired = follows(found, rf"\b(?:winds?|from the) (?:{_POINT}) (?:to|or) ")
        source = follows(found, r"\b(?:from|towards?) the ") and precedes(found, r"[.,;]| at |$")
        return say_point(found[0]) if paired or source else None
    on_street = follows(found, rf"{_STREET}\.? ") or precedes(found, rf"\.? \w+ {_STREET}")
    placed = precedes(found, r" (?:of|corner|side|coast|quadrant)\b")
    directed = follows(found, rf"\b(?:from|to|towards?|in) the |\b(?:{_POINT}) (?:to|or) ")
    return say_point(found[0]) if on_street or placed or directed else None


def _state(found: Match) -> str | None:
    """The more else a code can mean, the surer the sign of a town that it needs."""
    code, town = found[0], re.search(rf"(\w+ )?{_TOWN}$", text_before(found))
    if code not in STATES or not town:
        return None
    if precedes(found, r" [0-9]{5}\b"):  # A postal address is taken down as it is written.
        return STATES[code] if code in _WORDS else None
    if precedes(found, r",? (?:and |or )?(?-i:[A-Z]{2,})\b") and code not in _WORDS:
        return None  # A list of initialisms.
    known = town[0].split()[-1].rstrip(",").lower() in _TOWNS
    known |= code in _WORDS - {"OK"} and precedes(found, _AFTER_SUBJECT)
    preposition = town[0].split()[0].lower()
    if code in _ALSO_DEGREES_OR_PLACES:
        known |= preposition in ("in", "near") and code not in ("DE", "LA")
    elif code in _ALSO_OTHER_THINGS:
        known |= preposition in ("in", "near", "to", "from", "of", "at", "for", "visit")
    else:
        known = True
    return STATES[code] if known else None


RULES: list[Rule] = [
    (r"(?<=[a-z], )[A-Z]{2}(?![\w'-])", _state),
    (rf"(?<![\w'/&.-])(?:{_POINT})(?![\w'&-]|\.[A-Z])", _point),
]
