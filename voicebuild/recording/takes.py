"""The takes in a corpus's folder. None is ever deleted or written over.

A take is first written into a hidden folder, which no corpus reader enters. To keep it is one
rename, so the folder is a whole corpus at every moment.
"""

import io
import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

import soundfile

from unitsel.errors import InputError
from unitsel.files import clear_abandoned, replacing
from voicebuild.corpus.audio import AudioError, probe
from voicebuild.corpus.folder import Folder
from voicebuild.recording.sound import Take

ASIDE = ".takes"


class Takes:
    """The recordings of some prompts.

    Attributes:
        seconds: The length of each prompt's recording, in the order in which they were made.
    """

    def __init__(self, folder: Path, names: Iterable[str]) -> None:
        self._folder = folder
        clear_abandoned(folder / ASIDE)
        listing = Folder(folder)
        self._paths = {name: path for name in names if (path := listing.find_audio(name, folder))}
        self.seconds: dict[str, float] = {}
        for name in sorted(self._paths, key=lambda name: self._paths[name].lstat().st_mtime):
            with suppress(AudioError):  # A damaged recording is asked for again.
                self.seconds[name] = probe(self._paths[name])[0]

    def path(self, name: str, number: int | None = None) -> Path:
        """The file of a prompt's recording, or of one of its takes that is aside."""
        path = self._paths.get(name) if number is None else self._aside(name, number)
        if path is None or not path.is_file():
            raise InputError("there is no such take")
        return path

    def add(self, name: str, take: Take) -> int:
        """Write a take aside, and return its number."""
        number = self._free_number(name)
        with replacing(self._aside(name, number)) as scratch, scratch.open("wb") as file:
            wav = io.BytesIO()  # The library's own writing does not say that a disk is full.
            soundfile.write(wav, take.samples.clip(-1, 1), take.sample_rate, "PCM_24", format="WAV")
            file.write(wav.getbuffer())
            file.flush()
            os.fsync(file.fileno())
        return number

    def keep(self, name: str, number: int) -> None:
        """Make a take the prompt's recording, and put the earlier one aside."""
        take, target = self.path(name, number), self._folder / f"{name}.wav"
        earlier = {path for path in (self._paths.get(name), target) if path and path.exists()}
        for path in earlier:
            with replacing(self._aside(name, self._free_number(name), path.suffix)) as scratch:
                shutil.copy2(path, scratch)
        take.replace(target)
        for path in earlier - {target}:
            path.unlink()
        self._paths[name] = target
        self.seconds.pop(name, None)
        self.seconds[name] = probe(target)[0]

    def _aside(self, name: str, number: int, suffix: str = ".wav") -> Path:
        return self._folder / ASIDE / f"{name}.{number}{suffix}"

    def _free_number(self, name: str) -> int:
        used = {path.stem.casefold() for path in (self._folder / ASIDE).glob("*")}
        return next(number for number in count(1) if f"{name}.{number}".casefold() not in used)
