"""Abbreviations: what they stand for, and when their full stop also ends a sentence."""

import re

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.rules import Match, spell, table, text_after, word_before, word_set
from unitsel.text.language import CLOSERS, OPENERS

# Expanded wherever they stand, with or without a full stop.
ALWAYS = table("""
    mr mister, mrs missus, messrs messieurs, mme madame, mlle mademoiselle, jr junior, sr senior,
    vs versus, etc et cetera, e.g for example, i.e that is, approx approximately, dept department,
    govt government, inc incorporated, ltd limited, corp corporation, bros brothers, blvd boulevard,
    hwy highway, pkwy parkway, misc miscellaneous, esq esquire,
    assn association, intl international,
    ph.d P H D, phd P H D, w/o without, c/o care of, n/a not applicable, and/or and or, ok okay,
    viz namely, cf compare, attn attention, acct account, asst assistant, mgr manager, qty quantity,
    tbsp tablespoon, tsp teaspoon, mph miles per hour, bldg building, pls please, rd road,
    sgt sergeant, capt captain, lt lieutenant, cpl corporal, cmdr commander, pvt private,
    wwi world war one, wwii world war two, b.sc B S C, m.sc M S C, aka A K A, w/ with,
    phds P H D's, avg average, km/h kilometers per hour, tba T B A
""")
# Before a name.
TITLES = table("""
    dr doctor, st saint, ms miz, prof professor, rev reverend, gen general, col colonel, maj major,
    gov governor, sen senator, rep representative, pres president, hon honorable, adm admiral,
    mt mount, ft fort, fr father, supt superintendent, det detective, insp inspector, drs doctors
""")
# After a name.
PLACES = table("""
    dr drive, st street, ave avenue, ln lane, ct court, pl place, sq square, co company,
    univ university, calif california, fla florida, conn connecticut, mich michigan, ariz arizona
""")
# Before a number.
LABELS = table("""
    no number, nos numbers, p page, pp pages, pg page, vol volume, vols volumes, ch chapter,
    chap chapter, fig figure, figs figures, sec section, art article, eq equation, op opus,
    apt apartment, ste suite, rm room, ext extension, tel telephone, c circa, ca circa, v version,
    ver version, est established, para paragraph, ref reference, rte route, max maximum, min minimum
""")
MONTHS = table("""
    jan january, feb february, mar march, apr april, may may, jun june, jul july, aug august,
    sep september, oct october, nov november, dec december, sept september
""")
DAYS = table("""
    mon monday, tue tuesday, tues tuesday, wed wednesday, thu thursday, thur thursday,
    thurs thursday, fri friday, sat saturday, sun sunday
""")

_NEVER_LAST = ("mr", "mrs", "messrs", "vs", "v", "e.g", "i.e", "viz", "cf", "approx")
_MEASURES = word_set("oz lb lbs ft in yd mi hr hrs min sec sq gal al")
_OPENING_WORDS = word_set(
    "then however now yes so please here not many most nobody everyone later next today yet don't "
    "thanks one"
)


def expand(found: Match) -> tuple[str, int] | None:
    """The words for an abbreviation that starts with a matched word, and where it ends."""
    after = text_after(found)
    if after[:1] in (".", "/") and (parts := re.match(r"(?:\.[A-Za-z]+)+\.?|/[A-Za-z]*", after)):
        written = found[0] + parts[0]
        if words := ALWAYS.get(written.lower().rstrip(".")):
            return words, found.end() + parts.end()
        if re.fullmatch(r"(?:[A-Za-z]\.)+[A-Za-z]\.?", written):
            return spell(written), found.end() + parts.end()
    stop = after.startswith(".") and not after.startswith("..")
    words = _expansion(found, after[stop:], stop)
    return (
        (words, found.end() + (stop and words not in ("okay", "celsius", "fahrenheit")))
        if words
        else None
    )


def _expansion(found: Match, after: str, stop: bool) -> str | None:
    """What one word stands for, judged by the word before it and the text after any stop."""
    written, before = found[0], word_before(found)
    word, following = written.lower(), after.lstrip()
    if word in ALWAYS:
        return None if written in ("SR", "LT", "RD", "CF") and not stop else ALWAYS[word]
    if word in LABELS and following[:1].isdigit() and not (written.isupper() and len(word) == 1):
        bare = word in ("pp", "vol") or (written == "v" and after[0].isdigit())
        return LABELS[word] if stop or bare else None
    if (before, written) == ("et", "al"):
        return written
    if before.lower() in ("degree", "degrees") and written in ("C", "F"):
        return "celsius" if written == "C" else "fahrenheit"
    if written == "v" and before.istitle() and following[:1].isupper():
        return "versus"
    if written.islower() and not (stop and word in ("dr", "st", "prof", "ave")):
        return None
    if written.isupper() and not stop and len(written) > 1:
        return None
    if (
        written in ("N", "S", "E", "W")
        and after[:1] == " "
        and before.isdigit()
        and re.match("[A-Z0-9]", following)
    ):
        return {"N": "north", "S": "south", "E": "east", "W": "west"}[written]
    if word in MONTHS or word in DAYS:
        dated = following.lstrip(", ")[:1].isdigit() or following.lstrip(", ")[:3].lower() in MONTHS
        plain = word in ("jan", "mar", "may", "sun", "sat", "wed")
        inside = stop and following and not following[0].isupper()
        return (MONTHS | DAYS)[word] if dated or inside or not plain else None
    return _title_or_place(found, following, stop)


def _title_or_place(found: Match, following: str, stop: bool) -> str | None:
    word, before = found[0].lower(), word_before(found)
    named = before[-1:].isalpha() and (before[0].isupper() or before[0].isdigit())
    after_name = (named and before.lower() not in CLASS_OF) or before == "&"
    before_name = following[:1].isupper()
    if word in PLACES and after_name:
        # In "Call Dr. Lee", the first word has a capital only because it is the first.
        numbered = before[0].isdigit() or word_before(found, 2).isdigit()
        if word not in TITLES or not before_name or numbered:
            return PLACES[word] if not text_after(found).startswith("-") else None
    if word in TITLES and before_name and (stop or word in ("dr", "st", "ms", "mt", "prof")):
        return TITLES[word]
    if word == "dr":
        return "doctor"
    return PLACES[word] if word in ("st", "ave") else None


def ends_sentence(before: str, token: str, after: str) -> bool:
    """Whether a sentence ends with ``token``, given the written tokens on each side."""
    core, following = token.rstrip(CLOSERS), after.lstrip(OPENERS)
    if not core.endswith((".", "!", "?", "。")):
        return False
    if core.endswith("..") or core == "." or core != token:
        return not following[:1].islower()
    if not core.endswith("."):
        return True
    written = core[:-1].replace("—", " ").replace("-", " ").rpartition(" ")[2].lstrip(OPENERS)
    return _ends_after_stop(before, written, following)


def _ends_after_stop(before: str, written: str, following: str) -> bool:
    word, capital = written.lower(), following[:1].isupper()
    if word.isdigit() and len(word) <= 2 and not before:  # It numbers an item of a list.
        return False
    if word in _NEVER_LAST or (word in LABELS and following[:1].isdigit()):
        return False
    if word in ("etc", "a.m", "p.m") or word in _MEASURES:
        zone = following.rstrip(".,").isupper() and len(following) > 2
        day = following[:3].lower() in DAYS and "day" in following
        fort = written == "Ft"
        return (capital and not (zone or day or fort)) or (word == "in" and before.isalpha())
    if word == "i" and not before.istitle():
        return True
    parts = word.split(".")
    initials = all(len(part) == 1 and part.isalpha() for part in parts)
    initials &= before != "degrees"
    named = written.istitle() and (word in MONTHS or word in DAYS) and word != "may"
    if initials or named or word in TITLES or word in PLACES or (word in ALWAYS and word != "ok"):
        opener = following.lower().rstrip(",")
        if word in TITLES and word not in PLACES:
            return False
        return capital and (opener in CLASS_OF or opener in _OPENING_WORDS)
    return True
