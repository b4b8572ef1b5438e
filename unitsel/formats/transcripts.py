"""Lists of named texts: test sets, recording scripts and the transcripts of a corpus."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from unitsel.errors import InputError, UnitselWarning
from unitsel.files import StrPath, replacing
from unitsel.formats.columns import (
    Choice,
    Columns,
    Evidence,
    choose_columns,
    column_title,
    speaker_column,
)
from unitsel.formats.ids import AUDIO_SUFFIXES, is_audio
from unitsel.formats.spans import Span, TimeColumns, time_columns
from unitsel.formats.tables import BadLine, Table, read_table

__all__ = [
    "AUDIO_SUFFIXES",
    "BadLine",
    "Choice",
    "Evidence",
    "Listing",
    "Origin",
    "Prompt",
    "format_rows",
    "is_plain",
    "no_such_speaker",
    "output_path",
    "read_listing",
    "read_prompts",
    "without_audio_suffix",
    "write_festvox_prompts",
    "write_prompts",
]

_MOST_NAME_BYTES = 240
_SAMPLE_CHARACTERS = 70
_LISTED_SPEAKERS = 8


@dataclass(frozen=True, slots=True)
class Prompt:
    """A text, its id, the number of the line that holds it, and its speaker if one is named.

    ``span`` is the part of the recording in which it is said, if the list gives one.
    """

    name: str
    text: str
    line: int
    speaker: str = ""
    span: Span | None = None


@dataclass(frozen=True, slots=True)
class Origin:
    """Where texts came from, for a user to check: a file, its columns, and the first row."""

    file: str
    columns: str
    name: str
    text: str

    def __str__(self) -> str:
        text = self.text[:_SAMPLE_CHARACTERS] + "..." * (len(self.text) > _SAMPLE_CHARACTERS)
        return f"{self.file} ({self.columns}), such as {self.name}: {text!r}"


@dataclass(frozen=True, slots=True)
class Listing:
    """All that was found in a list.

    Attributes:
        columns: Which were used and why, in words.
        has_ids: False where the prompts are named by their places.
        cautions: What the user should check, if the list is used.
        refusal: Why it must not be used, if so. Any prompts are then a guess.
    """

    path: StrPath
    prompts: list[Prompt]
    bad: list[BadLine]
    columns: str = ""
    has_ids: bool = True
    cautions: Sequence[str] = ()
    refusal: str = ""

    @property
    def origin(self) -> Origin | None:
        """None if there is no prompt."""
        if not self.prompts:
            return None
        return Origin(str(self.path), self.columns, self.prompts[0].name, self.prompts[0].text)

    def accept(self) -> None:
        """Raise the refusal as InputError, or else give the cautions as warnings."""
        if self.refusal:
            raise InputError(f"{self.path}: {self.refusal}")
        for caution in self.cautions:
            warnings.warn(caution, UnitselWarning, stacklevel=3)

    def accepted(self, speaker: str | None) -> "Listing":
        """As ``accept``, and return only the prompts of ``speaker``, if one is given."""
        self.accept()
        if speaker is None:
            return self
        prompts = [p for p in self.prompts if p.speaker.casefold() == speaker.casefold()]
        if not prompts:
            raise no_such_speaker(self.path, speaker, (p.speaker for p in self.prompts))
        return replace(self, prompts=prompts)


def read_prompts(
    path: StrPath, choice: Choice | None = None, evidence: Evidence | None = None
) -> tuple[list[Prompt], list[BadLine]]:
    """The prompts of a list in any form, and the lines that gave none.

    Raises:
        InputError: The file cannot be read, its text cannot be found, or it lacks the speaker.
    """
    choice = choice or Choice()
    listing = read_listing(path, choice, evidence or Evidence()).accepted(choice.speaker)
    return listing.prompts, listing.bad


def read_listing(
    path: StrPath, choice: Choice, evidence: Evidence, *, timed: bool = False
) -> Listing:
    """Read a list with every speaker's rows, and leave it to the caller to ``accept`` it.

    Rows with no ids are named 0001, 0002 and so on. An id such as ``a1.wav`` loses its extension.
    Of rows with the same id, the first is kept. With ``timed``, rows may have spans, and share an
    id if their spans differ.
    """
    table = read_table(path, evidence.is_id, str(choice.text_column or ""))
    if not table.rows:
        return Listing(path, [], list(table.bad))
    columns = choose_columns(table, choice, evidence)
    if not columns.texts:
        return Listing(path, [], [], refusal=columns.refusal)
    speaker = speaker_column(table, columns, choice.speaker)
    times = time_columns(table, columns.name) if timed else None
    rows = [row for row in _rows(table, columns, speaker, times) if not row.name.startswith("# ")]
    cautions = [f"{path}: {columns.caution}"] if columns.caution else []
    if table.doubt and choice.text_column is None:
        cautions.append(f"{path}: {table.doubt}; --text-column names the text")
    if table.doubtful_header:
        cautions.append(f"{path}, line {table.doubtful_header}: taken for a header and skipped")
    if len(rows) > 1 and _is_title(rows[0], evidence):
        cautions.append(f"{path}, line {rows.pop(0).line}: taken for a title and skipped")
    prompts, bad = _sorted_out(rows, choice.speaker, is_timed=times is not None)
    bad = sorted([*table.bad, *bad], key=lambda line: line.line)
    described = _described(table, columns, speaker, times)
    has_ids = columns.name is not None
    return Listing(path, prompts, bad, described, has_ids, cautions, columns.refusal)


def is_plain(path: StrPath) -> bool:
    """Whether a file is running text, with neither ids nor a header."""
    table = read_table(path, Evidence().is_id)
    return table.width == 1 and not table.headings


def no_such_speaker(path: StrPath, wanted: str, speakers: Iterable[str]) -> InputError:
    """The error for a ``--speaker`` who is not among those named."""
    names = sorted(set(speakers) - {""})
    shown = ", ".join(names[:_LISTED_SPEAKERS]) + ", ..." * (len(names) > _LISTED_SPEAKERS)
    there = f"it has {shown}" if names else "it names no speakers"
    return InputError(f"{path}: no speaker {wanted!r} for --speaker; {there}")


def write_prompts(path: StrPath, texts: Mapping[str, str]) -> None:
    """Write ``id<TAB>text`` lines that a spreadsheet, too, reads as they are meant."""
    write_rows(path, texts.items())


def write_rows(path: StrPath, rows: Iterable[Iterable[str]]) -> None:
    """As ``write_prompts``, with any number of columns."""
    with replacing(path) as scratch:
        scratch.write_text(format_rows(rows), encoding="utf-8", newline="\n")


def format_rows(rows: Iterable[Iterable[str]]) -> str:
    """The text that ``write_rows`` writes."""
    return "".join("\t".join(map(_cell, row)) + "\n" for row in rows)


def write_festvox_prompts(path: StrPath, texts: Mapping[str, str]) -> None:
    """Write ``( id "text" )`` lines, as in ``txt.done.data``."""
    lines = []
    for name, text in texts.items():
        symbol = f'"{name}"' if re.search(r"[\s();']", name) else name
        escaped = re.sub(r'(["\\])', r"\\\1", " ".join(text.split()))
        lines.append(f'( {symbol} "{escaped}" )\n')
    with replacing(path) as scratch:
        scratch.write_text("".join(lines), encoding="utf-8", newline="\n")


def output_path(folder: StrPath, name: str, suffix: str) -> Path:
    """The file in ``folder`` for an id. An id that leads elsewhere, on any system, is refused."""
    relative = PureWindowsPath(name)  # Which takes either kind of slash.
    if relative.anchor or ".." in relative.parts or not relative.parts:
        raise InputError(f"the id {name!r} would leave the output folder; use a plain name")
    if re.search("[\0-\x1f\ud800-\udfff]", name) or len(name.encode()) > _MOST_NAME_BYTES:
        raise InputError(f"the id {name[:40]!r} cannot name a file; use a short, plain name")
    return Path(folder, *relative.parts[:-1], relative.name + suffix)


def without_audio_suffix(name: str) -> str:
    """``a1`` for ``a1.wav`` or ``a1.WAV``."""
    return name.rpartition(".")[0] if is_audio(name) else name


def _cell(text: str) -> str:
    text = " ".join(text.split())
    if text.startswith(("=", "+", "-", "@")):
        return f" {text}"  # The space keeps it from being a formula.
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def _rows(
    table: Table, columns: Columns, speaker: int | None, times: TimeColumns | None
) -> Iterator[Prompt]:
    """Every row as it stands: its id or its text may be empty."""
    for place, (line, cells) in enumerate(table.rows, 1):
        values = table.values(cells, columns.texts[0])
        name = f"{place:04d}" if columns.name is None else values[columns.name].strip('"')
        text = next((values[column] for column in columns.texts if values[column]), "")
        span = times.span(values) if times else None
        yield Prompt(name, text, line, "" if speaker is None else values[speaker], span)


def _is_title(row: Prompt, evidence: Evidence) -> bool:
    """Whether a first row is neither an id nor a sentence."""
    if row.text or row.name.endswith((".", "?", "!")) or evidence.is_id(row.name):
        return False
    return bool(re.search(r" |^[A-Z][A-Za-z]+$|^sep=", row.name))


def _sorted_out(
    rows: Iterable[Prompt], speaker: str | None, is_timed: bool
) -> tuple[list[Prompt], list[BadLine]]:
    """Speakers may share an id if only one of them is wanted. The others' faults do not count."""
    prompts: dict[tuple[bool, tuple[str, ...], Span | None], Prompt] = {}
    bad = []
    for row in rows:
        name = without_audio_suffix(row.name)
        is_wanted = not speaker or row.speaker.casefold() in ("", speaker.casefold())
        key = is_wanted, PureWindowsPath(name).parts, row.span  # Either slash names the same file.
        if not name:
            fault = "no id"
        elif not row.text:
            fault = f"no text after the id {name[:40]!r}"
        elif is_timed and not row.span:
            fault = "its times are not a stretch in seconds"
        elif first := prompts.get(key):
            fault = f"duplicate id {name[:40]!r}, first used on line {first.line}"
        else:
            prompts[key] = replace(row, name=name, text=" ".join(row.text.split()))
            continue
        if is_wanted:
            bad.append(BadLine(row.line, fault, name))
    return list(prompts.values()), bad


def _described(
    table: Table, columns: Columns, speaker: int | None, times: TimeColumns | None
) -> str:
    if table.width == 1 and not table.headings:
        return "a text on each line"
    parts = [] if columns.name is None else [f"ids in {column_title(table, columns.name)}"]
    if speaker is not None:
        parts.append(f"speakers in {column_title(table, speaker)}")
    if times:
        parts.append(f"starts in {column_title(table, times.start)}")
    parts.append(f"text in {column_title(table, columns.texts[0])}")
    if columns.reason:
        parts.append(f"chosen by {columns.reason}")
    return ", ".join(parts)
