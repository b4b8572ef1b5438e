"""Making a listening test from an evaluation. Its folder names no system and holds no text."""

import random
import secrets
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from unitsel.arrays import Floats
from unitsel.errors import ConfigError, InputError
from unitsel.formats.audio import write_audio
from unitsel.manifest import Manifest
from unitsel.outputs import PAGE, guard_outputs
from unitsel.pages.render import write_page
from voicebuild.corpus.audio import load_audio, probe
from voicebuild.evaluation.datafiles import read_json
from voicebuild.evaluation.listening.design import SECTIONS, Trial, design, practice_trial
from voicebuild.evaluation.listening.key import Key
from voicebuild.evaluation.report import RESULTS
from voicebuild.evaluation.systems import NATURAL, check_choice

CLIPS = "clips"
_TEMPLATE = Path(__file__).parents[1] / "templates" / "listening.html"
_LEVEL = 0.05  # The RMS of speech, 26 dB below full scale.

Clip = tuple[str, str]
"""A system and a sentence."""


@dataclass(frozen=True)
class _Material:
    language: str
    systems: list[str]
    texts: dict[str, str]
    audio: dict[Clip, Path]
    credits: list[str]


def make_test(
    evaluation: Path,
    output: Path,
    *,
    systems: Sequence[str] | None = None,
    sections: Sequence[str] | None = None,
    trials: int = 12,
    force: bool = False,
) -> Path:
    """Write a test into ``output`` and its key into ``evaluation``, and return its page.

    By default it has every system, and every section that they allow.
    """
    if evaluation.resolve().is_relative_to(output.resolve()):
        raise ConfigError(f"{output}: listeners would get the key; give the test its own folder")
    manifest = Manifest(output, "listen")
    guard_outputs(*manifest.vouched([(output / "index.html", PAGE)]), force=force)
    material = _read_material(evaluation)
    check_choice("system", systems or (), material.systems)
    chosen = list(dict.fromkeys(systems or material.systems))
    sections = _sections(sections, chosen, material)
    needed = {*chosen, NATURAL} if "similarity" in sections else set(chosen)
    sentences = [s for s in material.texts if all((n, s) in material.audio for n in needed)]
    if not sentences:
        raise InputError(f"{evaluation}: no sentence has audio from all the systems; name fewer")
    rng = random.Random()
    practice = rng.choice(sentences)
    plan = design(sections, chosen, sentences, trials, rng, practice)

    clips: dict[Clip, str] = defaultdict(_random_name)
    names: dict[Trial, str] = defaultdict(_random_name)
    shown = [
        {
            "kind": kind,
            "practice": [_shown(practice_trial(own, practice), clips) for own in variants],
            "variants": [[_shown(t, clips) | {"id": names[t]} for t in own] for own in variants],
        }
        for kind, variants in plan.items()
    ]
    asked = {name: trial for trial, name in names.items()}
    speakers = {name: system for (system, _), name in clips.items()}
    key = Key(_random_name(), material.language, chosen, material.texts, asked, speakers)
    test = {"id": key.test, "sections": shown}
    with manifest.drafting() as drafts:
        _write_clips({name: material.audio[clip] for clip, name in clips.items()}, drafts / CLIPS)
        write_page(drafts / "index.html", _TEMPLATE, test=test, credits=material.credits)
        key.save(evaluation)
    return output / "index.html"


def levelled(samples: Floats, sample_rate: int) -> Floats:
    """Audio whose speech has the standard level, short of clipping, so that none wins by volume."""
    size = sample_rate // 50
    power = (samples[: len(samples) // size * size].reshape(-1, size) ** 2).mean(axis=1)
    level = np.sqrt(power[power >= power.max() / 1000].mean())
    return samples * min(_LEVEL / max(level, 1e-5), 0.99 / max(np.abs(samples).max(), 1e-5))


def _read_material(evaluation: Path) -> _Material:
    path, expected = evaluation / RESULTS, "the results of `voicebuild evaluate`"
    if not path.is_file():
        raise InputError(f"{evaluation}: no {RESULTS}; name a folder from `voicebuild evaluate`")
    data = read_json(path, expected)
    try:
        return _Material(
            data["language"],
            [system["name"] for system in data["systems"]],
            {sentence["id"]: sentence["text"] for sentence in data["sentences"]},
            {(s["system"], s["id"]): evaluation / s["audio"] for s in data["scores"]},
            data.get("credits", []),  # Earlier releases recorded none.
        )
    except (KeyError, TypeError):
        raise InputError(f"{path}: not {expected}") from None


def _sections(wanted: Sequence[str] | None, systems: list[str], material: _Material) -> list[str]:
    check_choice("section", wanted or (), SECTIONS)
    lacks = {
        "similarity": "natural recordings" * (NATURAL not in material.systems),
        "preference": "two systems" * (len(systems) < 2),
    }
    for section in wanted or ():
        if lacks.get(section):
            raise ConfigError(f"the {section} section needs {lacks[section]}")
    return [section for section in wanted or SECTIONS if not lacks.get(section)]


def _random_name() -> str:
    return secrets.token_hex(6)


def _shown(trial: Trial, clips: Mapping[Clip, str]) -> dict[str, object]:
    """All that the page may know of a trial's audio."""
    return {
        "clips": sorted(clips[system, trial.sentence] for system in trial.systems),
        "reference": trial.reference and clips[NATURAL, trial.reference],
    }


def _write_clips(sources: Mapping[str, Path], folder: Path) -> None:
    """At one sample rate, and in the order of their random names, so that files give no hint."""
    rate = max(probe(path)[1] for path in sources.values())
    for name, path in sorted(sources.items()):
        write_audio(folder / f"{name}.wav", [levelled(load_audio(path, rate), rate)], rate)
