"""A prior, and its file: NumPy's zip of arrays, of which one is JSON. It holds no audio."""

import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from unitsel.errors import InputError
from unitsel.files import StrPath, replacing
from unitsel.models.network import Layer
from unitsel.models.questions import Question, Questions
from unitsel.models.trees import Forest
from unitsel.outputs import Kind
from unitsel.text.contexts import FIELD, FIELDS
from unitsel.text.frontend import primary_code
from voicebuild.alignment.aligner import TiedTriphones
from voicebuild.training.gmm import Mixtures
from voicebuild.training.questions import PhoneClasses

SAMPLE_RATE, CEPSTRA = 16_000, 40  # The analysis that a prior describes.

ENGLISH_PRIOR = Path(__file__).with_name("en.prior")
PRIOR = Kind.starting("a prior", r"PK.{28}facts\.npy")

_FORMAT = "unitsel prior 1"
_NOTICE = (
    "This voice's models started from a prior. The notices quoted below are those of the prior's "
    "corpora. The voice has none of their audio, and they grant no right to use it."
)
# A zip's checksums cover its arrays but not its directory, where damage raises all of these.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


@dataclass(frozen=True, eq=False)
class Prior:
    """Models of an average speaker, from whose features each speaker's own mean was taken.

    Attributes:
        phones: Those that its speakers said.
        classes: Those of its language, or else those that were derived from its audio.
        credit: The licences or copyright notices of its corpora.
        tying, mixtures: The aligner.
        questions: Those whose answers the networks read.
        networks: The layers for ``prosody`` and for ``spectrum``.
    """

    language: str
    phones: frozenset[str]
    classes: PhoneClasses
    credit: str
    tying: TiedTriphones
    mixtures: Mixtures
    questions: Questions
    networks: Mapping[str, Sequence[Layer]]

    @property
    def notice(self) -> str:
        """What the credit of a voice must say of it."""
        quoted = "\n".join(f"> {line}".rstrip() for line in self.credit.splitlines())
        return f"{_NOTICE}\n\n{quoted}" if self.credit else ""


def shipped_prior(language: str) -> Path | None:
    """The file of our own prior for a language, if there is one."""
    priors = Path(__file__).parent.glob("*.prior")
    return next((path for path in priors if path.stem == primary_code(language)), None)


def write_prior(path: StrPath, prior: Prior) -> None:
    """Write a prior atomically, with its weights in half precision."""
    facts = {
        "format": _FORMAT,
        "language": prior.language,
        "phones": sorted(prior.phones),
        "classes": {name: sorted(own) for name, own in prior.classes.items()},
        "credit": prior.credit,
        "aligner": _listed(prior.tying.questions),
        "questions": _listed(prior.questions),
        "depths": {name: len(layers) for name, layers in prior.networks.items()},
    }
    arrays: dict[str, Any] = {"facts": np.frombuffer(json.dumps(facts).encode(), np.uint8)}
    arrays |= {f.name: getattr(prior.tying.forest, f.name) for f in fields(Forest)}
    arrays |= {f.name: getattr(prior.mixtures, f.name).astype("<f2") for f in fields(Mixtures)}
    for name, layers in prior.networks.items():
        arrays |= {f"{name}{n}": np.vstack(layer).astype("<f2") for n, layer in enumerate(layers)}
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, **arrays)


def read_prior(path: StrPath) -> Prior:
    """Load what ``write_prior`` wrote, or raise ``InputError``."""
    with Path(path).open("rb") as file:
        try:
            return _prior_in(np.lib.npyio.NpzFile(file))
        except _DAMAGE:
            reason = "is damaged, or is not a prior; `voicebuild prior` makes one"
            raise InputError(f"{path}: {reason}") from None


def _prior_in(arrays: Mapping[str, Any]) -> Prior:
    facts = json.loads(arrays["facts"].tobytes())
    if facts["format"] != _FORMAT:
        raise ValueError(facts["format"])
    forest = Forest(*(arrays[f.name] for f in fields(Forest)))
    networks = {}
    for name, depth in facts["depths"].items():
        stacked = (arrays[f"{name}{n}"].astype(np.float32) for n in range(depth))
        networks[name] = [Layer(array[:-1], array[-1]) for array in stacked]
    return Prior(
        facts["language"],
        frozenset(facts["phones"]),
        {name: frozenset(own) for name, own in facts["classes"].items()},
        facts["credit"],
        TiedTriphones(_questions(facts["aligner"]), forest),
        Mixtures(*(arrays[f.name].astype(float) for f in fields(Mixtures))),
        _questions(facts["questions"]),
        networks,
    )


def _listed(questions: Questions) -> list[tuple[str, str, list[str]]]:
    return [(q.name, FIELDS[q.field], sorted(q.values)) for q in questions.items]


def _questions(rows: Sequence[tuple[str, str, list[str]]]) -> Questions:
    return Questions(Question(name, FIELD[field], frozenset(own)) for name, field, own in rows)
