"""Abbreviations: what they stand for, and when their full stop also ends a sentence."""

from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.language import CLOSERS, OPENERS


def table(text: str) -> dict[str, str]:
    """A mapping from "key value, key longer value"."""
    return dict(row.strip().split(" ", 1) for row in text.split(","))


# Expanded wherever they stand, with or without a full stop.
ALWAYS = table("""
    mr mister, mrs missus, messrs messieurs, mme madame, mlle mademoiselle, jr junior, sr senior,
    vs versus, etc et cetera, e.g for example, i.e that is, approx approximately, dept department,
    govt government, inc incorporated, ltd limited, corp corporation, bros brothers, blvd boulevard,
    hwy highway, pkwy parkway, misc miscellaneous, esq esquire, assn association, intl international,
    ph.d P H D, phd P H D, w/o without, c/o care of, n/a not applicable, and/or and or, ok okay,
    viz namely, cf compare, attn attention, acct account, asst assistant, mgr manager, qty quantity,
    tbsp tablespoon, tsp teaspoon, mph miles per hour, bldg building, pls please, rd road,
    sgt sergeant, capt captain, lt lieutenant, cpl corporal, cmdr commander, pvt private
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
_MEASURES = (
    "oz",
    "lb",
    "lbs",
    "ft",
    "in",
    "yd",
    "mi",
    "hr",
    "hrs",
    "min",
    "sec",
    "sq",
    "gal",
    "al",
)
_OPENING_WORDS = ("then", "however", "now", "yes", "so", "please", "here", "not", "many", "most")
_OPENING_WORDS += ("nobody", "everyone", "later", "next", "today", "yet", "don't", "thanks", "one")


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
    named = written.istitle() and (word in MONTHS or word in DAYS) and word != "may"
    if initials or named or word in TITLES or word in PLACES or (word in ALWAYS and word != "ok"):
        opener = following.lower().rstrip(",")
        return capital and (opener in CLASS_OF or opener in _OPENING_WORDS)
    return True
