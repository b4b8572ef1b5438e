"""What damage and sudden death do to a voice. Both work on copies.

    python -m benchmarks.safety flips slt.voice
    python -m benchmarks.safety kills CORPUS FORMAT-1.voice

``flips`` makes three kinds of trial: one bit anywhere outside free space, one bit in a table or
index that is drawn first, and 100 bits at once. ``kills`` builds a voice from a small corpus, and
kills each of the commands that change one. Any outcome but those that they count is an error.
"""

import argparse
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import voicebuild
from tests.damage import flipped, occupied_bytes, spoken, verifies
from tests.killing import kill_at_moments
from unitsel.store.bans import change_bans
from unitsel.store.reader import VoiceFile

TEXT = "Nobody in the village could remember such a winter. The birch canoe slid on the planks."


def flips(original: Path, folder: Path, trials: int, rng: np.random.Generator) -> None:
    """Speak with damaged copies, and verify them."""
    voice = Path(shutil.copy(original, folder))
    with VoiceFile(voice) as file:
        recording = file.recording(0).name
    change_bans(voice, [500], [recording])
    expected, by_owner = spoken(voice, TEXT), list(occupied_bytes(voice).values())
    anywhere = np.concatenate(by_owner)
    draws = {
        "One bit": lambda: rng.choice(anywhere, 1),
        "One bit, by table": lambda: rng.choice(by_owner[rng.integers(len(by_owner))], 1),
        "100 bits": lambda: np.unique(rng.choice(anywhere, 100)),
    }
    for kind, draw in draws.items():
        counts: Counter[str] = Counter()
        for _ in range(trials):
            offsets = draw()
            with flipped(voice, offsets, rng.integers(8, size=len(offsets))):
                outcome = spoken(voice, TEXT)
                counts[{expected: "same audio", "damaged": "damaged voice"}[outcome]] += 1
                counts["missed by --verify"] += verifies(voice)
        print(f"{kind}: {dict(counts)}", flush=True)


def kills(corpus: Path, old: Path, folder: Path, trials: int, rng: np.random.Generator) -> None:
    """Kill each command. The voice starts with poor weights, so that ``tune`` stores new ones."""
    built, voice, cache = folder / "built", folder / "trials" / "a.voice", folder / "cache"
    poor = {"weights": {"spectrum": 0, "context": 0, "duration": 0, "neighbours": 900}}
    voicebuild.build(corpus, built, config=poor, cache=cache, jobs=1)
    voice.parent.mkdir()
    for start, arguments in (
        (built, ["build", corpus, "-o", voice, "--cache", cache, "--jobs", 1]),
        (built, ["ban", voice, "--unit", *range(2000)]),
        (built, ["tune", voice, "--utterances", 5]),
        (old, ["upgrade", voice]),
    ):
        shutil.copyfile(start, voice)
        change_bans(voice, [7], [])
        outcomes = Counter(kill_at_moments(arguments, voice, trials, rng))
        print(f"{arguments[0]}: {dict(outcomes)}", flush=True)
        Path(f"{voice}-journal").unlink(missing_ok=True)


def main() -> None:
    """Run one of the two."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("trial", choices=["flips", "kills"])
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--trials", type=int, help="of each kind; default: 300 flips or 25 kills")
    args = parser.parse_args()
    run, trials = {"flips": (flips, 300), "kills": (kills, 25)}[args.trial]
    with tempfile.TemporaryDirectory() as folder:
        run(*args.paths, Path(folder), args.trials or trials, np.random.default_rng(0))


if __name__ == "__main__":
    main()
