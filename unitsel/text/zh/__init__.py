"""Mandarin Chinese. It needs the extra ``mandarin``."""

import warnings
from importlib.util import find_spec

from unitsel.errors import UnitselError, UnitselWarning, install_command
from unitsel.files import StrPath
from unitsel.text.language import Language
from unitsel.text.lexicon import Lexicon, Resource


def create(lexicon: StrPath | None) -> Language:
    """Mandarin, under a user's lexicon in pinyin."""
    _check_extra()
    from unitsel.text.zh.mandarin import Mandarin

    mandarin = Mandarin(Lexicon())
    mandarin.add_lexicon(lexicon)
    return mandarin


def restore(lexicon: Lexicon, resource: Resource) -> Language:
    """Mandarin, under the lexicon that a voice was built with."""
    _check_extra()
    from unitsel.text.zh.mandarin import READINGS, Mandarin

    return Mandarin(lexicon, legacy=resource(READINGS) is None)


def _check_extra() -> None:
    if not (find_spec("pypinyin") and find_spec("rjieba")):
        raise UnitselError(f"Mandarin needs an extra: {install_command('mandarin')}")
    from unitsel.text.zh.dictionary import has_cedict

    if not has_cedict():
        message = f"many neutral tones are missed without CC-CEDICT: {install_command('mandarin')}"
        warnings.warn(message, UnitselWarning, stacklevel=2)
