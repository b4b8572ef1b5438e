"""Speak held-out sentences with voices built from letters and with espeak-ng, for a recogniser.

    python benchmarks/languages.py ru work/

The speech comes from Debian: festvox-ru, or asterisk-core-sounds-LANGUAGE with its -g722. The
folder gets test.tsv, and a folder of WAV files for the recordings and for each system. Whatever
is already there is kept, so that a run can be resumed.
"""

import argparse
import gzip
import os
import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from G722 import G722

import voicebuild
from unitsel.store.reader import VoiceFile
from voicebuild.corpus.reading import read_corpus
from voicebuild.evaluation.words import edit_distance

RUSSIAN = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
RATE = 16000
HELD_OUT = 60
MOST_MINUTES = 40
LEAST_TEST_WORDS, MOST_TEST_SECONDS = 5, 12


class Prompt(NamedTuple):
    name: str
    text: str
    pcm: np.ndarray

    @property
    def sentences(self) -> list[str]:
        parts = (" ".join(re.findall(r"\w+", part)) for part in re.split("[.!?]", self.text))
        return [part.lower() for part in parts if part]


def russian_prompts() -> Iterator[Prompt]:
    for recording in read_corpus(RUSSIAN).recordings:
        pcm, _ = soundfile.read(recording.audio, dtype="int16")
        yield Prompt(recording.name, recording.text, pcm)


def asterisk_prompts(language: str) -> Iterator[Prompt]:
    """The prompts that are all speech: a note in brackets stands for a tone or a silence."""
    script = Path(f"/usr/share/doc/asterisk-core-sounds-{language}/core-sounds-{language}.txt.gz")
    lines = gzip.decompress(script.read_bytes()).decode()
    for key, text in dict(re.findall(r"(?m)^(\w[\w/-]*): *(.*\w.*)$", lines)).items():
        sound = Path("/usr/share/asterisk/sounds", language, f"{key}.g722")
        if sound.is_file() and not re.search(r"[\[(<*#]", text):
            pcm = np.asarray(G722(RATE, 64000).decode(sound.read_bytes()), np.int16)
            yield Prompt(key.replace("/", "-"), " ".join(text.split()), pcm)


def divide(prompts: list[Prompt]) -> tuple[list[Prompt], list[Prompt]]:
    """Prompts to train on and to test on. No other prompt has a sentence of the second kind."""
    counts = Counter(sentence for prompt in prompts for sentence in prompt.sentences)
    suitable = [
        prompt
        for prompt in prompts
        if len(prompt.text.split()) >= LEAST_TEST_WORDS
        and len(prompt.pcm) <= MOST_TEST_SECONDS * RATE
        and all(counts[sentence] == 1 for sentence in prompt.sentences)
    ]
    test = random.Random(0).sample(suitable, HELD_OUT)
    rest = [prompt for prompt in prompts if prompt.name not in {each.name for each in test}]
    minutes = np.cumsum([len(prompt.pcm) for prompt in rest]) / RATE / 60
    return rest[: minutes.searchsorted(MOST_MINUTES)], test


def write_prompts(prompts: list[Prompt], folder: Path, listing: Path) -> None:
    folder.mkdir(parents=True)
    for prompt in prompts:
        soundfile.write(folder / f"{prompt.name}.wav", prompt.pcm, RATE)
    listing.write_text("".join(f"{p.name}\t{p.text}\n" for p in prompts), encoding="utf-8")


def speak(voice: Path, backend: str, output: Path, *, with_espeak: bool = True) -> None:
    if not output.exists():
        command = ["batch", "-v", voice, voice.with_name("test.tsv"), "-o", output, "--jobs", "1"]
        environment = os.environ if with_espeak else os.environ | {"PATH": ""}
        program = [sys.executable, "-m", "unitsel"]
        subprocess.run([*program, *command, "--backend", backend], env=environment, check=True)


def phones_of(voice: Path, texts: list[str]) -> list[tuple[str, ...]]:
    """The phones of each word, without their stress."""
    with VoiceFile(voice) as file:
        frontend = file.frontend()
        return [word.phones for text in texts for word in frontend.transcript(text)]


def share_changed_without_espeak(voice: Path, listing: Path) -> float:
    texts = [line.split("\t")[1] for line in listing.read_text(encoding="utf-8").splitlines()]
    present = phones_of(voice, texts)
    os.environ["PATH"] = ""
    absent = phones_of(voice, texts)
    return sum(map(edit_distance, present, absent)) / sum(map(len, present))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("language", choices=["ru", "es", "fr", "it"])
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    language, folder = args.language, args.folder
    corpus, listing = folder / "corpus", folder / "test.tsv"
    if not listing.exists():
        prompts = russian_prompts() if language == "ru" else asterisk_prompts(language)
        training, test = divide(list(prompts))
        write_prompts(training, corpus, corpus / "transcripts.tsv")
        write_prompts(test, folder / "recordings", listing)
    for name, tag in (("letters", language), ("espeak", f"{language}-x-espeak")):
        voice = folder / f"{name}.voice"
        if not voice.exists():
            voicebuild.build(corpus, voice, language=tag, jobs=1, progress=True)
        for backend in ("hybrid", "parametric"):
            speak(voice, backend, folder / f"{name}-{backend}")
    speak(voice, "hybrid", folder / "absent-hybrid", with_espeak=False)
    share = share_changed_without_espeak(voice, listing)
    print(f"{share:.1%} of the phones change where espeak-ng is absent")


if __name__ == "__main__":
    main()
