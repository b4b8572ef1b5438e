"""LJSpeech's and Piper's lines, such as ``id|text|normalised text``. Quotes are part of the text."""

import re

from unitsel.formats.lists.csv import rectangular
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import Table

# A CSV writer quotes a cell for a reason, or else quotes every cell.
_CSV_QUOTING = r'(?m)""|\\"|^"[^"]*"\||\|"[^"|\n]*(\|[^"\n]*|\n[^"|]*)"(\||$)'


def claims(source: Source) -> bool:
    return source.delimiter == "|" and not re.search(_CSV_QUOTING, source.text)


def read(source: Source) -> Table:
    return rectangular(source, [(number, line.split("|")) for number, line in source.lines], "|")
