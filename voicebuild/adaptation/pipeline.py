"""Adapting a voice: base + corpus -> analyse -> align -> adapt -> cut units -> voice file."""

import warnings
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from unitsel.config import Config, ConfigSource, Tables
from unitsel.errors import ConfigError, UnitselWarning
from unitsel.files import StrPath
from unitsel.models.streams import Models
from unitsel.outputs import VOICE, guard_outputs
from unitsel.store.credit import joint_credit
from unitsel.store.reader import VoiceFile
from voicebuild.adaptation.aligning import adapted_aligner
from voicebuild.adaptation.conversion import coefficients, converted
from voicebuild.adaptation.fitting import (
    plain_models,
    require_known_phones,
    unrefined,
)
from voicebuild.adaptation.speaker import adapt_models
from voicebuild.assembly import write_voice
from voicebuild.corpus.advice import announce
from voicebuild.corpus.audio import LEAST_VOICE_RATE, corpus_sample_rate
from voicebuild.corpus.records import Corpus
from voicebuild.delivery import delivering
from voicebuild.execution.cache import digest
from voicebuild.options import Options
from voicebuild.preparation import Source, prepare
from voicebuild.report import BuildReport, report_on, with_faults
from voicebuild.simplifying import SIMPLE_TRAINING
from voicebuild.training.trainer import Trainer

# What the base's configuration says of its own speaker does not carry over.
_NEW_SPEAKER: Tables = {
    "analysis": {"f0_floor": 0, "f0_ceiling": 0},
    "inventory": {"units": True},
    "weights": {"fallback": 2.5},  # Among few units, even the best is often the wrong sound.
}


def adapt(
    base: StrPath,
    corpus: StrPath,
    output: StrPath,
    *,
    config: ConfigSource = None,
    lexicon: StrPath | None = None,
    text_column: str | int | None = None,
    speaker: str | None = None,
    layout: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: StrPath | None = None,
    progress: bool = False,
    force: bool = False,
    fresh: bool = False,
) -> BuildReport:
    """Make a voice for a new speaker from another voice's models and a few minutes of speech.

    Args:
        base: A voice in the corpus's language. None of its audio goes into the new voice.
        corpus: A folder of the new speaker's recordings and transcripts.
        output: The voice file to write.
        config: A preset's name, a TOML file or a dictionary of tables, over the base's settings.
        lexicon: A file of pronunciations, over the base's.
        text_column, speaker, layout, jobs, scheduler, cache, progress: As for ``build``.
        force, fresh: Likewise.

    Returns:
        Which recordings were used, rejected or found doubtful.

    Raises:
        InputError: If the corpus cannot be used with the base, or ``output`` cannot be replaced.
        ConfigError: If a setting is unknown, or asks for what the base was not built with.
        VoiceFileError: If the base cannot be read.
    """
    guard_outputs((output, VOICE), inputs=[base, lexicon, config], force=force)
    options = Options(lexicon, text_column, speaker, layout, jobs, scheduler, cache, progress)
    store = options.store
    with VoiceFile(base) as file, options.workers([Path(corpus)]) as workers:
        models, phones = unrefined(plain_models(file, "adaptation")), file.phones()
        inherited = file.config().overlaid(_NEW_SPEAKER).overlaid(SIMPLE_TRAINING)
        settings = inherited.overlaid(config)
        _check(settings, models)
        settings = _with_training_of(inherited, settings)
        source = _read(corpus, file, options)
        guard_outputs((output, VOICE), inputs=source.corpus.files, force=force)
        faults = announce([source.corpus], progress=progress, adapting=True)
        require_known_phones(source, phones)
        settings = _with_shared_analysis(settings, models, source.corpus)
        models = converted(models, settings.analysis.sample_rate, settings.analysis.cepstra)
        classes = {name: frozenset(members) for name, members in phones.classes.items()}
        trainer = Trainer([], models.questions, workers, store.folder / "scratch")
        aligner = partial(adapted_aligner, trainer, models, classes)
        prepared = prepare(source, settings, workers, store, aligner)
        with workers.stage("Adapting"):
            trainer = replace(trainer, utterances=prepared.aligned.utterances)
            adapted = adapt_models(trainer, models, classes, settings.adaptation)
        with workers.stage("Writing the voice"), delivering(output, fresh=fresh) as delivery:
            write_voice(delivery.draft, prepared, adapted, source.frontend, settings, workers)
    return with_faults(report_on(output, delivery.kept), faults)


def _check(config: Config, base: Models) -> None:
    """Refuse settings that ask for what the base was not built with."""
    analysis = config.analysis
    if analysis.sample_rate > base.sample_rate or analysis.cepstra > coefficients(base):
        raise ConfigError(
            f"the base voice has {coefficients(base)} cepstra at {base.sample_rate} Hz; "
            "analysis.cepstra and analysis.sample_rate cannot be higher"
        )
    if config.training.spectrum != base.spectrum_kind:
        raise ConfigError(f"training.spectrum must be the base voice's, {base.spectrum_kind!r}")
    if config.generation.vocoder == "trained-excitation" and "voiced_filter" not in base.streams:
        raise ConfigError("the trained-excitation vocoder needs a base voice that was built for it")


def _with_training_of(base: Config, config: Config) -> Config:
    """Adaptation trains nothing anew, so it warns of training settings that are not the base's."""
    asked = asdict(config.training).items()
    if keys := [f"training.{key}" for key, value in asked if getattr(base.training, key) != value]:
        message = f"adaptation keeps the base's models, so these have no effect: {', '.join(keys)}"
        warnings.warn(message, UnitselWarning, stacklevel=2)
    return replace(config, training=base.training)


def _read(corpus: StrPath, base: VoiceFile, options: Options) -> Source:
    """The corpus as the base understands it, with the credit that is due to both."""
    source = Source.read(corpus, base.frontend(options.lexicon), options)
    credited = replace(source.corpus, credit=joint_credit([source.corpus.credit, base.credit]))
    status = base.database.path.stat()  # To read the open voice would drop SQLite's locks.
    edition = status.st_ino, status.st_size, status.st_mtime_ns
    return replace(source, corpus=credited, key=digest(source.key, edition))


def _with_shared_analysis(config: Config, base: Models, corpus: Corpus) -> Config:
    """Analyse as finely as both the base and the recordings allow."""
    wanted = config.analysis.sample_rate or base.sample_rate
    rate = min(wanted, corpus_sample_rate(corpus.recordings))
    return config.overlaid({"analysis": {"sample_rate": max(rate, LEAST_VOICE_RATE)}})
