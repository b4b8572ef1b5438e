"""A table as in GitHub Flavored Markdown. Text above it is passed over."""

import re

from unitsel.formats.cells import mostly
from unitsel.formats.lists.source import Source, is_in_quotes
from unitsel.formats.lists.table import BadLine, Table

_HEADER_AND_RULE = r"(?m)^(.++)\n++((?=.*\|)(?=.*-)[ \t|:-]+)$"


def claims(source: Source) -> bool:
    return mostly(lambda line: "|" in line[1], source.lines)


def read(source: Source) -> Table:
    top = re.search(_HEADER_AND_RULE, source.text)
    if not top or is_in_quotes(source.text, top.end()):
        raise source.misfit(1, "no header with a rule such as |---|---| below it")
    last = source.text.count("\n", 0, top.end()) + 1
    body = [(n, line) for n, line in source.lines if n > last and line not in top.groups()]
    rows = [(number, _cells(line)) for number, line in body if "|" in line]
    others = [number for number, line in body if "|" not in line and not line.startswith("#")]
    return Table(rows, _cells(top[1]), bad=[BadLine(n, "not a row of the table") for n in others])


def _cells(line: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
    return [re.sub(r"^(\*\*|`)(.*)\1$", r"\2", cell.strip()).replace("\\|", "|") for cell in cells]
