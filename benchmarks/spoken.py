"""Score a table of written cases, row by row: kind, language, text, and what is right.

What is right is the words; ``word=phones``; ``sentences: 2``; ``falls`` or ``rises``; or
``accented: word``, ``unaccented: word``, ``pause after: word`` or ``no break in: some words``.
Secondary stress is not compared, nor are the two reduced vowels of English told apart.
"""

import argparse
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import UnitselWarning
from unitsel.text.frontend import create_frontend
from unitsel.text.utterance import Boundary, Word

_frontend = cache(create_frontend)


class Result(NamedTuple):
    """One row, and what the front end made of it in the same notation."""

    kind: str
    language: str
    text: str
    right: str
    found: str

    @property
    def passed(self) -> bool:
        """Whether the two agree."""
        return _broad(self.found) == _broad(self.right)


def score(path: Path) -> Iterator[Result]:
    """Every row of a table."""
    for line in path.read_text("utf-8").splitlines():
        kind, language, text, right = line.split("\t")
        with warnings.catch_warnings(action="ignore", category=UnitselWarning):
            sentences = [sentence.words for sentence in _frontend(language).sentences(text)]
        yield Result(kind, language, text, right, _found(right, sentences))


def _found(right: str, sentences: Sequence[Sequence[Word]]) -> str:
    """The fact of the same kind as ``right`` that holds for some sentences."""
    words = [word for sentence in sentences for word in sentence]
    if right in ("falls", "rises"):
        return "rises" if words[-1].rising else "falls"
    fact, mark, subject = re.split("(: |=|$)", right, maxsplit=1)
    if fact == "sentences":
        return f"sentences: {len(sentences)}"
    run = _last_run(words, fact if mark == "=" else subject) if mark else []
    if not run:
        return " ".join(word.text for word in words)
    if mark == "=":
        return f"{fact}={_phones(run[0])}"
    if fact == "no break in":
        holds = not any(word.boundary for word in run[:-1])
    elif fact == "pause after":
        holds = run[-1].boundary >= Boundary.COMMA
    else:
        holds = run[0].accented == {"accented": True, "unaccented": False}[fact]
    return right if holds else f"not so: {right}"


def _last_run(words: list[Word], text: str) -> list[Word]:
    wanted = text.split()
    runs = (words[at : at + len(wanted)] for at in reversed(range(len(words))))
    return next((run for run in runs if [word.text for word in run] == wanted), [])


def _phones(word: Word) -> str:
    """With 1 on the primary stress, or on every stress in a language that marks no primary."""
    syllables = word.pronunciations[0]
    has_primary = any(syllable.primary for syllable in syllables)
    marked = []
    for syllable in syllables:
        stressed = syllable.primary if has_primary else syllable.stress > 0
        marked += [p + "1" * (stressed and p == syllable.nucleus) for p in syllable.phones]
    return " ".join(marked)


def _broad(fact: str) -> str:
    return re.sub(r"\bih\b", "ax", fact.replace("2", "")) if "=" in fact else fact


def main() -> None:
    """Print each row that fails, and then the count for each language."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path, nargs="?", default=Path("../shared/cases/spoken.tsv"))
    table = parser.parse_args().table
    if not table.exists():
        print(f"skipped: there is no {table}")
        return
    results = list(score(table))
    for result in results:
        if not result.passed:
            print(*result, sep="\t")
    passed = Counter(result.language for result in results if result.passed)
    for language, count in Counter(result.language for result in results).items():
        print(f"{language:6} {passed[language]} of {count}")
    print(f"all    {passed.total()} of {len(results)}")


if __name__ == "__main__":
    main()
