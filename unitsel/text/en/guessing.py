"""Pronouncing a word that is not listed: from listed parts, or else from its letters."""

from functools import cache
from pathlib import Path

from unitsel.text.en.phones import CLASSES, VOWELS, notation, parse
from unitsel.text.en.rules import table
from unitsel.text.g2p.model import Rules
from unitsel.text.lexicon import Lexicon

RULES_FILE = Path(__file__).with_name("letter_to_sound.bin")

# Endings that leave the stem's sound alone. Those with no phones agree with the stem's last.
_SUFFIXES = dict.fromkeys(("'s", "s", "es", "ed", "'d"), "") | table("""
    'll ax l, 've ax v, 're er, n't ax n t, in' ih n, ing ih ng, er er, est ax s t, ly l iy,
    ness n ax s, less l ax s, ful f ax l, ment m ax n t, able ax b ax l, ish ih sh, ist ih s t,
    ship sh ih2 p, hood hh uh2 d, like l ay2 k, eth ih th, ably ax b l iy, wise w ay2 z
""")
# One with a primary stress takes it from the stem, unless the stem has a learned ending.
_PREFIXES = table("""
    un ah2 n, re r iy2, non n aa2 n, pre p r iy2, mis m ih2 s, dis d ih s, anti ae2 n t iy,
    multi m ah2 l t iy, semi s eh2 m iy, micro m ay1 k r ow, mega m eh1 g ax, giga g ih1 g ax,
    kilo k ih1 l ax, milli m ih1 l ax, nano n ae1 n ow, bio b ay2 ow, inter ih2 n t er, sub s ah2 b,
    trans t r ae2 n z, north n ao2 r th, south s aw2 th, meta m eh1 t ax, lib l ih1 b, fore f ao2 r,
    auto ao1 t ow, photo f ow1 t ow, robo r ow1 b ow, super s uw1 p er, contra k aa2 n t r ax,
    extra eh2 k s t r ax, hydro hh ay2 d r ow, hyper hh ay2 p er, neuro n uh2 r ow,
    ultra ah2 l t r ax
""")
_LEARNED = ("ic", "al", "ine", "ion", "ity", "ive", "logy", "ous")
_REDUCED_TAILS = ("man", "men", "son", "ton")  # These have not the vowels of the words alone.
_OF_VERBS = ("ed", "ing", "er", "able", "ably", "eth", "in'")
_LEAST_EVIDENCE = 3  # With less, the letter-to-sound model is right more often than the parts.
_SIBILANTS = ("s", "x", "z", "ch", "sh")
_AMERICAN = table("our or, ise ize, isi izi, isa iza, tre ter, ence ense, yse yze, aem em")


def derive(word: str, lexicon: Lexicon, depth: int = 2) -> str | None:
    """Phones for a listed word under at most ``depth`` affixes, or for a compound of two."""
    if phones := listed(word, lexicon):
        return phones
    for reach in range(depth):  # The analysis with the fewest affixes is the likeliest.
        if phones := _suffixed(word, lexicon, reach) or _prefixed(word, lexicon, reach):
            return phones
        if not reach and (phones := _respelled(word, lexicon) or compound(word, lexicon)):
            return phones
    return None


def listed(word: str, lexicon: Lexicon, role: str = "") -> str | None:
    """A word's phones in the stored notation, whatever a user wrote; in a role, if it has that."""
    entries = lexicon[word]
    if not entries:
        return None
    phones = next((entry for entry in entries if role and entry.role == role), entries[0]).phones
    return notation(parse(phones)) if lexicon.is_users(word) else phones


def has_users_stem(word: str, lexicon: Lexicon) -> bool:
    """Whether a word in lower case is an entry of a user's lexicon with one ending."""
    return any(lexicon.is_users(stem) for suffix in _SUFFIXES for stem in _stems(word, suffix))


def commonness(word: str, lexicon: Lexicon) -> int:
    """How sure it is that a word in lower case is an ordinary one, as most entries are names.

    It is 2 for a form of a verb or an adjective, 1 for a form of a noun, and otherwise 0. The
    evidence is which other forms are listed.
    """
    if lexicon.is_users(word):
        return 2
    stems = (stem for suffix in ("s", "es", "ed", "ing", "er") for stem in _stems(word, suffix))
    return max(_inflects(form, lexicon) for form in (word, *stems))


def compound(word: str, lexicon: Lexicon) -> str | None:
    """Two ordinary words, of which the second starts a syllable. Others match by chance."""
    best, phones = 0, None
    for cut in range(3, len(word) - 2):
        head, tail = word[:cut], word[cut:]
        particle = tail in ("only", "out", "off", "over")
        starts_syllable = tail[0] not in "aeiouy" or particle
        if not (starts_syllable and lexicon[head] and lexicon[tail]) or tail in _REDUCED_TAILS:
            continue
        short = min(len(head), len(tail)) == 3
        evidence = commonness(head, lexicon) + max(commonness(tail, lexicon), 2 * particle) - short
        if evidence >= _LEAST_EVIDENCE and evidence > best:
            best, phones = evidence, _joined(listed(head, lexicon), listed(tail, lexicon))
    return phones


def inflect(phones: str, ending: str) -> str:
    """Add the sound of -s or -ed that agrees with the last phone."""
    last = phones.split()[-1]
    if ending.endswith("s"):
        alike, voiceless, voiced = last in CLASSES["sibilant"], "s", "z"
    else:
        alike, voiceless, voiced = last in ("t", "d"), "t", "d"
    if alike:
        return f"{phones} ih {voiced}"
    return f"{phones} {voiceless if last in CLASSES['voiceless'] else voiced}"


def letter_to_sound(word: str) -> str:
    """Phones by the letter-to-sound model, with a stressed vowel. Empty if it finds no vowel."""
    phones = _rules().guess(word)
    phones = [phone for i, phone in enumerate(phones) if phones[i - 1 : i] != [phone]]
    vowels = [i for i, phone in enumerate(phones) if phone.rstrip("12") in VOWELS]
    if vowels and not any(phones[i][-1] in "12" for i in vowels):
        place = vowels[max(0, len(vowels) - 2)]
        phones[place] = phones[place].replace("ax", "ah") + "1"
    return " ".join(phones) if vowels else ""


@cache
def _rules() -> Rules:
    return Rules(RULES_FILE.read_bytes())


def _inflects(word: str, lexicon: Lexicon) -> int:
    if not lexicon[word]:
        return 0
    stems = (word.removesuffix("e"), word + word[-1])
    plural = bool(lexicon[word + ("es" if word.endswith(_SIBILANTS) else "s")])
    verb = any(lexicon[stem + "ing"] and (plural or lexicon[stem + "ed"]) for stem in stems)
    return 2 if verb or (lexicon[word + "ly"] and lexicon[word + "ness"]) else int(plural)


def _joined(head: str | None, tail: str | None) -> str:
    """Two parts, of which the first keeps its primary stress if it has one."""
    assert head and tail
    return f"{head} {tail.replace('1', '2') if '1' in head else tail}"


def _suffixed(word: str, lexicon: Lexicon, depth: int) -> str | None:
    for suffix, sound in _SUFFIXES.items():
        stems = _stems(word, suffix)
        if sum(bool(lexicon[stem]) for stem in stems) > 1:  # "Sponge", and not the name "Spong".
            stems.sort(key=lambda stem: -_inflects(stem, lexicon))
        for stem in stems:
            role = "VB" if suffix in _OF_VERBS else ""
            if phones := listed(stem, lexicon, role) or derive(stem, lexicon, depth):
                if suffix == "ly":
                    phones = phones.removesuffix(" ax l" if stem.endswith("ical") else " l")
                return f"{phones} {sound}" if sound else inflect(phones, suffix)
    return None


def _stems(word: str, suffix: str) -> list[str]:
    """How the stem may be spelt, likeliest first: hoping, hopping, happiness."""
    stem = word.removesuffix(suffix)
    if stem == word or len(stem) < (1 if "'" in suffix else 3):
        return []
    if suffix == "s":
        return [] if stem.endswith("s") else [stem]
    if stem.endswith("i") and "'" not in suffix:
        return [stem[:-1] + "y", stem]
    if suffix == "es":
        return [stem] if stem.endswith((*_SIBILANTS, "o")) else []
    if suffix[0] not in "aei":
        return [stem]
    if stem[-1] == suffix[0] == "e":
        return [stem + "e"]
    if stem[-1] == stem[-2:-1]:
        return [stem, stem[:-1]] if stem[-1] in "sfz" else [stem[:-1], stem]
    return [stem + "e", stem] if stem[-2:-1] in "aeiouy" else [stem, stem + "e"]


def _prefixed(word: str, lexicon: Lexicon, depth: int) -> str | None:
    for prefix, sound in _PREFIXES.items():
        stem = word.removeprefix(prefix)
        if stem != word and len(stem) >= 4 and (phones := derive(stem, lexicon, depth)):
            return _joined(sound.replace("1", "2") if stem.endswith(_LEARNED) else sound, phones)
    return None


def _respelled(word: str, lexicon: Lexicon) -> str | None:
    for british, american in _AMERICAN.items():
        if british in word[2:] and (
            phones := listed(american.join(word.rsplit(british, 1)), lexicon)
        ):
            return phones
    return None
