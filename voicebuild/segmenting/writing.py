"""Segmenting a corpus for its own sake, and writing the result for other programs."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import InputError
from unitsel.files import StrPath
from unitsel.formats.transcripts import write_rows
from unitsel.text.frontend import create_frontend
from voicebuild.corpus.advice import reading_lines
from voicebuild.corpus.records import Corpus, Recording, describe_place
from voicebuild.corpus.writing import copy_corpus, new_folder, require_vacant
from voicebuild.options import Options
from voicebuild.segmenting.segmenter import read_sentences

_COLUMNS = ("id", "source", "start", "end", "text")


class Stretch(NamedTuple):
    """A part of a corpus: a row of ``segments.tsv`` or of ``left-out.tsv``.

    Attributes:
        name: Its id.
        source: Its audio file, from the corpus's folder; empty if all of a file is left out.
        start, end: Seconds into that file. They are equal for text that nobody read.
        text: As it is written; empty for speech that is not in the text.
        reason: Why it was left out; empty if it was kept.
    """

    name: str
    source: str
    start: float
    end: float
    text: str
    reason: str = ""


@dataclass(frozen=True)
class SegmentReport:
    """An account of a corpus's speech and text.

    Attributes:
        folder: The new corpus.
        kept, left_out: The rows of its two tables. Each has a ``name``, its ``source`` file, a
            ``start`` and an ``end`` in seconds, the ``text``, and any ``reason`` to leave it out.
    """

    folder: Path
    kept: tuple[Stretch, ...]
    left_out: tuple[Stretch, ...]

    def __str__(self) -> str:
        minutes = sum(each.end - each.start for each in self.kept) / 60
        lines = [f"{self.folder}: {len(self.kept)} segments ({minutes:.1f} min)"]
        if self.left_out:
            lines.append(f"Left out, as {self.folder / 'left-out.tsv'} lists with the whole text:")
        for name, source, start, end, text, reason in self.left_out:
            place = f" ({describe_place(source, start, end, text)})" if source else ""
            lines.append(f"  {name}: {reason}{place}")
        return "\n".join(lines)


def segment(
    corpus: StrPath,
    output: StrPath,
    *,
    language: str = "en",
    lexicon: StrPath | None = None,
    text_column: str | int | None = None,
    speaker: str | None = None,
    layout: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: StrPath | None = None,
    progress: bool = False,
) -> SegmentReport:
    """Cut long recordings into the sentences that were read as written.

    Args:
        corpus: A folder of recordings, with their text or their cues; see docs/audiobooks.md.
            Recordings that are short already are copied whole.
        output: A new or empty folder. It gets a corpus in Festvox's layout, with ``segments.tsv``
            and ``left-out.tsv``.
        language, lexicon, text_column, speaker, layout: As for ``build``.
        jobs, scheduler, cache, progress: Likewise.

    Returns:
        The segments, and all the speech and text that is in none.

    Raises:
        InputError: If nothing can be kept, or ``output`` holds anything or is inside the corpus.
        ConfigError: If an argument is unknown or out of range.
    """
    folder = Path(output)
    require_vacant(folder)
    if folder.resolve().is_relative_to(Path(corpus).resolve()):
        raise InputError(f"{folder}: the output would change {corpus}; put it elsewhere")
    frontend = create_frontend(language, lexicon=lexicon)
    options = Options(lexicon, text_column, speaker, layout, jobs, scheduler, cache, progress)
    found = read_sentences(corpus, frontend, options)
    if progress:
        print(*reading_lines(found.origins, dict(found.tags)), sep="\n", file=sys.stderr)
    report = SegmentReport(folder, *_stretches(found))
    if not report.kept:
        why = "".join(f"; {each.name}: {each.reason}" for each in report.left_out[:1])
        raise InputError(f"{corpus}: no sentence can be kept{why}")
    with new_folder(folder) as draft:
        copy_corpus(draft, found)
        write_rows(draft / "segments.tsv", [_COLUMNS, *(_cells(x)[:-1] for x in report.kept)])
        write_rows(draft / "left-out.tsv", [(*_COLUMNS, "reason"), *map(_cells, report.left_out)])
    return report


def _stretches(corpus: Corpus) -> tuple[tuple[Stretch, ...], tuple[Stretch, ...]]:
    """Those that are kept, and those that are not."""

    def stretch(recording: Recording) -> Stretch:
        start, end = recording.source_start, round(recording.source_start + recording.seconds, 3)
        return Stretch(recording.name, corpus.source_of(recording), start, end, recording.text)

    omitted = {recording.name: stretch(recording) for recording in corpus.omitted}
    left_out = (
        omitted.get(each.name, Stretch(each.name, "", 0.0, 0.0, ""))._replace(reason=each.reason)
        for each in corpus.rejected
    )
    return tuple(map(stretch, corpus.recordings)), tuple(left_out)


def _cells(row: Stretch) -> tuple[str, ...]:
    return row.name, row.source, f"{row.start:.3f}", f"{row.end:.3f}", row.text, row.reason
