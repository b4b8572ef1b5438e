"""Text with approximate times: SubRip (SRT), WebVTT, Audacity labels and TextGrids."""

import html
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from unitsel.errors import InputError
from unitsel.formats.textgrid import is_textgrid, parse_textgrid
from unitsel.textfile import numbered_lines, read_text

_CLOCK = r"(?:\d{1,4}:)?\d{1,3}:\d\d?(?:[.,]\d{1,9})?"
_SUBTITLE_TIMES = rf"\s*({_CLOCK})\s*[-–—]+>\s*({_CLOCK})"
_TIMES_OR_TYPO = r"\s*\d+:\S+\s*[-–—]+>"
_SUBTITLE_MARKUP = (
    r"<r[tp]\b[^<>]*>[^<]*|</?(?:[biuvc]|font|lang|ruby|r[tpb])\b[^<>]*>"  # Ruby text is not said.
    r"|<[\d:.]+>|\{\\[^{}]*\}|[\u2060\u200b]"
)
_OTHER_BLOCK = r"(NOTE|STYLE|REGION)(\s|$)"
_NUMBER = r"\d{1,9}(?:[.,]\d{0,20})?"
_LABEL = rf"\s*({_NUMBER})\s+({_NUMBER})(?:\s+(.*))?$"
_SURE_LABEL = r"\s*\d+[.,]\d+\s+\d+[.,]\d+(\s|$)|[\d.]+\t[\d.]+\t"
_TEXT_TIERS = (r"sentence|utterance|transcri|text|ortho|phrase", r"word")
_PHONE_TIER = r"phon|syllab|^mau$"
_PAUSE_LABELS = ("", "sil", "sp", "pau", "<eps>")
_LONGEST_GAP_IN_PHRASE = 0.2  # Seconds, between cues of one word each.
_FLASH_SECONDS = 0.1  # Too short for anything to be said.


class Cue(NamedTuple):
    """What is said between two times, in seconds. An infinite ``end`` is the recording's.

    ``name`` and ``speaker`` are empty unless the file gives them.
    """

    text: str
    start: float
    end: float
    name: str = ""
    speaker: str = ""


def read_cues(path: Path, *, speaker: str | None = None) -> list[Cue]:
    """The cues of a subtitle file, of Audacity's labels or of a TextGrid, in order of time.

    Args:
        speaker: The tier to take from a TextGrid, if it has one of that name.

    Raises:
        InputError: The file has no cues, or one of its lines is malformed.
    """
    text = read_text(path)
    if is_textgrid(text):
        cues = _textgrid(text, path, speaker)
    elif path.suffix.lower() in (".srt", ".vtt"):
        cues = _unrolled(list(_subtitles(text, path)))
    else:
        cues = _audacity(text, path)
    found = sorted((cue for cue in cues if cue.text), key=lambda cue: cue.start)
    if not found:
        raise InputError(f"{path}: the file has no cue with any text")
    return _in_phrases(found)


def are_audacity_labels(text: str) -> bool:
    """Whether most lines are two times with decimals and then a label, as no prose is."""
    lines = [line for _, line in numbered_lines(text) if not line.startswith("\\")]
    return 2 * sum(bool(re.match(_SURE_LABEL, line)) for line in lines) > len(lines)


def _subtitles(text: str, path: Path) -> Iterator[Cue]:
    """A cue's text is the block of lines after its times. It keeps its line breaks here."""
    lines = [*text.split("\n"), ""]
    starts = [number for number, line in enumerate(lines) if re.match(_TIMES_OR_TYPO, line)]
    for start, stop in pairwise([*starts, len(lines)]):
        if not (times := re.match(_SUBTITLE_TIMES, lines[start])):
            raise _malformed(path, start + 1, lines[start], "00:01:02,500 --> 00:01:04,000")
        # The line above the next times is their identifier, if it is a number or opens a block.
        is_named = lines[stop - 1].strip().isdigit() or not lines[stop - 2].strip()
        below = "\n".join(lines[start + 1 : stop - is_named])
        body = re.split(r"\n\s*\n", below.lstrip())[0]
        if re.match(rf"\s*?\n{_OTHER_BLOCK}", below):
            body = ""
        voice = re.search(r"<v[.\w]*\s+([^<>]+)>", body)
        plain = html.unescape(re.sub(_SUBTITLE_MARKUP, "", body, flags=re.IGNORECASE))
        rows = "\n".join(" ".join(row.split()) for row in plain.splitlines() if row.strip())
        speaker = voice[1].strip() if voice else ""
        cue = Cue(rows, parse_seconds(times[1]), parse_seconds(times[2]), speaker=speaker)
        yield _checked(cue, path, start + 1)


def _unrolled(cues: Sequence[Cue]) -> Iterator[Cue]:
    """Captions that roll upwards show each line again. Where few do, the line was said twice."""
    cues = [cue for cue in cues if cue.text]
    rows = [cue.text.split("\n") for cue in cues]
    repeats = [
        at > 0 and own[0] == rows[at - 1][-1] and (len(own) > 1 or end - start < _FLASH_SECONDS)
        for at, (own, (_, start, end, _, _)) in enumerate(zip(rows, cues, strict=True))
    ]
    do_roll = sum(repeats) >= max(len(cues) / 2, 2)
    for cue, own, is_repeat in zip(cues, rows, repeats, strict=True):
        yield cue._replace(text=" ".join(own[do_roll and is_repeat :]))


def _audacity(text: str, path: Path) -> Iterator[Cue]:
    """A label at a point lasts until the next. A line with a backslash gives frequencies.

    Lines above the first label are passed over, unless they have a time.
    """
    labels = []
    for number, line in numbered_lines(text):
        if found := re.match(_LABEL, line):
            label = Cue(
                " ".join((found[3] or "").split()), parse_seconds(found[1]), parse_seconds(found[2])
            )
            labels.append(_checked(label, path, number))
        elif (labels or re.search(r"\d[.,]\d", line)) and not line.startswith("\\"):
            raise _malformed(path, number, line, "start end text")
    labels.sort(key=lambda label: label.start)
    for label, following in zip(labels, [*(x.start for x in labels[1:]), math.inf], strict=False):
        yield label._replace(end=following) if label.end == label.start else label


def _textgrid(text: str, path: Path, speaker: str | None) -> Iterator[Cue]:
    tiers = {
        name: [each for each in intervals if each.label.strip().lower() not in _PAUSE_LABELS]
        for name, intervals in parse_textgrid(text, str(path)).items()
    }
    names = [name for name in tiers if tiers[name] and not re.search(_PHONE_TIER, name.lower())]
    own = [name for name in names if speaker and name.lower().split(" - ")[0] == speaker.lower()]
    names = own or names
    for pattern in _TEXT_TIERS:
        names = [name for name in names if re.search(pattern, name.lower())] or names
    if len(names) > 1:
        raise InputError(
            f"{path}: cannot tell which tier holds the text ({', '.join(names)}); "
            "name it 'sentences', or choose it with --speaker"
        )
    for each in tiers[names[0]] if names else ():
        label = " ".join(each.label.split())
        yield Cue(label, each.start, each.end, speaker=speaker if own and speaker else "")


def _in_phrases(cues: Sequence[Cue]) -> list[Cue]:
    """Join cues that time single words, where there is no pause between them."""
    is_brief = median(cue.end - cue.start for cue in cues) < 0.6
    if not is_brief or median(len(cue.text.split()) for cue in cues) > 1:
        return list(cues)
    phrases = [[cues[0]]]
    for cue in cues[1:]:
        before = phrases[-1][-1]
        if cue.start - before.end > _LONGEST_GAP_IN_PHRASE or cue.speaker != before.speaker:
            phrases.append([])
        phrases[-1].append(cue)
    return [own[0]._replace(text=_joined(own), end=own[-1].end) for own in phrases]


def _joined(cues: Iterable[Cue]) -> str:
    return " ".join(cue.text for cue in cues)


def parse_seconds(time: str) -> float:
    """A time such as ``62.5`` or ``00:01:02,500``."""
    parts = time.replace(",", ".").split(":")
    return sum(float(part) * 60**place for place, part in enumerate(reversed(parts)))


def _checked(cue: Cue, path: Path, line: int) -> Cue:
    if cue.end < cue.start:
        raise InputError(f"{path}, line {line}: this cue ends before it starts")
    return cue


def _malformed(path: Path, number: int, line: str, wanted: str) -> InputError:
    return InputError(f"{path}, line {number}: expected '{wanted}', not {line[:40]!r}")
