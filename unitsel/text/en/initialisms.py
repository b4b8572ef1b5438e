"""Runs of letters that are said by name, as "FBI" is, and those that are said as words."""

import re

from unitsel.text.en import phones
from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.rules import word_set
from unitsel.text.en.spelling import INITIALISMS
from unitsel.text.lexicon import Lexicon

# In capitals. The dictionary would read them as words, or they could be pronounced.
_IN_CAPITALS = word_set(
    "US IT AM WHO ETA IRA ABS ADA AKA APR COO DOA DOE EST ERA IOU LED MIA MIT OPS POW RIP ROI SAT "
    "UPS"
)
_SHORT_WORDS = ("GO", "OH", "SO", "UP", "HI", "AH", "HA", "OX")
_VOWEL = "[aeiouy]"

_ONSET = (
    "(?:[bcfgkp][lr]|[dt][rw]|[bcdgkprstwz]h|[cpst]hr|s[cklmnpqtvw]|s[cpt]r|sch|spl|[gk][nw]|[pt]s|wr"
    "|[^aeiouy])?"
)
_CODA = "(?:[lrw]?[^aeiouy]|m[bnpf]|n[cdgjktx]|[cfpsx]t|s[ckmp]|ck|gn|[lnrt]?[cgkpst]h|ght)?[sz]?"


def is_known(capitals: str, lexicon: Lexicon) -> bool:
    """Whether capitals are known to be said as letters, at least among lower-case words."""
    entries = lexicon[capitals]
    if entries and capitals.isalpha() and capitals.isascii():
        listed = entries[0].phones.replace("2", "").replace("1", "")
        if listed == phones.letter_names(capitals.lower()).replace("1", ""):
            return True
    return capitals in _IN_CAPITALS or capitals.lower() in INITIALISMS


def in_capitals(capitals: str, lexicon: Lexicon, shouted: bool) -> bool:
    """Whether capitals are an initialism. ``shouted``: the words around are in capitals."""
    word = capitals.lower()
    if "'" in word:
        return False
    if lexicon[word]:
        if is_known(capitals, lexicon):
            return not (shouted and (word in CLASS_OF or word in ("sat", "era", "rip", "led")))
        common = word in CLASS_OF or capitals in _SHORT_WORDS
        return len(word) <= 2 and not (shouted or common)
    if capitals in _IN_CAPITALS:
        return True
    if len(word) > 5 or (shouted and len(word) > 3):
        return not re.search(_VOWEL, word)
    return len(word) < 4 or not _is_pronounceable(word)


def in_lower_case(unlisted: str, lexicon: Lexicon) -> bool:
    """Whether a word with at most one capital, which the dictionary lacks, is an initialism."""
    if not re.search(_VOWEL, unlisted.lower()):
        return True
    plural = len(unlisted) > 3 and unlisted.endswith("s") and lexicon[unlisted[:-1]]
    if plural or "'" in unlisted or not unlisted.islower():
        return False
    return len(unlisted) <= 2 or _is_unpronounceable(unlisted)


def _is_pronounceable(word: str) -> bool:
    """Whether a short run of letters is built as an English word is: "laser", but not "hdmi"."""
    onset = "(?:[bcfgp][lr]|[dt]r|[cstw]h|s[ckmnptlw]|[^aeiou])?"
    coda = "(?:[lnrs][cdkpt]|ck|ng|[cst]h|[^aeiouhjqw])?s?"
    return bool(re.fullmatch(f"(?:{onset}(?:[aeiou]|ai|ea|ee|oa|oo|ou)(?![aeiou]){coda})+", word))


def _is_unpronounceable(word: str) -> bool:
    """Whether a short run of letters starts or ends as no English word does: "dna", "espn"."""
    single = re.sub(r"(.)\1+", r"\1", word)
    return len(word) <= 5 and not re.fullmatch(f"{_ONSET}[aeiouy](?:.*[aeiouy])?{_CODA}", single)
