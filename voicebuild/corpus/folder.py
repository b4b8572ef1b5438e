"""The files of a corpus folder, and finding the audio that an id means."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from unitsel.errors import InputError
from unitsel.formats.cells import AUDIO_SUFFIXES, is_audio
from unitsel.formats.transcripts import without_audio_suffix
from unitsel.outputs import SYNTHETIC, holds

MOST_FILES = 500_000

_MICROPHONE = r"_mic\d$"  # As in VCTK 0.92, which has each sentence from two.


def folded(name: str) -> str:
    """A name as it compares on any file system: without case, and with its accents composed."""
    return unicodedata.normalize("NFC", name).casefold()


def printable(name: str) -> str:
    """A file's name as text, even if it was written in an old code page."""
    try:
        name.encode()
    except UnicodeEncodeError:
        name = os.fsencode(name).decode("cp1252", "replace")
    return unicodedata.normalize("NFC", name)


def plain_name(name: str, taken: set[str]) -> str:
    """An id that can name a file, and that differs from all those ``taken``, which it joins."""
    name = " ".join(re.sub(r"[/\\|\"\0-\x1f]", "-", name).split()) or "-"
    while folded(name) in taken:
        name += "+"
    taken.add(folded(name))
    return name


class Folder:
    """Every visible file below ``root``, listed once.

    Attributes:
        microphone: Of files such as ``a1_mic1`` and ``a1_mic2``, the ending that ``a1`` means.
        imitations: With ``recorded_first``, the synthetic speech that has a recording's name.
            It is not in ``audio``.
    """

    def __init__(self, root: Path, *, recorded_first: bool = False) -> None:
        self.root = root
        paths = list(islice(_walk(root), MOST_FILES + 1))
        if len(paths) > MOST_FILES:
            raise InputError(f"{root}: over {MOST_FILES} files; name the corpus's own folder")
        self.others = [path for path in paths if not is_audio(path.name)]
        audio = [path for path in paths if is_audio(path.name)]
        self.imitations = _imitations(audio) if recorded_first else set()
        self.set_audio([path for path in audio if path not in self.imitations])

    def set_audio(self, audio: list[Path]) -> None:
        """Take these files for the recordings, wherever they lie."""
        self.audio, self.microphone = audio, _usual_microphone(audio)
        self._by_stem: defaultdict[str, list[Path]] = defaultdict(list)
        self._by_place: dict[str, Path] = {}
        for path in sorted(self.audio, key=format_rank):
            for key in self.keys(path):
                self._by_stem[key].append(path)
            self._by_place.setdefault(f"{path.parent}/{path.stem}", path)

    def keys(self, audio: Path) -> list[str]:
        """The names by which a transcript may know a recording, its own first."""
        key = stem_key(audio)
        return list(dict.fromkeys([key, key.removesuffix(self.microphone)]))

    def is_other_microphone(self, audio: Path) -> bool:
        """Whether the usual microphone has the same recording."""
        key = stem_key(audio)
        twin = re.sub(_MICROPHONE, self.microphone, key)
        return twin != key and twin in self._by_stem

    def by_number(self, names: Sequence[str]) -> dict[str, Path]:
        """For a numbered script: ``7`` is ``007.wav`` or ``take 7.wav``, if both counts agree."""
        numbers = {x: int(found[1]) for x in names if (found := re.fullmatch(r"(\d{1,9})[.)]?", x))}
        files: defaultdict[int, list[Path]] = defaultdict(list)
        for path in self._by_place.values() if numbers else ():
            if found := re.search(r"(\d{1,9})\)?$", path.stem):
                files[int(found[1])].append(path)
        if (0 in numbers.values()) != (len(files[0]) == 1):
            return {}
        return {name: files[n][0] for name, n in numbers.items() if len(files[n]) == 1}

    def has_audio(self, name: str) -> bool:
        """Whether an id, which may be a path, could mean any audio file."""
        return _parts(without_audio_suffix(name))[-1] in self._by_stem

    def find_audio(self, name: str, near: Path) -> Path | None:
        """The file for an id in a list kept in the folder ``near``. An id may be a path."""
        parts = _parts(name)
        found = self._by_stem.get(parts[-1], [])
        if len(found) < 2:
            return next(iter(found), None)
        for folder in ("wav/", "wavs/", ""):
            if exact := self._by_place.get(f"{near}/{folder}{name}"):
                return exact

        def distance(path: Path) -> tuple[bool, int, bool, int]:
            return (
                not path.is_relative_to(near),
                -sum(map(str.__eq__, _parts(str(path.parent))[::-1], parts[-2::-1])),
                not name.endswith(path.stem),
                len(path.parts),
            )

        return min(found, key=distance)

    def relative(self, path: Path) -> str:
        """A file's place in the corpus, for messages. Of one elsewhere, its folder and name."""
        is_inside = path.is_relative_to(self.root)
        place = path.relative_to(self.root) if is_inside else Path(path.parent.name, path.name)
        return printable(place.as_posix())


def stem_key(path: Path) -> str:
    """What the names of a recording and its transcript have in common."""
    return folded(printable(without_audio_suffix(path.stem))).strip()


def is_synthetic(audio: Path) -> bool:
    """Whether a file has the tag of our own speech. One that cannot be read is rejected later."""
    with suppress(OSError):
        return holds(audio, SYNTHETIC)
    return False


def format_rank(path: Path) -> int:
    """Lower for the better of two copies of a recording."""
    return AUDIO_SUFFIXES.index(path.suffix.lower())


def natural_order(path: Path) -> list[tuple[str, int]]:
    """A key by which chapter 2 comes before chapter 10."""
    parts = re.findall(r"(\D*)(\d{0,18})", folded(str(path)))
    return [(letters, int(digits or -1)) for letters, digits in parts]


def _imitations(audio: Sequence[Path]) -> set[Path]:
    namesakes: defaultdict[str, list[Path]] = defaultdict(list)
    for path in audio:
        namesakes[re.sub(_MICROPHONE, "", stem_key(path))].append(path)
    imitations: set[Path] = set()
    for paths in (paths for paths in namesakes.values() if len(paths) > 1):
        synthetic = list(filter(is_synthetic, paths))
        if len(synthetic) < len(paths):
            imitations.update(synthetic)
    return imitations


def _usual_microphone(audio: Sequence[Path]) -> str:
    """The first, unless it has under half as many files as another."""
    endings = (re.search(_MICROPHONE, stem_key(path)) for path in audio)
    counts = Counter(found[0] for found in endings if found)
    return min((name for name in counts if 2 * counts[name] >= max(counts.values())), default="")


def _parts(name: str) -> list[str]:
    return re.split(r"[/\\]", folded(name))


def _walk(root: Path) -> Iterator[Path]:
    """Follow links, but enter no folder twice and none that holds the corpus itself."""
    seen = set(root.resolve().parents)
    for folder, folders, names in os.walk(root, followlinks=True):
        here = Path(folder)
        if (real := here.resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        yield from (here / name for name in sorted(names) if not name.startswith((".", "~$")))
