"""Segment a real reader's chapters, and compare the result with the known times of the words.

    python benchmarks/real_book.py book/ words.tsv

The table has a header, and then a recording's name, a word's start and end, and the word.
"""

import argparse
import csv
import tempfile
from pathlib import Path

from measuring import measure, program

from unitsel.text.frontend import create_frontend


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def letters(words: list[str]) -> str:
    return "".join(filter(str.isalpha, "".join(words).lower()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("book", type=Path)
    parser.add_argument("words", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        output, options = Path(scratch, "output"), ["--jobs", 1, "--cache", Path(scratch, "cache")]
        cost = measure([program("voicebuild"), "segment", args.book, "-o", output, *options])
        segments = rows_of(output / "segments.tsv")

    truth, frontend, kept, wrong = rows_of(args.words), create_frontend(), 0, 0
    for segment in segments:
        start, end = float(segment["start"]), float(segment["end"])
        own = (row for row in truth if row["recording"] == Path(segment["source"]).stem)
        said = [r["word"] for r in own if start < (float(r["start"]) + float(r["end"])) / 2 < end]
        written = [word.text for word in frontend.transcript(segment["text"])]
        kept += len(said)
        wrong += letters(said) != letters(written)
    print(f"The reader's words that are kept: {kept / len(truth):.1%}")
    print(f"Segments with a wrong word: {wrong} of {len(segments)}")
    print(f"CPU seconds: {cost.cpu:.0f}; peak megabytes: {cost.megabytes:.0f}")


if __name__ == "__main__":
    main()
