"""Writing when each word and phone of some speech sounds."""

import json
from dataclasses import asdict

from unitsel.files import StrPath, replacing
from unitsel.outputs import TEXTGRID, TIMINGS
from unitsel.speech import Speech

SUFFIXES = {"textgrid": ".TextGrid", "json": ".json"}
KINDS = {"textgrid": TEXTGRID, "json": TIMINGS}


def write_timings(path: StrPath, kind: str, speech: Speech, duration: float) -> None:
    """Write one of the kinds in ``SUFFIXES``. JSON also lists marks, fallbacks and joins."""
    if kind == "textgrid":
        from unitsel.formats.textgrid import write_textgrid

        write_textgrid(path, {"words": speech.words, "phones": speech.phones}, duration)
        return
    tiers = ("words", "phones", "marks", "fallbacks")
    content = {name: [asdict(span) for span in getattr(speech, name)] for name in tiers}
    text = json.dumps({"duration": duration, **content, "joins": speech.joins}, ensure_ascii=False)
    with replacing(path) as scratch:
        scratch.write_text(text + "\n", encoding="utf-8")
