"""The layouts of lists, and the choice among them.

A layout is a module with two functions. ``claims(source)`` says whether a file looks like it, and
``read(source)`` gives the file's ``Table``, or raises ``Misfit`` where the file breaks its rules.
To add one, write its module and put its name in ``LAYOUTS``.
"""

from contextlib import suppress
from importlib import import_module

from unitsel.errors import ConfigError
from unitsel.formats.lists.source import Misfit, Source
from unitsel.formats.lists.table import Table

LAYOUTS = "xlsx json festvox markdown databaker kaldi ljspeech tsv csv numbered loose lines".split()
"""In the order in which they are tried. The last takes any text."""


def read_table(source: Source) -> tuple[str, Table]:
    """The layout that the user has named, or else the first that fits, and what it reads."""
    if (name := source.choice.layout) is None:
        for name in LAYOUTS:
            layout = import_module(f"{__name__}.{name}")
            with suppress(Misfit):
                if layout.claims(source):
                    return name, layout.read(source)
    if name not in LAYOUTS:
        raise ConfigError(f"a list has no layout {name!r}; choose from {', '.join(LAYOUTS)}")
    return name, import_module(f"{__name__}.{name}").read(source)
