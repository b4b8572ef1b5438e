"""The files of the gruut-lang-en package: a dictionary and two conditional random fields."""

from base64 import b64encode
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from unitsel.errors import UnitselError


def data_file(name: str) -> Path:
    """Find one of the package's files without importing it, which is slow."""
    spec = find_spec("gruut_lang_en")
    if spec is None or spec.origin is None:
        raise UnitselError("English needs its dictionary: pip install gruut-lang-en")
    return Path(spec.origin).parent / name


def label(model: str, features: list[dict[str, float]]) -> list[str]:
    """The best labels of a sequence under the model ``pos`` or ``g2p``."""
    return _model(model).tag(features)


def encoded(text: str) -> str:
    """Text as the models' features spell it."""
    return b64encode(text.encode()).decode()


@cache
def _model(name: str) -> Any:
    import pycrfsuite

    tagger = pycrfsuite.Tagger()
    tagger.open(str(data_file(f"{name}/model.crf")))
    return tagger
