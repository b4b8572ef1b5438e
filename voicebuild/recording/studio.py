"""A corpus that is being recorded: its script, its takes and the check on them."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from unitsel.arrays import Floats
from unitsel.errors import ConfigError, InputError
from unitsel.files import replacing
from unitsel.recordings import STANDARD_LISTS
from unitsel.text.frontend import create_frontend, primary_code
from voicebuild.corpus.audio import AudioError, decode
from voicebuild.corpus.folder import Folder
from voicebuild.corpus.scripts import read_script
from voicebuild.prior.file import read_prior, shipped_prior
from voicebuild.recording.consent import consenting_speaker
from voicebuild.recording.faults import REMEMBERED, Checker, Fault
from voicebuild.recording.progress import Progress, progress_of
from voicebuild.recording.script import SCRIPT, Script
from voicebuild.recording.sound import find_take
from voicebuild.recording.takes import ASIDE, Takes


class Outcome(NamedTuple):
    """What became of a take. One with faults is aside as ``number``, unless it was silent."""

    faults: list[Fault]
    number: int | None = None


class Studio:
    """Opens a folder for recording, or makes it. It is used from one thread at a time.

    Args:
        language: By default the one in which the folder was begun, or English.

    Attributes:
        hears_words: Whether there is a prior, without which a misreading goes unheard.
    """

    def __init__(
        self,
        folder: Path,
        *,
        script: Path | None = None,
        language: str | None = None,
        lexicon: Path | None = None,
        prior: Path | None = None,
    ) -> None:
        _require_ours(folder, script)
        note = folder / ASIDE / "language"
        begun = note.read_text(encoding="utf-8").strip() if note.is_file() else None
        frontend = create_frontend(language or begun or "en", lexicon=lexicon)
        self.folder, self.language = folder.absolute(), frontend.language
        prior = prior or shipped_prior(self.language)
        models = read_prior(prior) if prior else None
        if models and primary_code(models.language) != primary_code(self.language):
            raise ConfigError(f"{prior}: it is for {models.language!r}, not {self.language!r}")
        self.script = Script(folder, frontend, script)
        with replacing(note) as scratch:
            scratch.write_text(f"{self.language}\n", encoding="utf-8")
        self.takes = Takes(folder, self.script.texts)
        self.hears_words, self._checker = models is not None, Checker(models)
        self._checker.warm_up(next(iter(self.script.words.values())))
        self._learn(list(self.takes.seconds)[-REMEMBERED:])

    def progress(self) -> Progress:
        """How much has been recorded."""
        return progress_of(self.script.words, self.takes.seconds)

    def submit(self, name: str, samples: Floats, sample_rate: int) -> Outcome:
        """Store and check a take. One with no fault becomes the prompt's recording."""
        if consenting_speaker(self.folder) is None:
            raise InputError("the speaker has yet to give consent")
        if (take := find_take(samples, sample_rate)) is None:
            return Outcome([Fault("silent", "No speech was heard. Is the microphone on?")])
        number = self.takes.add(name, take)
        verdict = self._checker.check(take, self.script.words[name])
        if verdict.faults:
            return Outcome(verdict.faults, number)
        self.takes.keep(name, number)
        self._checker.keep(verdict)
        return Outcome([])

    def keep(self, name: str, number: int) -> None:
        """Make a take the prompt's recording in spite of its faults."""
        self.takes.keep(name, number)
        self._learn([name])

    def _learn(self, names: Iterable[str]) -> None:
        for name in names:
            with suppress(AudioError):
                sound = decode(self.takes.path(name))
                if take := find_take(sound.samples, sound.sample_rate):
                    self._checker.keep(self._checker.check(take, self.script.words[name]))


def _require_ours(folder: Path, script: Path | None) -> None:
    """Refuse a folder in which our takes would be mixed with another corpus, or passed over."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file; name a folder, and give a script as --script")
    listing, names = Folder(folder), read_script(folder / SCRIPT)
    if script is None and (folder / SCRIPT).exists() and not names:
        return  # Opening the script will say what is wrong with it.
    has_other_list = any((folder / name).exists() for name in STANDARD_LISTS)
    if has_other_list or (listing.audio and not any(map(listing.has_audio, names))):
        raise InputError(f"{folder}: it holds other recordings or transcripts; name a new folder")
