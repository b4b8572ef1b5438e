"""The files of the gruut-lang-en package: a dictionary and a part-of-speech tagger."""

from importlib.util import find_spec
from pathlib import Path

from unitsel.errors import UnitselError


def data_file(name: str) -> Path:
    """Find one of the package's files without importing it, which is slow."""
    spec = find_spec("gruut_lang_en")
    if spec is None or spec.origin is None:
        raise UnitselError("English needs its dictionary: pip install gruut-lang-en")
    return Path(spec.origin).parent / name
