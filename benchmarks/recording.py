"""How well `voicebuild record` judges takes, and what its script covers.

    python -m benchmarks.recording takes CORPUS --count 200
    python -m benchmarks.recording script cmu_us_slt_arctic/

``takes`` goes through a corpus in a random order, as if it were being recorded, so the checker
starts from nothing. Each recording is checked as it is, and then spoilt in each of five ways.
``script`` compares the first ten minutes of our script with those of a corpus.
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from unitsel.arrays import Floats
from unitsel.text.frontend import create_frontend
from unitsel.text.utterance import Word
from voicebuild.corpus.audio import decode
from voicebuild.corpus.coverage import diphones
from voicebuild.corpus.reading import read_corpus
from voicebuild.corpus.scripts import read_script
from voicebuild.prior.file import read_prior, shipped_prior
from voicebuild.recording.faults import Checker
from voicebuild.recording.script import shipped_script
from voicebuild.recording.sound import find_take, frame_levels

Words = Sequence[Word]
LONGEST_SECONDS = 8  # Our longest prompt takes about four.


def phones(words: Words) -> int:
    return sum(len(word.phones) for word in words)


def trials(
    samples: Floats, rate: int, words: Words, texts: Sequence[Words], rng: np.random.Generator
) -> Iterator[tuple[str, Floats, Words]]:
    """Takes as the page would send them, with the room around them, and each one's prompt."""
    levels = frame_levels(samples, rate)
    room = rng.standard_normal(rate) * 10 ** (min(np.percentile(levels, 2), levels.max() - 45) / 20)
    whole = np.concatenate([room[: rate // 3], samples, room])
    yield "good", whole, words

    spelling = [word.text for word in words]
    others = [text for text in texts if [word.text for word in text] != spelling]
    other = min(others, key=lambda text: abs(phones(text) - phones(words)) + 3 * rng.random())
    yield "another sentence", whole, other

    start, end = np.flatnonzero(levels > levels.max() - 30)[[0, -1]] * (rate // 100)
    most = 0.4 * (end - start)
    cut = whole[: rate // 3 + end - round(rng.uniform(min(0.2 * rate, most), most))]
    yield "cut off", cut, words
    yield "cut off, then silence", np.concatenate([cut, room]), words
    yield "last word unsaid", whole, [*words[:-1], replace(words[-1], boundary=0), other[-1]]

    place = rng.choice([n for n, word in enumerate(words) if word.word_class == "content"] or [0])
    old, pool = words[place], [word for text in others for word in text if not word.guessed]
    pool = [w for w in pool if w.phones != old.phones and abs(len(w.phones) - len(old.phones)) < 2]
    if pool:
        new = replace(pool[rng.integers(len(pool))], boundary=old.boundary)
        yield "one word changed", whole, [*words[:place], new, *words[place + 1 :]]


def takes(corpus: Path, count: int, language: str, prior: Path | None, skip: int) -> None:
    """Count the objections to each kind of take."""
    frontend, rng = create_frontend(language), np.random.default_rng(1)
    recordings = [r for r in read_corpus(corpus).recordings if r.seconds < LONGEST_SECONDS]
    texts = [frontend.transcript(recording.text) for recording in recordings]
    prior = prior or shipped_prior(language)
    checker = Checker(read_prior(prior) if prior else None)
    kinds: dict[str, Counter[str]] = {}
    seconds = []
    for index in rng.permutation(len(recordings))[skip : skip + count]:
        sound, verdicts = decode(recordings[index].audio), []
        rate = sound.sample_rate
        for name, samples, words in trials(sound.samples, rate, texts[index], texts, rng):
            start = time.process_time()
            take = find_take(samples, rate)
            verdicts.append(verdict := checker.check(take, words) if take else None)
            seconds.append(time.process_time() - start)
            found = [fault.kind for fault in verdict.faults] if verdict else ["silent"]
            kinds.setdefault(name, Counter())[found[0] if found else "passed"] += 1
        if verdicts[0]:
            checker.keep(verdicts[0])
    for name, counts in kinds.items():
        share = 1 - counts["passed"] / counts.total()
        print(f"{name}: {share:.1%} of {counts.total()} objected to; {dict(counts)}")
    print(f"CPU seconds a check: median {np.median(seconds):.2f}, most {max(seconds[1:]):.2f}")


def script(corpus: Path) -> None:
    """Our prompts are timed by a line fitted to the corpus's lengths, so both have one reader."""
    frontend, recordings = create_frontend(), read_corpus(corpus).recordings
    theirs = [frontend.transcript(recording.text) for recording in recordings]
    ours = [frontend.transcript(text) for text in read_script(shipped_script("en")).values()]
    lengths = [recording.seconds for recording in recordings]
    line = np.polyfit([phones(words) for words in theirs], lengths, 1)
    estimates = np.polyval(line, [phones(words) for words in ours])
    for name, texts, seconds in (corpus.name, theirs, lengths), ("ours", ours, estimates):
        for minutes in 2, 5, 10, 20, round(sum(seconds) / 60 + 0.5):
            first = texts[: np.searchsorted(np.cumsum(seconds), 60 * minutes)]
            found = {pair for words in first for pair in diphones(words)}
            print(f"{name}, {minutes} min: {len(first)} sentences, {len(found)} diphones")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the recorder's checks and script.")
    parser.add_argument("what", choices=["takes", "script"])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--language", default="en")
    parser.add_argument("--prior", type=Path)
    parser.add_argument("--skip", type=int, default=0, help="recordings on which limits were set")
    args = parser.parse_args()
    if args.what == "script":
        script(args.corpus)
    else:
        takes(args.corpus, args.count, args.language, args.prior, args.skip)


if __name__ == "__main__":
    main()
