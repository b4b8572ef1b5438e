"""Making and judging voices.

>>> import voicebuild
>>> voicebuild.build("cmu_us_slt_arctic/", "slt.voice")
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from voicebuild.pipeline import build
    from voicebuild.report import BuildReport

__all__ = ["BuildReport", "build"]

# Imported on first use, so that commands start quickly and workers load only what they run.
_LAZY = {"BuildReport": "voicebuild.report", "build": "voicebuild.pipeline"}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
