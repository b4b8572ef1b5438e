"""Festvox prompts, which are lines of Scheme: ``( id "text" )``."""

import re

from unitsel.formats.cells import mostly
from unitsel.formats.lists.source import Source
from unitsel.formats.lists.table import BadLine, Row, Table

_OPENING = r'\s*\((\s*+"[^"]+"|\s++[^"]{1,240}?|[^\s"]+)\s++"'
_CLOSING = r'"\s*+\)\s*+(;[^"]*+)?$'


def claims(source: Source) -> bool:
    return mostly(lambda line: re.match(_OPENING, line[1]), _code(source))


def read(source: Source) -> Table:
    rows: list[Row] = []
    bad: list[BadLine] = []
    for number, line in _code(source):
        opening, closing = re.match(_OPENING, line), re.search(_CLOSING, line)
        name = opening[1].strip().strip('"') if opening else ""
        if opening and closing and closing.start() >= opening.end():
            text = re.sub(r'\\(["\\])', r"\1", line[opening.end() : closing.start()])
            rows.append((number, [name, text]))
        elif rows or bad or re.search(r'^\s*\(|"', line):
            bad.append(BadLine(number, 'not of the form ( id "text" )', name))
        else:
            rows.append((number, [line]))  # Perhaps a title.
    return Table(rows, bad=bad, is_keyed=True)


def _code(source: Source) -> list[tuple[int, str]]:
    return [(n, line) for n, line in source.lines if not line.lstrip().startswith((";", "#"))]
