"""Making and judging voices.

>>> import voicebuild
>>> voicebuild.build("cmu_us_slt_arctic/", "slt.voice")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from unitsel.caches import prepare_numba_cache

if TYPE_CHECKING:
    from voicebuild.adaptation.interpolation import interpolate
    from voicebuild.adaptation.pipeline import adapt
    from voicebuild.evaluation.stage import evaluate
    from voicebuild.pipeline import build
    from voicebuild.report import BuildReport

__all__ = ["BuildReport", "adapt", "build", "evaluate", "interpolate"]

# Imported on first use, so that commands start quickly and workers load only what they run.
_LAZY = {
    "BuildReport": "voicebuild.report",
    "adapt": "voicebuild.adaptation.pipeline",
    "build": "voicebuild.pipeline",
    "evaluate": "voicebuild.evaluation.stage",
    "interpolate": "voicebuild.adaptation.interpolation",
}

prepare_numba_cache()  # Before any module that compiles is imported.


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
