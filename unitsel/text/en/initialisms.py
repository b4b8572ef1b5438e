"""Runs of letters that are said by name, as "FBI" is, and those that are said as words."""

import re

from unitsel.text.en import phones
from unitsel.text.en.function_words import CLASS_OF
from unitsel.text.en.rules import spell, word_set
from unitsel.text.en.spelling import INITIALISMS
from unitsel.text.lexicon import Lexicon

# In capitals. The dictionary would read them as words, or they could be pronounced.
_IN_CAPITALS = word_set(
    "US IT AM WHO ETA IRA ABS ADA AKA APR COO DOA DOE EST ERA IOU LED MIA MIT OPS POW RIP ROI SAT "
    "UPS"
)
# The dictionary lists some 1,800 runs of two or three letters, most of them rare names. In capitals
# among lower-case words, only these are words. Any other is likelier to be an initialism.
_SHORT_WORDS = word_set("""
    ace act add age ago ah aid aim air ale ant ape app apt arc arm art ash ask ass ate axe aye bad
    bag ban bar bat bay bbq bed bee beg ben bet bib bid big bin bio bit bob bog boo bot bow box boy
    bra bud bug bum bun bus buy bye cab cad cam cap car cat cod com con cop cot cow cry cub cue cup
    cut dad dam day den dew did die dig dim dip doc dog dom don dos dot dry dub dud due dug duh dye
    ear eat eco eel egg ego elf elk elm end err eve eye fab fad fan far fat fax fed fee few fig fin
    fir fit fix flu fly foe fog foo fox fry fun fur gag gap gas gay gel gem get gif gig gin git gnu
    go god got gui gum gun gut guy gym hah ham hat hay hem hen hey hi hid hip hit hog hop hot hub
    hud hue hug huh hum hut ice ill ink inn int ion jab jam jar jaw jet jig jim job joe jog joy jug
    keg key kid kin kit lab lad lag lan lap law lay leg let lib lid lie lip lit lob log lol lot low
    lug mac mad man map mat max meh men met mic mid min mix mob mod mom mop mow mud mug mum nab nag
    nah nap nat net new nil nip nod non not now nul nun nut oak oar oat odd off oh ohm oil old one
    ooh opt orb ore out owe owl own ox pac pad pal pam pan pat paw pay pea pee peg pen pep pet pew
    pic pie pig pin pit pod pop pot pre pro pub pun pup put rag ram ran rap rat raw ray red rib rid
    rig rim rio rob rod rom rot row rub rug rum run rut sad sag sam saw say sea see set sew sex shy
    sim sin sip sir sit six ski sky sly so sob son sow spa spy sty sub sue sum sun tab tag tan tap
    tar tax tea ted tee ten tie tim tin tip toe tom ton too top tow toy try tub tug two ugh up use
    van vat vet vow wag wan war wav wax way web wed wet wig win wit woe wok won woo wow yam yay yea
    yep yes yet yum yup zap zen zip zoo
""")
_VOWEL = "[aeiouy]"

_ONSET = (
    "(?:[bcfgkp][lr]|[dt][rw]|[bcdgkprstwz]h|[cpst]hr|s[cklmnpqtvw]|s[cpt]r|sch|spl|[gk][nw]|[pt]s|wr"
    "|scl|sph|[cp]hl|thw|[^aeiouy])?"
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
        return len(word) <= 3 and not (shouted or word in CLASS_OF or word in _SHORT_WORDS)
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


def is_library(unlisted: str) -> bool:
    """Whether a word is "lib" and the name of a library, and no kin of "liberty" or "library"."""
    start, name = unlisted[:3], unlisted[3:]
    if start not in ("lib", "Lib") or len(name) < 2 or not (name.isalpha() and name.islower()):
        return False
    if start == "Lib" and name[0] in "aeiou":  # It may be a name, as "Liban" is.
        return False
    return not name.startswith(("at", "el", "er", "idi", "rar", "rat", "ret", "ri", "ro", "y"))


def with_letters(unlisted: str, lexicon: Lexicon) -> str | None:
    """The words for a word that is run together with letters, as its consonants show."""
    word = unlisted.lower()
    if "'" in word or not re.search(_VOWEL, word):
        return None
    onset, *inner, coda = re.split(f"{_VOWEL}+", re.sub(r"(.)\1", r"\1", word))
    ending = f"[lrw]?(?:{_CODA}|nct|mpt|nst|n?sch|dt)s?"
    sayable = re.fullmatch(_ONSET, onset) and re.fullmatch(ending, coda)
    if sayable and all(re.fullmatch(ending + _ONSET, cluster) for cluster in inner):
        return None
    from unitsel.text.en.run_together import divided

    parts = divided(unlisted, lexicon)
    if parts or not unlisted.islower() or len(word) <= 5 or re.fullmatch(_ONSET, onset):
        return parts
    letters, rest = re.findall(f"(.*?)({_ONSET}{_VOWEL}.*)", word)[0]  # At least these are letters.
    return f"{spell(letters)} {rest}"


def _is_pronounceable(word: str) -> bool:
    """Whether a short run of letters is built as an English word is: "laser", but not "hdmi"."""
    onset = "(?:[bcfgp][lr]|[dt]r|[cstw]h|s[ckmnptlw]|[^aeiou])?"
    coda = "(?:[lnrs][cdkpt]|ck|ng|[cst]h|[^aeiouhjqw])?s?"
    return bool(re.fullmatch(f"(?:{onset}(?:[aeiou]|ai|ea|ee|oa|oo|ou)(?![aeiou]){coda})+", word))


def _is_unpronounceable(word: str) -> bool:
    """Whether a short run of letters starts or ends as no English word does: "dna", "espn"."""
    single = word[0] + re.sub(r"(.)\1+", r"\1", word[1:])
    return len(word) <= 5 and not re.fullmatch(f"{_ONSET}[aeiouy](?:.*[aeiouy])?{_CODA}", single)
