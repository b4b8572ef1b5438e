"""Comparing systems: objective measures, a report, and listening tests."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from voicebuild.evaluation.stage import evaluate

__all__ = ["evaluate"]


def __getattr__(name: str) -> object:
    # On first use, so that importing one measure does not load the synthesiser and the pages.
    if name != "evaluate":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module("voicebuild.evaluation.stage").evaluate
