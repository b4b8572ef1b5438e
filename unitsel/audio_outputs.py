"""The guard on audio: it replaces audio, unless that is someone's recording.

Speech that another program has converted has lost its tag. In a place where it could then be taken
for a recording, a manifest notes its length, which outlasts a change of rate, level or encoding.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from unitsel.errors import VoiceFileError
from unitsel.files import Identity, StrPath, identity
from unitsel.formats.audio_formats import HEADERLESS, is_headerless_name
from unitsel.manifest import Entry, Manifest, keep_aside, warn_of_kept
from unitsel.outputs import (
    ANYTHING,
    AUDIO,
    SYNTHETIC,
    Input,
    Kind,
    guard_outputs,
    holds,
    identities,
    left_alone,
)
from unitsel.recordings import CUE_SUFFIXES, book_beside, is_layout_list, transcripts_of
from unitsel.store.reader import RecordingRow, VoiceFile

_Evidence = tuple[Path, str, bool]
"""A file, why it may be a recording, and whether that is certain enough to refuse it."""

_SLACK_SECONDS = 0.001
_SMALL_LIST_BYTES = 2**16  # Larger lists are read only when some audio is at stake.
_MOST_LIST_BYTES = 2**24
_HEADERLESS_AUDIO = Kind.starting("audio", r"(?!SQLite format 3)")
# The timings and subtitles of version 0.1.0, which had no manifest.
_OLD_CUES = Kind.starting(
    "cues", r'File type = "ooTextFile".{,40}xmin = 0\r?\n|WEBVTT\s+NOTE Made|.*\xe2\x81\xa0\n\n\Z'
)


@dataclass
class AudioOutputs:
    """What must be done as some audio files are written.

    Attributes:
        doubtful: Those that may be recordings, and are kept under another name.
        noted: Those whose new lengths go into a manifest.
    """

    doubtful: set[Path] = field(default_factory=set)
    noted: set[Path] = field(default_factory=set)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Surround the writing, which may stop before it has replaced them all."""
        before = {path: identity(path) for path in self.noted}
        backups = {path: keep_aside(path) for path in sorted(self.doubtful)}
        try:
            yield
        finally:
            for path, old in before.items():
                if identity(path) != old:
                    Manifest.of(path).write({path: Entry(str(_length(path)))})
                elif path in backups:
                    backups.pop(path).unlink()
            warn_of_kept(list(backups.values()), "it may be a recording")


def guard_audio(
    outputs: Iterable[StrPath],
    *,
    codec: str = "wav",
    voice: StrPath | None = None,
    inputs: Sequence[Input] = (),
    timings: Sequence[StrPath] = (),
    force: bool = False,
) -> AudioOutputs:
    """As ``guard_outputs``, and refuse to replace a recording too.

    Args:
        voice: The voice that speaks, which knows the recordings that it was built from.
        timings: The files that the command writes beside the audio.
    """
    named = {Path(output): output for output in outputs}
    paths = [path for path in named if path.is_file() or not path.exists()]
    unknown = {path for path in paths if not force and path.is_file() and not _is_ours(path)}
    kinds = ((named[path], _kind(path) if path in unknown else ANYTHING) for path in named)
    guard_outputs(*kinds, inputs=inputs, force=force)
    plan = AudioOutputs()
    own = identities([*inputs, *timings])
    evidence = chain(
        _built_from(voice, unknown), _transcribed(paths, unknown, own), _narrated(unknown)
    )
    for path, reason, is_certain in evidence:
        plan.noted.add(path)
        if path in unknown:
            if is_certain:
                raise left_alone(named[path], f"this is a recording {reason}")
            plan.doubtful.add(path)
    if codec in HEADERLESS:
        plan.noted.update(path for path in paths if not is_headerless_name(path))
    return plan


def is_recording(path: Path) -> bool:
    """Whether there is audio at a path that is not ours, and that has a transcript."""
    return holds(path, AUDIO) and not _is_ours(path) and any(_transcribed([path], [path], ()))


def _kind(path: Path) -> Kind:
    """Only its name can tell that a file is audio with no header."""
    return _HEADERLESS_AUDIO if is_headerless_name(path) else AUDIO


def _is_ours(path: Path) -> bool:
    """Whether a file holds nothing, or else speech that we made."""
    if not path.stat().st_size or holds(path, SYNTHETIC):
        return True
    with suppress(KeyError, TypeError, ValueError):
        return _is_near(float(Manifest.of(path).read()[path].fingerprint), _length(path))
    return False


def _built_from(voice: StrPath | None, paths: Collection[Path]) -> Iterator[_Evidence]:
    """The files with the name and the length of one of a voice's recordings.

    Among many synthetic readings of a corpus's prompts, a few have the right length by chance.
    """
    if voice is None or not paths:
        return
    by_stem: defaultdict[str, list[RecordingRow]] = defaultdict(list)
    with suppress(VoiceFileError), VoiceFile(voice) as file:  # An .htsvoice knows of none.
        for row in file.recordings():
            by_stem[Path(row.source).stem if row.source else row.name].append(row)
    namesakes = [path for path in sorted(paths) if path.stem in by_stem]
    found = [path for path in namesakes if _fits(by_stem[path.stem], _length(path))]
    for path in found:
        yield path, f"that {voice} was built from", 2 * len(found) >= len(namesakes)


def _fits(rows: Sequence[RecordingRow], seconds: float) -> bool:
    """Whether one of the rows is a whole file of this length, or all were cut from one."""
    if any(row.source_start for row in rows):
        return max(row.source_start + row.seconds for row in rows) <= seconds + _SLACK_SECONDS
    return any(_is_near(row.seconds, seconds) for row in rows)


def _transcribed(
    paths: Iterable[Path], unknown: Collection[Path], own: Collection[Identity]
) -> Iterator[_Evidence]:
    """The files that have a transcript. One that is the command's own text proves little."""
    folders: defaultdict[Path, dict[str, Path]] = defaultdict(dict)
    for path in paths:
        for place in (path, path.resolve()) if path.is_symlink() else (path,):
            folders[place.parent][place.stem] = path
    for folder, by_stem in folders.items():
        is_at_stake = any(path in unknown for path in by_stem.values())
        most_bytes = _MOST_LIST_BYTES if is_at_stake else _SMALL_LIST_BYTES

        def may_read(path: Path, most_bytes: int = most_bytes) -> bool:
            return path.stat().st_size <= most_bytes or identity(path) in own

        for stem, text, is_in_place in transcripts_of(folder, by_stem, may_read):
            are_cues = text.suffix in CUE_SUFFIXES
            if are_cues and Manifest.of(text).read():
                continue
            may_be_ours = identity(text) in own or (are_cues and holds(text, _OLD_CUES))
            is_certain = is_in_place and (is_layout_list(text) or not may_be_ours)
            yield by_stem[stem], f"whose transcript is in {text}", is_certain


def _narrated(paths: Iterable[Path]) -> Iterator[_Evidence]:
    """The files that may be chapters of an audiobook, which no list names."""
    for path in paths:
        if not is_headerless_name(path) and (book := book_beside(path, _length(path))):
            yield path, f"of {book}", False


def _length(path: Path) -> float:
    """In seconds or, for audio with no header, in bytes."""
    if holds(path, AUDIO) and not is_headerless_name(path):
        import soundfile

        with suppress(soundfile.SoundFileError), path.open("rb") as file:
            return soundfile.info(file).duration
    return path.stat().st_size


def _is_near(a: float, b: float) -> bool:
    return math.isclose(a, b, abs_tol=_SLACK_SECONDS)
