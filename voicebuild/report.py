"""What a finished build tells its user."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import starmap
from pathlib import Path

from unitsel.files import StrPath
from unitsel.models.distributions import MGE_SUFFIX
from unitsel.models.streams import STATES
from unitsel.recall import SEARCHING
from unitsel.store.places import Places
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import primary_code
from unitsel.voice import Voice
from voicebuild.corpus.advice import Advice
from voicebuild.corpus.records import Rejection
from voicebuild.corpus.unrecorded import without_unrecorded

_LISTED = 10
_WORTH_A_LOOK = 2.0  # The least suspicion that is reported.
_ENGLISH_SENTENCE = "The voice is ready, and this is how it sounds."


@dataclass(frozen=True)
class BuildReport:
    """An account of a voice's corpus: every recording is used, held out or rejected.

    Attributes:
        voice: The voice file.
        used: The names of the recordings in the voice.
        minutes: Their length.
        rejected: Each name with the reason.
        suspects: Used recordings that fit the models badly, worst first, each with its score.
        kept: The bans and tuned weights that were carried over from the voice that was replaced.
        held_out: The names of the recordings that the voice keeps as a test set.
        warnings: The corpus's faults, such as noise, each with a ``kind`` and a ``message``.
        places: The file and time of each suspect that was cut from a long recording.
    """

    voice: Path
    used: tuple[str, ...]
    minutes: float
    rejected: tuple[tuple[str, str], ...]
    suspects: tuple[tuple[str, float], ...]
    kept: tuple[str, ...] = ()
    held_out: tuple[str, ...] = ()
    warnings: tuple[Advice, ...] = ()
    places: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        total = len(self.used) + len(self.held_out) + len(self.rejected)
        size = self.voice.stat().st_size / 1e6
        lines = [f"{self.voice}: {size:.1f} MB, from {len(self.used)} of {total} recordings "]
        lines[0] += f"({self.minutes:.1f} min)"
        if self.held_out:
            lines.append(f"Held out for `voicebuild evaluate`: {len(self.held_out)} recordings")
        kept = len(self.used) + len(self.held_out)
        rejections, unrecorded = without_unrecorded(starmap(Rejection, self.rejected), kept)
        lines += unrecorded
        if rejections:
            lines += ["Left out:", *(f"  {each.name}: {each.reason}" for each in rejections)]
        if self.suspects:
            lines.append("Used, but worth a listen (worst first):")
            at = {name: f" ({place})" for name, place in self.places}
            lines += [f"  {n}: {score:.1f}{at.get(n, '')}" for n, score in self.suspects[:_LISTED]]
        if self.kept:
            lines.append("Kept from the old voice (--fresh starts clean):")
            lines += [f"  {what}" for what in self.kept]
        return "\n".join([*lines, *map(str, self.warnings)])


def with_faults(report: BuildReport, faults: Sequence[Advice]) -> BuildReport:
    """A report with the faults that were seen before the build."""
    return replace(report, warnings=(*faults, *report.warnings))


def report_on(path: StrPath, kept: tuple[str, ...] = ()) -> BuildReport:
    """Read the account back from a voice."""
    with VoiceFile(path) as file:
        rows, findings = file.recordings(), file.findings()
    used = [row for row in rows if row.rejection is None]
    suspects = [(r.name, r.suspicion) for r in used if r.suspicion and r.suspicion >= _WORTH_A_LOOK]
    places = Places(rows)
    return BuildReport(
        Path(path),
        tuple(row.name for row in used),
        sum(row.seconds for row in used) / 60,
        tuple((row.name, row.rejection) for row in rows if row.rejection and not row.held_out),
        tuple(sorted(suspects, key=lambda suspect: -suspect[1])),
        kept,
        tuple(row.name for row in rows if row.held_out),
        tuple(replace(Advice(**own), recordings=tuple(own["recordings"])) for own in findings),
        tuple((name, place) for name, _ in suspects if (place := places.describe(name))),
    )


def sample_path(voice: StrPath) -> Path:
    """Where ``describe_and_speak`` puts a voice's test sentence."""
    return Path(f"{Path(voice)}.wav")


def describe_and_speak(report: BuildReport) -> str:
    """The report with the models' sizes, after speaking a sentence into a file beside the voice."""
    with VoiceFile(report.voice) as file:
        streams, english = file.models().streams, primary_code(file.language) == "en"
        accent = f"Accent: {file.frontend().accent}\n" if english else ""
        text = _ENGLISH_SENTENCE if english else file.recordings()[0].text[:200]
    sample = sample_path(report.voice)
    with Voice(report.voice, config=SEARCHING) as voice:
        voice.synthesize(text).save(sample)
    sizes = (
        f"{name} {len(stream.mean)}"
        for name, stream in streams.items()
        if len(stream.forest.roots) == STATES and not name.endswith(MGE_SUFFIX)
    )
    durations = f"duration {len(streams['state_duration'].mean)}"
    return f"{report}\n{accent}Leaves: {', '.join([*sizes, durations])}\nTest sentence: {sample}"
