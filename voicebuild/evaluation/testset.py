"""Reading a test set, and finding which of its sentences a voice was trained on."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from unitsel.errors import InputError, UnitselWarning
from unitsel.formats.transcripts import output_path, read_prompts
from voicebuild.corpus.reading import read_corpus
from voicebuild.evaluation.words import plain_words

MOST_SENTENCES = 5000
MOST_CHARACTERS = 2000
_LEAST_QUOTED_WORDS = 5


@dataclass(frozen=True, slots=True)
class Item:
    """A test sentence, and its natural recording if there is one."""

    name: str
    text: str
    audio: Path | None = None


def read_test_set(path: Path) -> list[Item]:
    """Read a list of sentences, or a corpus's folder. Every id is fit to name a file."""
    if path.is_dir():
        corpus = read_corpus(path)
        items = [Item(r.name, r.text, r.audio) for r in corpus.recordings]
        faults = [f"{path}: {rejection.name}: {rejection.reason}" for rejection in corpus.rejected]
        places = [str(path)] * len(items)
    else:
        prompts, bad = read_prompts(path)
        items = [Item(prompt.name, prompt.text) for prompt in prompts]
        faults = [f"{path}, line {line.line}: {line.reason}" for line in bad]
        places = [f"{path}, line {prompt.line}" for prompt in prompts]
    if not items:
        raise InputError(faults[0] if faults else f"{path}: no sentences; write one on each line")
    if len(items) > MOST_SENTENCES:
        raise InputError(f"{path}: over {MOST_SENTENCES} sentences; evaluate a part of them")
    for item, place in zip(items, places, strict=True):
        _check(item, place)
    for fault in faults:
        warnings.warn(f"{fault}; left out", UnitselWarning, stacklevel=2)
    return items


def trained_on(items: Sequence[Item], transcripts: Iterable[str]) -> set[str]:
    """The ids of sentences that are a whole transcript or, from five words up, a part of one."""
    corpus = "".join(f"| {' '.join(plain_words(text))} |" for text in transcripts)
    found = set()
    for item in items:
        words = plain_words(item.text)
        edge = "|" * (len(words) < _LEAST_QUOTED_WORDS)
        if f"{edge} {' '.join(words)} {edge}" in corpus:
            found.add(item.name)
    return found


def _check(item: Item, place: str) -> None:
    try:
        output_path("", item.name, ".wav")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if len(item.text) > MOST_CHARACTERS:
        raise InputError(f"{place}: {item.name} is over {MOST_CHARACTERS} characters; split it")
