"""Time a build from an empty cache beside WORLD's analysis of the same audio, and a rebuild."""

import argparse
import tempfile
import time
from pathlib import Path

import pyworld
from measuring import Row, measure, print_table, program, ratio

from voicebuild.corpus.audio import load_audio
from voicebuild.corpus.reading import read_corpus
from voicebuild.corpus.records import Recording


def world_seconds(recording: Recording) -> float:
    """The time of DIO, StoneMask, CheapTrick and D4C, at their defaults, on one core."""
    rate = recording.sample_rate
    samples = load_audio(recording.audio, rate)
    start = time.perf_counter()
    rough, times = pyworld.dio(samples, rate)
    f0 = pyworld.stonemask(samples, rough, times, rate)
    pyworld.cheaptrick(samples, f0, times, rate)
    pyworld.d4c(samples, f0, times, rate)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    recordings = read_corpus(args.corpus).recordings
    with tempfile.TemporaryDirectory() as folder:
        voice, cache, weights = (Path(folder, name) for name in ("a.voice", "cache", "a.toml"))
        build = [program("voicebuild"), "build", args.corpus, "-o", voice, "--cache", cache]
        full = measure([*build, "--jobs", args.jobs], show=True)
        weights.write_text("[weights]\njoin_penalty = 1.25\n", encoding="utf-8")
        again = measure([*build, "--jobs", args.jobs, "--config", weights])
    world = sum(map(world_seconds, recordings))
    hours = sum(recording.seconds for recording in recordings) / 3600
    hourly = f"{full.wall / hours:.0f} s wall and {full.cpu / hours:.0f} s CPU for each hour"
    print_table(
        [
            Row("Build, wall s", full.wall, 180, hourly),
            ratio("Build, wall time over WORLD's on one core", full.wall, world, 1.35),
            Row("Build, MB in all processes", full.megabytes, 2000),
            ratio("Rebuild with a new weight, over a full build", again.wall, full.wall, 0.1),
        ]
    )


if __name__ == "__main__":
    main()
