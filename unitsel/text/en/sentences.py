"""Where a sentence ends, which a full stop after an abbreviation leaves in doubt."""

from unitsel.text.en import calendar
from unitsel.text.en.abbreviations import ALWAYS, LABELS, PLACES, STATES, TITLES, is_label
from unitsel.text.en.calendar import DAYS, MONTHS
from unitsel.text.en.function_words import ARTICLES, CLASS_OF
from unitsel.text.en.rules import word_set
from unitsel.text.en.spelling import EXCLAIMED_NAMES
from unitsel.text.language import CLOSERS, OPENERS, listed_token
from unitsel.text.lexicon import Lexicon

_NEVER_LAST = ("mr", "mrs", "messrs", "vs", "v", "e.g", "i.e", "viz", "cf", "approx")
# Measures, and other short forms that no name follows.
_OFTEN_LAST = word_set(
    "oz lb lbs ft in yd mi hr hrs min mins sec secs wks yrs sq gal al qt pt doz appt appts msg "
    "msgs mtg pkg ppl tmrw amt pmt txn yoy qoq ytd precip utd ctrl cmd"
)
_LETTERED = word_set(
    "appendix block building class exhibit figure gate grade group hepatitis option part plan "
    "platform row section series table terminal type vitamin zone"
)
_STREETS = ("St", "Ave", "Blvd", "Rd", "Ln", "Hwy", "Pkwy")
# Ordinary words that are also saints, common surnames, or places named after a street.
_NAMES_AFTER_STOP = word_set(
    "james mark marks paul peter peters john johns nick pat rose baker brown bush carter cook "
    "fisher fox gray green hunt hunter miller parker price turner walker ward bridge exit market "
    "park station"
)
_SHORT_ZONES = ("ET", "CT", "MT", "PT")
_CLOSING_WORDS = word_set("it me us you them him there this all do how why")
_OPENING_WORDS = word_set(
    "then however now yes so please here not many most nobody everyone later next today yet don't "
    "thanks one"
)


def ends_sentence(before: str, token: str, after: str, lexicon: Lexicon) -> bool:
    """Whether a sentence ends with ``token``, given the written tokens on each side."""
    core, following = token.rstrip(CLOSERS), after.lstrip(OPENERS)
    if not core.endswith((".", "!", "?", "。")):
        return False
    if lexicon.most_words > 1 and _is_in_entry(before, token, after, lexicon):
        return False
    if token.endswith("!") and token[:-1].endswith(EXCLAIMED_NAMES):
        return following[:1].isupper() and _is_opener(following)
    if core.endswith(".") and before[-1:].isnumeric() and core[:-1] in ("c", "C", "t", "T"):
        return following[:1].isupper()  # A cup or a spoon.
    if core.endswith("..") or core == "." or core != token:
        return not following[:1].islower()
    if not core.endswith("."):
        return not following.startswith("=")  # As it does after a factorial.
    written = core[:-1].replace("—", " ").replace("-", " ").rpartition(" ")[2].lstrip(OPENERS)
    if len(written) == 1 and written.isupper() and before.lower() in _LETTERED:  # Plan B.
        return following[:1].isupper()
    if _is_street(before, written) and _is_ordinary(following, lexicon):
        return True
    return _ends_after_stop(before, written, following)


def runs_on(before: str, after: str) -> bool:
    """Whether a short line goes on in the next: it ends with "of", or the next opens with "and"."""
    dangling = before.lower() in CLASS_OF and before.lower() not in _CLOSING_WORDS
    return (dangling and before not in ("A", "May")) or after in CLASS_OF


def _is_in_entry(before: str, token: str, after: str, lexicon: Lexicon) -> bool:
    """Whether a user's entry of several words goes on over a stop, as "St. Louis" does."""
    start = f"{token} {after}".lstrip(OPENERS)
    texts = (start, f"{before} {start}".lstrip(OPENERS + " "))
    return any(len(listed_token(text, 0, lexicon)) > len(text) - len(after) for text in texts)


def _is_opener(following: str) -> bool:
    opener = following.lower().rstrip(",")
    return opener in CLASS_OF or opener in _OPENING_WORDS


def _is_street(before: str, written: str) -> bool:
    """Whether a kind of street completes a name: "Elm St"."""
    named = before.isalnum() and not before.islower() and before.lower() not in CLASS_OF
    return named and written in _STREETS


def _is_ordinary(following: str, lexicon: Lexicon) -> bool:
    """Whether a word has a capital only if it opens a sentence, as far as its forms show."""
    from unitsel.text.en.guessing import commonness

    word = following.lower().rstrip(",")
    if not (following.istitle() and word.isalpha()) or word in _NAMES_AFTER_STOP:
        return False
    return commonness(word, lexicon) == 2


def _ends_after_stop(before: str, written: str, following: str) -> bool:
    word, capital = written.lower(), following[:1].isupper()
    if word.isdigit() and len(word) <= 2 and not before:  # It numbers an item of a list.
        return False
    if word in _NEVER_LAST:
        return False
    if word in LABELS and following[:1].isdigit():
        return not is_label(before, written)
    if word in STATES and word not in PLACES and written.istitle():
        return not following[:1].islower()
    if word in TITLES and written.islower() and word not in ("dr", "st", "prof", "ms", "mt"):
        return capital
    if word in ("etc", "a.m", "p.m") or word in _OFTEN_LAST:
        zone = following in _SHORT_ZONES or (following.isupper() and len(following) > 2)
        day = following[:3].lower() in DAYS and "day" in following
        fort = written == "Ft"
        return (capital and not (zone or day or fort)) or (word == "in" and before.isalpha())
    if word == "i" and not before.istitle():
        return True
    parts = word.split(".")
    initials = all(len(part) == 1 and part.isalpha() for part in parts)
    initials &= before != "degrees"
    named = written.istitle() and (word in MONTHS or word in DAYS) and word != "may"
    if named and (before.lower() not in ARTICLES or word == "sun"):
        return capital and not calendar.continues(word, following)
    if initials or named or word in TITLES or word in PLACES or (word in ALWAYS and word != "ok"):
        if word in TITLES and word not in PLACES:
            return False
        return capital and _is_opener(following)
    return True
