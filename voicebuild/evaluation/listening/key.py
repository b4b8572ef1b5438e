"""A test's key, which tells what each trial was. It stays in the evaluation's folder."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from unitsel.errors import InputError
from voicebuild.evaluation.datafiles import read_json, write_json
from voicebuild.evaluation.listening.design import Trial


@dataclass(frozen=True)
class Key:
    """``trials`` and ``clips`` go by the random names that the page knows.

    Attributes:
        texts: By sentence id.
        clips: The system of each.
    """

    test: str
    language: str
    systems: Sequence[str]
    texts: Mapping[str, str]
    trials: Mapping[str, Trial]
    clips: Mapping[str, str]

    def save(self, evaluation: Path) -> None:
        """Write it beside the keys of earlier tests."""
        write_json(_path(evaluation, self.test), asdict(self))

    @classmethod
    def find(cls, evaluation: Path, test: str) -> "Key | None":
        """The key of a test, if it was made from this evaluation."""
        path = _path(evaluation, test)
        if not re.fullmatch("[0-9a-f]{1,32}", test) or not path.is_file():
            return None
        data = read_json(path, "the key of a listening test")
        try:
            trials = {
                name: Trial(**trial | {"systems": tuple(trial["systems"])})
                for name, trial in data["trials"].items()
            }
            return cls(**data | {"trials": trials})
        except (AttributeError, KeyError, TypeError):
            raise InputError(f"{path}: the key is damaged; restore it from a copy") from None


def _path(evaluation: Path, test: str) -> Path:
    return evaluation / "keys" / f"{test}.json"
