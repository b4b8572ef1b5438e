"""Kaldi's data folders: ``text`` and ``wav.scp``, with ``segments`` and ``utt2spk`` if need be.

``wav.scp`` gives each recording a path or a command. A command is never run.
"""

import math
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from unitsel.errors import InputError
from unitsel.formats.cells import is_audio
from unitsel.formats.cues import parse_seconds
from unitsel.formats.lists.spans import Span
from unitsel.formats.transcripts import Choice, Evidence, read_listing, without_audio_suffix
from unitsel.textfile import numbered_lines, read_text
from voicebuild.corpus.folder import Folder
from voicebuild.corpus.layouts.search import Entry, Item, Search, distinct
from voicebuild.corpus.records import NO_AUDIO, NO_TRANSCRIPT, Rejection

TABLES = r"segments|wav\.scp|utt2spk"

_FOLDERS_UP = 4  # A path starts from the recipe's folder, as in recipe/data/train/wav.scp.
_TIME = r"\d{1,9}(?:[.,]\d{0,20})?"
_SEGMENT = rf"\s*(\S+)\s+(\S+)\s+({_TIME})\s+(-1(?:\.0*)?|{_TIME})(?:\s+(\S+))?\s*"
_PICKED_CHANNEL = r"\sremix\s+([1-8])\s*(\||\s[a-z])"  # SoX counts from 1.
_COMMAND = "wav.scp has a command for it, which is never run; give a path"
_UNPROCESSED = "the commands in wav.scp are never run, so their audio files are used as they are"


def read(search: Search) -> list[Item]:
    """Folders such as ``train`` and ``all`` may share utterances, and each counts once."""
    items: list[Item] = []
    for home in dict.fromkeys(path.parent for path in search.files(r"text|segments")):
        if any(re.fullmatch(TABLES, path.name) for path in home.iterdir()):
            try:
                items += list(_read(home, search))
            except InputError as error:
                search.errors[home] = error
                items.append(Rejection(search.folder.relative(home), search.reason(error)))
    return distinct(items)


def table(path: Path) -> dict[str, str]:
    """The rest of each line under its first word. A missing file is an empty table."""
    lines = numbered_lines(read_text(path)) if path.is_file() else []
    return {name: " ".join(rest) for name, *rest in (line.split() for _, line in lines)}


def audio_elsewhere(folder: Folder) -> list[Path]:
    """The files that each ``wav.scp`` names, for a folder that holds no audio itself."""
    lists = [path.absolute() for path in folder.others if path.name == "wav.scp"]
    given = ((path, file) for path in lists for file in table(path).values() if is_audio(file))
    tries = ([base / file for base in path.parents[:_FOLDERS_UP]] for path, file in given)
    audio = {file: None for own in tries if (file := next(filter(os.path.isfile, own), None))}
    if lists and not audio:
        remedy = "give paths, as a command is never run"
        raise InputError(f"{lists[0]}: names no audio file that exists; {remedy}")
    return list(audio)


def _read(home: Path, search: Search) -> Iterator[Item]:
    if not (home / "text").is_file():
        raise InputError(f"{home / 'segments'}: there is no file called text beside it")
    listing = read_listing(home / "text", Choice(layout="kaldi"), Evidence())
    if search.choice.text_column is not None:  # The user knows it for a table.
        chosen = read_listing(home / "text", search.choice, Evidence())
        listing = chosen if chosen.prompts else listing
    rows, file = {row.name: row for row in listing.prompts}, search.folder.relative(home / "text")
    given, speakers = table(home / "wav.scp"), table(home / "utt2spk")
    if any(path.endswith("|") for path in given.values()):
        listing = replace(listing, cautions=[*listing.cautions, _UNPROCESSED])
    stems = Counter(PureWindowsPath(path).stem for path in set(given.values()))
    parts = [(name, name, None, "") for name in table(home / "text") if name != "#"]
    for name, recording, span, field in _segments(home / "segments") or parts:
        path, speaker = given.get(recording, ""), speakers.get(name, "")
        channel = _channel(field, path)
        if is_part := bool(span) or channel is not None:  # A channel is cut out as a segment is.
            span = span or (0, math.inf)
        words = path.split() if is_part and path.endswith("|") else []  # It names its file.
        audio = _find([*filter(is_audio, [path, *words])], recording, stems, home, search.folder)
        row = rows.pop(without_audio_suffix(name), None)
        if audio and row:
            yield Entry(audio, row.text, listing, speaker, span, channel, name, overrules=is_part)
        elif audio and not span:
            yield Entry(audio, "", listing, speaker, fault=f"{NO_TRANSCRIPT} ({file})")
        elif search.may_want(speaker):
            reason = NO_TRANSCRIPT if audio else _COMMAND if path.endswith("|") else NO_AUDIO
            place = f"{file}, line {row.line}" if row else file
            yield Rejection(name, f"{reason} ({place})")
    yield from (Rejection(name, f"no segment has this id ({file})") for name in rows)
    for line, reason, name in (bad for bad in listing.bad if bad.reason.startswith("duplicate")):
        yield Rejection(name, f"{reason} ({file}, line {line})")


def _segments(path: Path) -> list[tuple[str, str, Span | None, str]]:
    """Each utterance's id, recording, span and channel. An end of -1 is the recording's."""
    segments: list[tuple[str, str, Span | None, str]] = []
    for number, line in numbered_lines(read_text(path)) if path.is_file() else ():
        if not (found := re.fullmatch(_SEGMENT, line)):
            wanted = "utterance recording start end [channel]"
            raise InputError(f"{path}, line {number}: expected '{wanted}', not {line[:40]!r}")
        start, end = parse_seconds(found[3]), parse_seconds(found[4])
        if 0 <= end < start:
            raise InputError(f"{path}, line {number}: this segment ends before it starts")
        segments.append((found[1], found[2], (start, math.inf if end < 0 else end), found[5] or ""))
    return segments


def _channel(field: str, command: str) -> int | None:
    """The one that a command picks, or else a segment's own: counted from 0, or A or B."""
    if picked := re.search(_PICKED_CHANNEL, command):
        return int(picked[1]) - 1
    return int(field[:3]) if field.isdecimal() else {"A": 0, "B": 1}.get(field)


def _find(
    paths: list[str], recording: str, stems: Mapping[str, int], home: Path, folder: Folder
) -> Path | None:
    """A path is found by its name, as the corpus may have moved. A shared name needs its folder."""
    for path in map(PureWindowsPath, paths):
        audio = folder.find_audio(without_audio_suffix(path.as_posix()), home)
        if audio and (stems[path.stem] < 2 or audio.parent.name == path.parent.name):
            return audio
    return folder.find_audio(without_audio_suffix(recording), home)
