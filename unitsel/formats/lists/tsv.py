"""Tab-separated values: quoted as spreadsheets do, or else with plain quotes, as IANA has them."""

from contextlib import suppress

from unitsel.formats.lists import csv
from unitsel.formats.lists.source import Misfit, Source
from unitsel.formats.lists.table import Table


def claims(source: Source) -> bool:
    return source.delimiter == "\t"


def read(source: Source) -> Table:
    if '""' in source.text or '\\"' in source.text:  # Only quoting doubles or escapes a quote.
        return csv.read(source, "\t")
    with suppress(Misfit):
        return csv.read(source, "\t")
    return csv.rectangular(source, [(n, line.split("\t")) for n, line in source.lines], "\t")
