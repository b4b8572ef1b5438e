"""Lists of named texts: test sets, recording scripts and the transcripts of a corpus."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from unitsel.errors import InputError, UnitselWarning
from unitsel.files import StrPath, replacing
from unitsel.formats.cells import is_audio
from unitsel.formats.lists import read_table
from unitsel.formats.lists.columns import Columns, choose_columns, speaker_column
from unitsel.formats.lists.databaker import has_prosody_marks, punctuated
from unitsel.formats.lists.source import Choice as Choice
from unitsel.formats.lists.source import Evidence as Evidence
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.spans import Span, span_of, time_columns
from unitsel.formats.lists.table import BadLine as BadLine
from unitsel.formats.lists.table import Table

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
    """Where texts came from, for a user to check: a file, its columns and its first row."""

    file: str
    columns: str
    name: str
    text: str
    layout: str = ""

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
    prompts: Sequence[Prompt] = ()
    bad: Sequence[BadLine] = ()
    layout: str = ""
    columns: str = ""
    has_ids: bool = True
    cautions: Sequence[str] = ()
    refusal: str = ""

    @property
    def is_list(self) -> bool:
        """False for a file that a corpus has for one recording, or for all."""
        return bool(self.prompts or self.bad)

    def accept(self, speaker: str | None = None) -> "Listing":
        """Raise the refusal or warn of the cautions, and keep to ``speaker`` if one is given."""
        if self.refusal:
            raise InputError(f"{self.path}: {self.refusal}")
        for caution in self.cautions:
            place = f"{self.path}{',' if caution.startswith('line ') else ':'}"
            warnings.warn(f"{place} {caution}", UnitselWarning, stacklevel=3)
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
    listing = read_listing(path, choice, evidence or Evidence()).accept(choice.speaker)
    return list(listing.prompts), list(listing.bad)


def read_listing(
    path: StrPath, choice: Choice, evidence: Evidence, *, timed: bool = False
) -> Listing:
    """Read a list with every speaker's rows, and leave it to the caller to ``accept`` it."""
    source = Source(Path(path), choice, evidence)
    return listing_of(source, *read_table(source), timed=timed)


def listing_of(source: Source, layout: str, table: Table, *, timed: bool = False) -> Listing:
    """The prompts in a table.

    Rows with no ids are named 0001, 0002 and so on. An id such as ``a1.wav`` loses its extension.
    Of rows with the same id, the first is kept. With ``timed``, rows may have spans, and share an
    id if their spans differ.
    """
    if not table.rows:
        return Listing(source.path, [], table.bad, layout)
    columns = choose_columns(table, source.choice, source.evidence)
    if not columns.texts:
        return Listing(source.path, refusal=columns.refusal)
    speaker = speaker_column(table, columns, source.choice.speaker)
    times = time_columns(table, columns.name) if timed else []
    is_marked = has_prosody_marks(table.sample[columns.texts[0]])
    rows = []
    for place, (line, cells) in enumerate(table.rows, 1):
        values: dict[int | None, str] = {None: "", **dict(enumerate(table.values(cells)))}
        name = f"{place:04d}" if columns.name is None else values[columns.name].strip('"')
        text = next(filter(None, (values[column] for column in columns.texts)), "")
        span = span_of([values[column] for column in times]) if times else None
        if not name.startswith("# "):
            text = punctuated(text) if is_marked else text
            rows.append(Prompt(name, text, line, values[speaker], span))
    cautions = [*table.cautions, *columns.cautions]
    if len(rows) > 1 and _is_title(rows[0], source.evidence):
        cautions.append(f"line {rows.pop(0).line}: taken for a title and skipped")
    prompts, bad = _sorted_out(rows, source.choice.speaker, is_timed=bool(times))
    bad, has_ids = sorted([*table.bad, *bad]), columns.name is not None
    described = _described(table, columns, speaker, times[0] if times else None)
    return Listing(source.path, prompts, bad, layout, described, has_ids, cautions, columns.refusal)


def is_plain(path: StrPath) -> bool:
    """Whether a file is running text, with neither ids nor a header."""
    _, table = read_table(Source(Path(path), Choice(), Evidence()))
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
            prompts[key] = replace(row, name=name)
            continue
        if is_wanted:
            bad.append(BadLine(row.line, fault, name))
    return list(prompts.values()), bad


def _described(table: Table, columns: Columns, speaker: int | None, start: int | None) -> str:
    if table.width == 1 and not table.headings:
        return "a text on each line"
    roles = {"ids": columns.name, "speakers": speaker, "starts": start, "text": columns.texts[0]}
    parts = [f"{role} in {table.title(at)}" for role, at in roles.items() if at is not None]
    return ", ".join([*parts, f"chosen by {columns.reason}"] if columns.reason else parts)
