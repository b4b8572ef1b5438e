"""Compare phone boundaries with a reference segmentation, within words whose phones match.

voicebuild align cmu_us_slt_arctic -o aligned
python benchmarks/alignment.py aligned cmu_us_slt_arctic/lab
"""

import argparse
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np

from unitsel.formats.segmentation import read_segmentation
from unitsel.formats.textgrid import read_textgrid
from unitsel.text.utterance import PAUSE


def word_errors(ours: Path, reference: Path) -> Iterator[list[float]]:
    """For each word, the error in seconds at each of its boundaries; none if its phones differ."""
    tiers = read_textgrid(ours)
    found = [t for t in tiers["phones"] if t.label not in ("", PAUSE)]
    wanted = [t for t in read_segmentation(reference) if t.label != PAUSE]
    matcher = SequenceMatcher(None, [t.label for t in found], [t.label for t in wanted], False)
    match = {a + i: b + i for a, b, size in matcher.get_matching_blocks() for i in range(size)}
    for word in (t for t in tiers["words"] if t.label):
        own = [i for i, t in enumerate(found) if word.start < (t.start + t.end) / 2 < word.end]
        if all(i in match for i in own) and match[own[-1]] - match[own[0]] == len(own) - 1:
            first = found[own[0]].start - wanted[match[own[0]]].start
            yield [first, *(found[i].end - wanted[match[i]].end for i in own)]
        else:
            yield []


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare phone boundaries with a reference.")
    parser.add_argument("aligned", type=Path, help="a folder of TextGrids")
    parser.add_argument("reference", type=Path, help="a folder of .lab files")
    args = parser.parse_args()
    words = [
        errors
        for path in sorted(args.aligned.glob("*.TextGrid"))
        for errors in word_errors(path, args.reference / f"{path.stem}.lab")
    ]
    errors = np.concatenate(words)
    print(f"Words whose phones match: {np.mean([bool(w) for w in words]):.1%} of {len(words)}")
    print(f"Boundaries within 20 ms: {np.mean(np.abs(errors) <= 0.02):.1%} of {len(errors)}")
    print(f"Median error: {1000 * np.median(errors):+.1f} ms")


if __name__ == "__main__":
    main()
