"""LJSpeech's and Piper's lines, such as ``id|text|normalised text``. Quotes are mere text."""

import re
from contextlib import suppress

from unitsel.formats.lists import csv
from unitsel.formats.lists.source import Misfit, Source
from unitsel.formats.lists.table import Table


def claims(source: Source) -> bool:
    """Unless a CSV writer made the file. That quotes every cell, or those that need it."""
    if source.delimiter == "|" and '"' in source.text:
        with suppress(Misfit):
            cells = (cell for _, row in csv.read(source).rows for cell in row)
            needs_quotes = '""' in source.text or any("|" in x or "\n" in x for x in cells)
            return not (needs_quotes or re.search(r'(?m)^"[^"\n]*"\|"', source.text))
    return source.delimiter == "|"


def read(source: Source) -> Table:
    return csv.rectangular(source, [(n, line.split("|")) for n, line in source.lines], "|")
