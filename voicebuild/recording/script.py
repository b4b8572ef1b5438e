"""The prompts of a corpus that is being recorded: ours, the user's, and those added on the page."""

import re
import warnings
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from unitsel.errors import InputError, UnitselWarning
from unitsel.formats.transcripts import Choice, Evidence, output_path, read_listing
from unitsel.text.frontend import Frontend, primary_code
from voicebuild.corpus.folder import Folder, folded, stem_key
from voicebuild.corpus.scripts import extend_script, read_script, write_script

SCRIPT = "script.tsv"
MOST_CHARACTERS = 300


class Script:
    """The folder's ``script.tsv``, which is made from ``source``, or else from our own script.

    Attributes:
        texts, words: By id, in the order of reading.
    """

    def __init__(self, folder: Path, frontend: Frontend, source: Path | None = None) -> None:
        self._path, self._frontend = folder / SCRIPT, frontend
        if source is None and not self._path.exists():
            source = shipped_script(frontend.language)
        if source is not None and source.resolve() != self._path.resolve():
            texts = self._read(source)
            if not set(texts.values()) <= set(read_script(self._path).values()):
                folder.mkdir(parents=True, exist_ok=True)
                write_script(self._path, texts)
        self.texts = self._read(self._path, needs_ids=True)
        self.words = {name: frontend.transcript(text) for name, text in self.texts.items()}

    def add(self, lines: Iterable[str]) -> list[str]:
        """Add the speaker's own phrases, unless they are there already, and return their ids."""
        phrases = list(dict.fromkeys(filter(None, (" ".join(line.split()) for line in lines))))
        if not phrases:
            raise InputError("type a name or a phrase first")
        for phrase in phrases:
            if fault := self._fault(phrase):
                raise InputError(f"“{phrase[:40]}” {fault}")
        on_disk = read_script(self._path)  # It may have been edited since it was opened.
        recorded = map(stem_key, Folder(self._path.parent).audio)  # A deleted line leaves its own.
        taken = {*map(folded, [*on_disk, *self.texts]), *recorded}
        free = (name for number in count(1) if (name := f"own{number:04d}") not in taken)
        added = {next(free): phrase for phrase in phrases if phrase not in self.texts.values()}
        if added:
            extend_script(self._path, on_disk, added)
        self.texts |= added
        self.words |= {name: self._frontend.transcript(text) for name, text in added.items()}
        names = {text: name for name, text in self.texts.items()}
        return [names[phrase] for phrase in phrases]

    def _read(self, path: Path, *, needs_ids: bool = False) -> dict[str, str]:
        """The lines that can be recorded. Each of the others gives a warning."""
        listing = read_listing(path, Choice(), Evidence(frontend=lambda: self._frontend))
        listing.accept()
        if needs_ids and not listing.has_ids:
            raise InputError(f"{path}: each line needs an id; rename it, and give it as --script")
        texts, faults = {}, [(bad.line, bad.reason) for bad in listing.bad]
        for prompt in listing.prompts:
            output_path(path.parent, prompt.name, "")
            if re.search(r"^\.|^~\$|[/\\]", prompt.name):
                raise InputError(f"{path}, line {prompt.line}: the id cannot name a recording")
            if fault := self._fault(prompt.text):
                faults.append((prompt.line, f"it {fault}"))
            else:
                texts[prompt.name] = " ".join(prompt.text.split())
        for line, fault in sorted(faults):
            warnings.warn(f"{path}, line {line}: {fault}; left out", UnitselWarning, stacklevel=2)
        if not texts:
            raise InputError(f"{path}: found nothing to read; give a sentence on each line")
        return texts

    def _fault(self, text: str) -> str | None:
        if len(text) > MOST_CHARACTERS:
            return f"is longer than {MOST_CHARACTERS} characters"
        words = self._frontend.transcript(text)
        return None if words else "has no word that can be said in this language"


def shipped_script(language: str) -> Path:
    """The file of our own script for a language."""
    path = Path(__file__).with_name(f"{primary_code(language)}.tsv")
    if not path.is_file():
        raise InputError(
            f"no script comes with the language {language!r}; give one with --script, "
            "which `voicebuild subset` can make from a book"
        )
    return path
