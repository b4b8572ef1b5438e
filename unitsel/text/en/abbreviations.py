"""What abbreviations stand for."""

import re

from unitsel.text.en import calendar
from unitsel.text.en.calendar import DAYS, MONTHS
from unitsel.text.en.function_words import ARTICLES, CLASS_OF
from unitsel.text.en.rules import (
    Match,
    spell,
    table,
    text_after,
    text_before,
    word_before,
    word_set,
)

# Expanded wherever they stand, with or without a full stop.
ALWAYS = table("""
    mr mister, mrs missus, messrs messieurs, mme madame, mlle mademoiselle, jr junior, sr senior,
    vs versus, etc et cetera, e.g for example, i.e that is, approx approximately, dept department,
    govt government, inc incorporated, ltd limited, corp corporation, bros brothers, blvd boulevard,
    hwy highway, pkwy parkway, misc miscellaneous, esq esquire,
    assn association, intl international,
    ph.d P H D, phd P H D, w/o without, i/o I O, c/o care of, n/a not applicable, and/or and or,
    ok okay,
    viz namely, cf compare, attn attention, acct account, asst assistant, mgr manager, qty quantity,
    tbsp tablespoon, tsp teaspoon, mph miles per hour, bldg building, pls please, rd road,
    sgt sergeant, capt captain, lt lieutenant, cpl corporal, cmdr commander, pvt private,
    wwi world war one, wwii world war two, b.sc B S C, m.sc M S C, aka A K A, w/ with,
    phds P H D's, avg average, km/h kilometers per hour, tba T B A, appt appointment,
    appts appointments, yoy year over year, qoq quarter over quarter, ytd year to date,
    b/c because, msg message, msgs messages, amt amount, pmt payment, txn transaction, mtg meeting,
    tmrw tomorrow, ppl people, incl including, excl excluding, hrs hours, mins minutes,
    secs seconds, wks weeks, yrs years, pkg package, precip precipitation, utd united,
    y/y year over year, q/q quarter over quarter, ctrl control, cmd command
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
    ver version, est established, para paragraph, ref reference, rte route, max maximum,
    min minimum, exp expires, cor corinthians, rom romans, prov proverbs
""")
# After "per".
_UNITS = table("""
    lb pound, oz ounce, kg kilogram, km kilometer, mi mile, gal gallon, sec second, min minute,
    hr hour, wk week, mo month, yr year, kwh kilowatt hour, gb gigabyte
""")
# After a town, or wherever the sentence goes on after the stop.
STATES = table("""
    ala alabama, ariz arizona, ark arkansas, calif california, colo colorado, conn connecticut,
    fla florida, ga georgia, ill illinois, ind indiana, kan kansas, ky kentucky, md maryland,
    mass massachusetts, mich michigan, minn minnesota, mont montana, neb nebraska, nev nevada,
    okla oklahoma, ore oregon, penn pennsylvania, tenn tennessee, tex texas, va virginia,
    vt vermont, wash washington, wis wisconsin, wyo wyoming
""")

_NOT_ONLY_STATES = word_set("ark ill mass ore penn tex wash")
_IN_TOWN = r"\b(?:in|of|from|to|near) (?:[A-Z][\w.]+ ){0,2}[A-Z]\w+, $"
_SAYING = word_set("say says said saying answer answered replied voted vote votes")


def expand(found: Match) -> tuple[str, int] | None:
    """The words for an abbreviation that starts with a matched word, and where it ends."""
    after = text_after(found)
    named = found[0].lower() in calendar.NAMES and found[0][0].isupper()
    if named and (span := calendar.say_span(found)):
        return span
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
    in_path = after[:1] == "/" or text_before(found)[-2:-1] in ("", *" '\"(")
    if word == "etc" and text_before(found).endswith("/") and in_path:
        return "E T C"
    if before == "per" and word in _UNITS:
        return _UNITS[word]
    if word in ALWAYS:
        return (
            None
            if written in ("SR", "LT", "RD", "CF", "MSG", "AMT", "PMT", "MTG", "PPL") and not stop
            else ALWAYS[word]
        )
    if word in LABELS and following[:1].isdigit() and not (written.isupper() and len(word) == 1):
        bare = word in ("pp", "vol", "exp") or (written == "v" and after[0].isdigit())
        return LABELS[word] if bare or (stop and is_label(before, written)) else None
    if written in ("b", "d") and stop and re.match(" [12][0-9]{3}", after):
        return "born" if written == "b" else "died"
    if written == "MoM":
        return "month over month"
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
        return calendar.say_short(found, following, stop)
    if word in STATES and stop and written.istitle():
        town = before.istitle() and before.endswith(",")
        if word in _NOT_ONLY_STATES:
            town = bool(re.search(_IN_TOWN, text_before(found)))
        if town or following[:1].islower() or following[:1] == ",":
            return STATES[word]
    return _title_or_place(found, following, stop)


def is_label(before: str, written: str) -> bool:
    """Whether one of ``LABELS``, with a stop and a number after it, is not a word or a name."""
    previous = before.lower()
    if not previous[-1:].isalpha():
        return True
    if written == "no":
        return previous not in _SAYING
    if written == "art":
        return previous in ("see", "also", "under", "per") or CLASS_OF.get(previous) in ("in", "cc")
    if written == "Max":
        return previous in ARTICLES
    return not (written in ("sec", "fig", "chap", "ref") and previous in ("one", *ARTICLES))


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
