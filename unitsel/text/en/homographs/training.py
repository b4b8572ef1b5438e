"""Rebuild weights.tsv: ``python -m unitsel.text.en.homographs.training FOLDER``.

The folder has ``train.tsv`` and ``wordids.tsv`` of the Wikipedia Homograph Data. A tenth of its
sentences is set aside, and examples.txt adds the commands and headlines that it lacks.
"""

import csv
import re
import sys
import warnings
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array

from unitsel.arrays import Floats
from unitsel.errors import InputError, UnitselWarning
from unitsel.text.draft import Draft
from unitsel.text.en import create, dictionary, phones
from unitsel.text.en.homographs.features import features
from unitsel.text.en.homographs.model import WEIGHTS_FILE, owners
from unitsel.text.frontend import Frontend, create_frontend
from unitsel.text.language import Language
from unitsel.text.layout import plain_tokens
from unitsel.text.lexicon import Entry
from unitsel.text.phrasing import add_boundaries
from unitsel.text.tokens import MOST_SENTENCE_TOKENS, written_sentences

EXAMPLES_FILE = Path(__file__).with_name("examples.txt")

_CREDIT = """\
# Written by training.py. A word has its readings, and an owner has its features and their weights.
# Learnt from examples.txt and the Wikipedia Homograph Data (Apache-2.0) of Kyle Gorman,
# Gleb Mazovetskiy and Vitaly Nikolaev, which their annotators labelled.
"""
_OWN_VARIANCE, _SHARED_VARIANCE = 2.0, 0.4  # Of the Gaussian priors on the weights.
_LEAST_WEIGHT = 0.1
_EVERYDAY_WEIGHT = 4.0  # How many of Wikipedia's sentences one of examples.txt counts for.

Key = tuple[str, str]
"""An owner of weights, and a feature."""


class Example(NamedTuple):
    """A sentence, and the right entry for a word that it has already had ``earlier`` times."""

    sentence: str
    entry: Entry
    earlier: int
    weight: float = 1.0


def main(folder: Path) -> None:
    """Train, write the weights, and print the accuracy on the sentences that were set aside."""
    examples = list(wikipedia_examples(folder))
    training = [example for example in examples if not is_set_aside(example)]
    training += everyday_examples()
    _write(train(training), {example.entry.word for example in training})
    testing = list(filter(is_set_aside, examples))
    english = create_frontend()
    right = sum(is_read_rightly(example, english) for example in testing)
    print(f"{right} of {len(testing)} sentences set aside are right: {right / len(testing):.3f}")


def is_set_aside(example: Example) -> bool:
    """Whether a sentence is in the tenth that is never trained on."""
    return zlib.crc32(example.sentence.encode()) % 10 == 0


def is_read_rightly(example: Example, english: Frontend) -> bool:
    """Whether a front end gives the word the phones and the stress of its entry."""
    with warnings.catch_warnings(action="ignore", category=UnitselWarning):
        words = [word for each in english.sentences(example.sentence) for word in each.words]
    same = [word for word in words if word.text.removesuffix("'s") == example.entry.word]
    if example.earlier >= len(same):
        return False
    word, wanted = same[example.earlier], example.entry.phones
    if word.text.endswith("'s"):
        from unitsel.text.en.guessing import inflect

        wanted = inflect(wanted, "s")
    return word.pronunciations[0] == phones.parse(wanted)


def wikipedia_examples(folder: Path) -> Iterator[Example]:
    """Every sentence of the data, whose offsets count bytes."""
    entry_of = _entries_by_label(folder / "wordids.tsv")
    for row in _rows(folder / "train.tsv"):
        before = row["sentence"].encode()[: int(row["start"])].decode()
        yield Example(row["sentence"], entry_of[row["wordid"]], _count(row["homograph"], before))


def everyday_examples(path: Path = EXAMPLES_FILE) -> Iterator[Example]:
    """The labelled words of sentences such as "Resume/VB playback.", of which a line has many."""
    lines = [line for line in path.read_text("utf-8").splitlines() if line[:1] not in ("", "#")]
    for labelled in (sentence for line in lines for sentence in line.split(" | ")):
        sentence = re.sub(r"/\w+", "", labelled)
        for found in re.finditer(r"(\w+)/(\w+)", labelled):
            word, role = found[1].lower(), found[2]
            entries = [entry for entry in dictionary.lookup(word) if entry.role == role]
            if not entries:
                raise InputError(f"{path}: the dictionary has no {found[0]}")
            earlier = _count(word, re.sub(r"/\w+", "", labelled[: found.start()]))
            yield Example(sentence, entries[0], earlier, _EVERYDAY_WEIGHT)


def train(examples: Sequence[Example]) -> dict[Key, float]:
    """Fit all the weights, drop the small ones, and fit the rest again."""
    english = create(None)
    columns: dict[Key, int] = {}
    rows: list[list[int]] = []  # The columns of each reading of each example.
    starts, right, counts = [], [], []
    for example in examples:
        entries = dictionary.lookup(example.entry.word)
        if present := sorted(_features(example, entries, english)):
            starts.append(len(rows))
            right.append(len(rows) + entries.index(example.entry))
            counts.append(example.weight)
            for entry in entries:
                keys = [(owner, name) for owner in owners(entry, entries) for name in present]
                rows.append([columns.setdefault(key, len(columns)) for key in keys])
    offsets = np.cumsum([0, *map(len, rows)])
    design = csr_array((np.ones(offsets[-1]), [c for row in rows for c in row], offsets))
    shared = np.array([owner.startswith("/") for owner, _ in columns])
    variances = np.where(shared, _SHARED_VARIANCE, _OWN_VARIANCE)
    kept = np.abs(_fit(design, starts, right, counts, variances)) >= _LEAST_WEIGHT
    weights = _fit(design[:, kept], starts, right, counts, variances[kept])
    kept_keys = [key for key, column in columns.items() if kept[column]]
    return dict(zip(kept_keys, weights.tolist(), strict=True))


def _fit(
    design: csr_array, starts: list[int], right: list[int], counts: list[float], variances: Floats
) -> Floats:
    """Multinomial logistic regression under Gaussian priors.

    Args:
        design: (readings, keys), with a one for each key that holds for a reading.
        starts, right, counts: For each example, its first row, its right row and its weight.
        variances: (keys,) of the priors.
    """
    sizes = np.diff([*starts, design.shape[0]])

    def loss_and_gradient(weights: Floats) -> tuple[float, Floats]:
        scores = design @ weights
        log_totals = np.logaddexp.reduceat(scores, starts)
        errors = np.exp(scores - np.repeat(log_totals, sizes))
        errors[right] -= 1
        loss = np.dot(counts, log_totals - scores[right]) + (weights**2 / variances).sum() / 2
        return loss, design.T @ (errors * np.repeat(counts, sizes)) + weights / variances

    return minimize(loss_and_gradient, np.zeros(len(variances)), jac=True, method="L-BFGS-B").x


def _features(example: Example, entries: Sequence[Entry], english: Language) -> set[str]:
    """The features of an example; none if the normaliser makes something else of its word."""
    places = []
    tokens = plain_tokens([example.sentence], english)
    for sentence in written_sentences(tokens, english, MOST_SENTENCE_TOKENS):
        items = Draft(sentence, english).items
        add_boundaries(items, english)
        words = [item.text.lower().removesuffix("'s") for item in items]
        places += [(items, at) for at, word in enumerate(words) if word == example.entry.word]
    return features(entries, *places[example.earlier]) if example.earlier < len(places) else set()


def _entries_by_label(path: Path) -> dict[str, Entry]:
    """Pair each word's labels with its entries, so that their phones are as alike as can be."""
    labels: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for row in _rows(path):
        ipa = re.sub("[0-9]", "", row["pronunciation"])
        labels[row["homograph"]][row["wordid"]] = _symbols(phones.from_ipa(ipa))
    entry_of: dict[str, Entry] = {}
    for word, written in labels.items():
        pairings = list(permutations(dictionary.lookup(word), len(written)))
        if not pairings:
            raise InputError(f"{path}: the dictionary has too few readings of {word!r}")
        likeness = [sum(map(_likeness, written.values(), pairing)) for pairing in pairings]
        entry_of.update(zip(written, pairings[np.argmax(likeness)], strict=True))
    return entry_of


def _likeness(symbols: list[str], entry: Entry) -> float:
    return SequenceMatcher(None, symbols, _symbols(entry.phones)).ratio()


def _symbols(pronunciation: str) -> list[str]:
    """Phones and marks of primary stress, with one symbol for the reduced vowels."""
    return re.findall("[a-z]+|1", re.sub(r"ih\b", "ax", pronunciation))


def _write(weights: dict[Key, float], words: set[str]) -> None:
    fields = defaultdict(list)
    for word in words:
        fields[word] = [f"{entry.role}:{entry.phones}" for entry in dictionary.lookup(word)]
    for (owner, feature), weight in sorted(weights.items()):
        fields[owner].append(f"{feature} {weight:.2f}")
    lines = ("\t".join([name, *fields[name]]) + "\n" for name in sorted(fields))
    WEIGHTS_FILE.write_text(_CREDIT + "".join(lines), "utf-8")


def _count(word: str, text: str) -> int:
    return len(re.findall(rf"\b{word}\b", text.lower()))


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
