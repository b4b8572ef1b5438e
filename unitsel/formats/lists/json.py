"""JSON lines, as Hugging Face and NeMo have them; a JSON array; or one object of ids and texts."""

import json
import re
import unicodedata
from contextlib import suppress

from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import ID, MOST_COLUMNS, TEXT, BadLine, Table


def claims(source: Source) -> bool:
    return bool(re.match(r"(\s*+(#|//).*+)*+\s*[\[{]", source.text))


def read(source: Source) -> Table:
    lines = [(n, line) for n, line in source.lines if not line.startswith(("#", "//"))]
    whole = _parsed(text := "\n".join(line for _, line in lines))
    if isinstance(whole, list):
        items = [(n, {"text": x} if isinstance(x, str) else x) for n, x in enumerate(whole, 1)]
    elif isinstance(whole, dict) and (lines[1:] or not Table([], list(whole)).headed((*ID, *TEXT))):
        items = [(n, _with_id(*pair)) for n, pair in enumerate(whole.items(), 1)]
    elif re.match(r'[\s\[]*\{\s*"', text):
        items = [(number, _parsed(line.rstrip(", "))) for number, line in lines]
    else:
        raise source.misfit(1, "not JSON")
    objects = [(number, item) for number, item in items if isinstance(item, dict)]
    keys = list({key: None for _, item in objects for key in item})[:MOST_COLUMNS]
    rows = [(number, [as_text(item.get(key)) for key in keys]) for number, item in objects]
    bad = [BadLine(n, "not a JSON object") for n, item in items if not isinstance(item, dict)]
    return Table(rows, list(map(as_text, keys)), bad=bad)


def as_text(value: object) -> str:
    """A typed value as a cell. Hugging Face keeps a recording as an object that has its path."""
    if isinstance(value, dict):
        value = value.get("path")
    if value is None or isinstance(value, list | dict):
        return ""
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode())


def _parsed(text: str) -> object:
    with suppress(ValueError, RecursionError):
        return json.loads(text, strict=False)
    return None


def _with_id(name: str, value: object) -> object:
    if isinstance(value, str):
        return {"id": name, "text": value}
    return {"id": name, **value} if isinstance(value, dict) else None
