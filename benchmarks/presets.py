"""Make the table of docs/presets.md: a row for each voice, as its own settings speak."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from statistics import fmean

import soundfile
from measuring import measure
from speaking import batch_command

from unitsel import Voice
from unitsel.store.reader import VoiceFile
from voicebuild.evaluation.measures import compare
from voicebuild.evaluation.testset import read_test_set
from voicebuild.evaluation.tracks import Track, track_of

_HEADINGS = ("Preset", "MOS", "WER %", "Distortion dB", "Models MB", "File MB", "CPU s")


def judged(judge: Path, folder: Path, testset: Path) -> tuple[float, float]:
    """Distill-MOS and Whisper's word error rate, from the JSON that the judge prints."""
    command = [judge, folder, testset, "--judges", "distillmos,whisper"]
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return report["mos"]["distillmos"]["mean"], report["wer_percent"]["whisper"]


def distortion(path: Path, recordings: list[tuple[str, Track]]) -> float:
    """The mean mel-cepstral distortion from recordings of the same texts."""
    with Voice(path) as voice:
        tracks = (track_of(voice.synthesize(t).samples, voice.sample_rate) for t, _ in recordings)
        return fmean(compare(r, t)["mcd"] for (_, r), t in zip(recordings, tracks, strict=True))


def model_bytes(path: Path) -> int:
    """Of the trees, the distributions at their leaves, and any network."""
    with VoiceFile(path) as file:
        models = file.models()
    streams = models.streams.values()
    parts = [(s.forest.questions, s.forest.children, s.mean, s.variance, s.voiced) for s in streams]
    layers = [layer for network in models.networks for layer in network.layers]
    return sum(array.nbytes for part in (*parts, *layers) for array in part)


def row(path: Path, testset: Path, recordings: list[tuple[str, Track]], judge: Path) -> str:
    """One voice's line of the table."""
    with tempfile.TemporaryDirectory() as folder:
        cpu = min(measure(batch_command(path, testset, Path(folder))).cpu for _ in range(2))
        mos, wer = judged(judge, Path(folder), testset)
    return (
        f"| `{path.stem}` | {mos:.2f} | {wer:.1f} | {distortion(path, recordings):.2f} "
        f"| {model_bytes(path) / 1e6:.2f} | {path.stat().st_size / 1e6:.1f} | {cpu:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voices", nargs="+", type=Path)
    parser.add_argument("--sentences", required=True, type=Path, help="lines of id, tab, text")
    parser.add_argument("--recordings", required=True, type=Path, help="a held-out corpus")
    parser.add_argument("--judge", required=True, type=Path, help="the program that scores audio")
    args = parser.parse_args()
    items = read_test_set(args.recordings)
    recordings = [(item.text, track_of(*soundfile.read(item.audio))) for item in items]
    print(f"| {' | '.join(_HEADINGS)} |\n|{' --- |' * len(_HEADINGS)}")
    for voice in args.voices:
        print(row(voice, args.sentences, recordings, args.judge), flush=True)


if __name__ == "__main__":
    main()
