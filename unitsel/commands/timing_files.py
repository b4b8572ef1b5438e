"""Writing when each word and phone of some speech sounds."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from unitsel.files import reported_as
from unitsel.manifest import Manifest, keeping_changes
from unitsel.outputs import SUBTITLES, TEXTGRID, TIMINGS, Input, guard_outputs
from unitsel.speech import Speech

SUFFIXES = {"textgrid": ".TextGrid", "json": ".json", "srt": ".srt", "vtt": ".vtt"}
_KINDS = {"textgrid": TEXTGRID, "json": TIMINGS, "srt": SUBTITLES, "vtt": SUBTITLES}


def guard_timings(paths: Sequence[Path], kind: str, inputs: Sequence[Input], force: bool) -> None:
    """Pass files of one of the kinds in ``SUFFIXES`` to the guard on outputs."""
    outputs = (each for p in paths for each in Manifest.of(p).vouched([(p, _KINDS[kind])]))
    guard_outputs(*outputs, inputs=inputs, force=force)


def write_timings(path: Path, kind: str, speech: Speech, duration: float) -> None:
    """Write one of the kinds in ``SUFFIXES``. JSON also lists marks, fallbacks and joins."""
    with keeping_changes(path) as draft, reported_as(path):
        _write(draft, kind, speech, duration)


def _write(path: Path, kind: str, speech: Speech, duration: float) -> None:
    if kind == "textgrid":
        from unitsel.formats.textgrid import write_textgrid

        write_textgrid(path, {"words": speech.words, "phones": speech.phones}, duration)
        return
    if kind == "json":
        text = _json(speech, duration)
    else:
        from unitsel.subtitles import srt, vtt

        text = srt(speech) if kind == "srt" else vtt(speech)
    path.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def _json(speech: Speech, duration: float) -> str:
    tiers = ("words", "phones", "marks", "fallbacks")
    content = {name: [asdict(span) for span in getattr(speech, name)] for name in tiers}
    text = json.dumps({"duration": duration, **content, "joins": speech.joins}, ensure_ascii=False)
    return text + "\n"
