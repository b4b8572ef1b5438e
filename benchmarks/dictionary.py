"""List the common English words that we say unlike espeak-ng, misaki and their own stems.

The second opinions are tools, and none of their data is shipped. With espeak-ng installed:

    pip install --no-deps --target tools misaki wordfreq msgpack
    PYTHONPATH=tools python benchmarks/dictionary.py tools

Each line has a word, where our reading comes from, ours and the others. Many are variants or
the others' mistakes, so judge each before you add it to corrections.txt or additions.txt.
"""

import argparse
import gzip
import json
import re
import subprocess
from pathlib import Path

import msgpack

from unitsel.text.en import dictionary, phones
from unitsel.text.en.guessing import derive
from unitsel.text.en.narrow_ipa import broadened
from unitsel.text.frontend import create_frontend
from unitsel.text.lexicon import Lexicon
from unitsel.text.utterance import Pronunciation

_MISAKI = str.maketrans({"A": "eɪ", "I": "aɪ", "O": "oʊ", "W": "aʊ", "Y": "ɔɪ"})
# Differences between speakers or between conventions, each with what it is taken for.
_ALIKE = {
    r"\bao\b": "aa",
    r"\bao1": "aa1",
    r"\ber(1?)( r)?": r"ax\1 r",
    r"\bng(?= [kg])": "n",
    r"\bae1 r": "eh1 r",
    r"\biy1 r": "ih1 r",
    r"\buw1 r": "uh1 r",
    r"(?<=[tdnl]) y(?= u[wh])": "",
    r"\b(aa|ae|ah|eh|ih|iy|ow|uh|uw)\b": "ax",
    r" ax(?= [lrn] (?:a[aehowxy]|e[hy]|i[hy]|o[wy]|u[hw]))": "",
    r"\bn t s\b": "n s",
    r"\bn ch\b": "n sh",
    r"1 ax (?=[lr])": "1 ",
    r"\b(\w+) \1\b": r"\1",
}


def commonest(tools: Path, count: int) -> list[str]:
    """Words of three or more plain letters, the most frequent first."""
    with gzip.open(tools / "wordfreq/data/large_en.msgpack.gz") as file:
        _, *bands = msgpack.load(file)
    words = [word for band in bands for word in band if re.fullmatch("[a-z]+", word)]
    return [word for word in words[:count] if len(word) > 2]


def by_misaki(tools: Path) -> dict[str, str]:
    """IPA by word in lower case. A common word hides a name, and a gold entry a silver one."""
    found: dict[str, str] = {}
    for name in ("us_gold.json", "us_silver.json"):
        entries = json.loads((tools / "misaki/data" / name).read_text("utf-8"))
        for word in sorted(entries, reverse=True):
            ipa = entries[word] if isinstance(entries[word], str) else entries[word]["DEFAULT"]
            found.setdefault(word.lower(), ipa.translate(_MISAKI))
    return found


def by_espeak(words: list[str]) -> list[str]:
    """Each word's IPA."""
    text = "".join(f"{word}.\n\n" for word in words)
    command = ["espeak-ng", "-q", "--ipa", "-v", "en-us"]
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    return [line.replace("ɐ", "ə").replace("oːɹ", "ɔɹ") for line in output.splitlines() if line]


def notation(pronunciation: Pronunciation) -> str:
    """Phones with the primary stress only."""
    return phones.notation(pronunciation).replace("2", "")


def coarse(reading: str) -> str:
    """What is left of a reading when the differences that no listener minds are taken out."""
    for pattern, replacement in _ALIKE.items():
        reading = re.sub(pattern, replacement, reading)
    return reading


def by_stem(word: str) -> str | None:
    """The reading of a regular inflection, if it were built from its listed stem."""
    others = Lexicon(lambda stem: dictionary.lookup(stem) if stem != word else ())
    regular = word.endswith(("s", "ed", "ing")) and len(word) > 5
    return derive(word, others, 1) if regular else None


def main() -> None:
    """Print the disagreements, with a star where two of the others agree."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tools", type=Path, help="the folder that holds misaki and wordfreq")
    parser.add_argument("--words", type=int, default=20_000, help="how many of the commonest")
    options = parser.parse_args()

    english, misaki = create_frontend(), by_misaki(options.tools)
    words = commonest(options.tools, options.words)
    for word, espeak in zip(words, by_espeak(words), strict=True):
        said, entries = english.transcript(word), dictionary.lookup(word)
        if len(said) > 1 or said[0].text != word or len({entry.role for entry in entries}) > 1:
            continue  # An initialism, an abbreviation or a homograph.
        ours = notation(said[0].pronunciations[0])
        written = [f"/{broadened(ipa)}/" for ipa in (espeak, misaki.get(word)) if ipa]
        others = [notation(phones.parse(each)) for each in (*written, by_stem(word)) if each]
        opinions = [coarse(other) for other in others]
        if opinions.count(coarse(ours)) < len(opinions) / 2:
            source = "listed" if entries else "guessed" if said[0].guessed else "derived"
            agreed = "*" * (any(opinions.count(each) > 1 for each in opinions))
            print(word, source + agreed, ours, *others, sep="\t")


if __name__ == "__main__":
    main()
