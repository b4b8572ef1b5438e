"""Building an average voice, a base for adaptation, from the corpora of several speakers."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from unitsel.config import Config
from unitsel.errors import ConfigError, InputError, UnitselWarning
from unitsel.files import StrPath
from unitsel.store.credit import joint_credit
from voicebuild.adaptation.sat import train_adaptively
from voicebuild.alignment.stage import Aligned
from voicebuild.analysis.utterance import Utterance
from voicebuild.assembly import write_voice
from voicebuild.corpus.advice import Advice
from voicebuild.corpus.audio import corpus_sample_rate
from voicebuild.corpus.records import Corpus, Recording, Rejection
from voicebuild.delivery import delivering
from voicebuild.execution.cache import Cache, digest
from voicebuild.execution.workers import Workers
from voicebuild.preparation import Prepared, Source, preparation_key, prepare
from voicebuild.report import BuildReport, report_on
from voicebuild.simplifying import SIMPLE_TRAINING
from voicebuild.training.questions import make_questions
from voicebuild.training.stage import Trained
from voicebuild.training.trainer import Trainer


def build_average(
    sources: Sequence[Source],
    output: StrPath,
    config: Config,
    workers: Workers,
    cache: Cache,
    *,
    fresh: bool = False,
) -> BuildReport:
    """Build a voice with no units by speaker-adaptive training (SAT), from a source a speaker."""
    _check(sources, config)
    config = averaging_config(sources, config)
    prepared = prepare_together(sources, config, workers, cache)
    trainer = pooled_trainer(prepared, workers, cache)

    def train() -> Trained:
        classes = prepared.aligned.classes
        return train_adaptively(trainer, prepared.settings, classes, config.training)[0]

    with workers.stage(f"Training on {len(sources)} speakers"):
        key = digest([preparation_key(source, config) for source in sources], config.training)
        trained = cache.remember("adaptive-training", key, train)
    with workers.stage("Writing the voice"), delivering(output, fresh=fresh) as delivery:
        write_voice(delivery.draft, prepared, trained, sources[0].frontend, config, workers)
    return report_on(output, delivery.kept)


def averaging_config(sources: Sequence[Source], config: Config) -> Config:
    """No units, and none of the training that adaptation would discard, of which it warns.

    Unless a sample rate is set, it is the highest that every corpus has.
    """
    rates = [corpus_sample_rate(source.corpus.recordings) for source in sources]
    rate = config.analysis.sample_rate or min(rates)
    training = {
        "generation_error_iterations": 0,
        "network_epochs": 0,
        **SIMPLE_TRAINING["training"],
    }
    if unused := [key for key, off in training.items() if getattr(config.training, key) != off]:
        keys = ", ".join(f"training.{key}" for key in unused)
        message = f"an average voice turns off what adaptation would discard: {keys}"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    return config.overlaid(
        {"analysis": {"sample_rate": rate}, "training": training, "inventory": {"units": False}}
    )


def prepare_together(
    sources: Sequence[Source], config: Config, workers: Workers, cache: Cache
) -> Prepared:
    """Analyse and align each speaker alone. Together, recordings are named ``speaker/name``."""
    recordings: list[Recording] = []
    omitted: list[Recording] = []
    utterances: list[Utterance] = []
    rejected: list[Rejection] = []
    findings: list[Advice] = []
    classes: dict[str, frozenset[str]] = {}
    for speaker, source in zip(_speaker_names(sources), sources, strict=True):
        own = prepare(source, config, workers, cache)
        used = (utterance.source.recording for utterance in own.aligned.utterances)
        listed = (*own.found.recordings, *used)  # One that was out of step has another text now.
        renamed = {r.name: replace(r, name=f"{speaker}/{r.name}") for r in listed}
        recordings += renamed.values()
        omitted += [replace(r, name=f"{speaker}/{r.name}") for r in own.found.omitted]
        utterances += [
            replace(u, source=replace(u.source, recording=renamed[u.source.recording.name]))
            for u in own.aligned.utterances
        ]
        rejected += [replace(r, name=f"{speaker}/{r.name}") for r in own.aligned.rejected]
        findings += [replace(f, message=f"{speaker}: {f.message}") for f in own.findings]
        for name, members in own.aligned.classes.items():  # Those derived from audio differ.
            classes[name if classes.get(name) in (None, members) else f"{speaker}/{name}"] = members
    credit = joint_credit(source.corpus.credit for source in sources)
    found = Corpus(Path(), tuple(recordings), credit=credit, omitted=tuple(omitted))
    return Prepared(found, own.settings, Aligned(utterances, rejected, classes), tuple(findings))


def pooled_trainer(prepared: Prepared, workers: Workers, cache: Cache) -> Trainer:
    """A trainer on all of the speakers' utterances, as they are."""
    utterances = prepared.aligned.utterances
    questions = make_questions((u.contexts for u in utterances), prepared.aligned.classes)
    return Trainer(utterances, questions, workers, cache.folder / "scratch")


def _check(sources: Sequence[Source], config: Config) -> None:
    training = config.training
    if training.spectrum != "mcep":
        raise ConfigError('an average voice needs training.spectrum = "mcep"')
    if training.excitation_iterations:
        raise ConfigError(
            "an average voice is trained by likelihood alone; set "
            "training.excitation_iterations to 0"
        )
    paths = [source.corpus.path for source in sources]
    for path in paths:
        if paths.count(path) > 1:
            raise InputError(f"{path}: is given twice; give one corpus for each speaker")


def _speaker_names(sources: Sequence[Source]) -> list[str]:
    """The folders' names, which are numbered if any two are alike."""
    names = [source.corpus.path.name for source in sources]
    if len(set(names)) == len(names):
        return names
    return [f"{number}-{name}" for number, name in enumerate(names, 1)]
