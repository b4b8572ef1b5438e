"""Building a voice: corpus -> analyse -> align -> train -> cut units -> voice file."""

import shutil
from functools import partial
from pathlib import Path

from unitsel.config import Config, ConfigSource, default_config
from unitsel.errors import ConfigError
from unitsel.files import StrPath, replacing, require_writable
from unitsel.store.reader import VoiceFile
from unitsel.text.frontend import create_frontend
from voicebuild.assembly import write_voice
from voicebuild.cache import Cache, digest
from voicebuild.preparation import Source, preparation_key, prepare
from voicebuild.recipe import train_models
from voicebuild.report import BuildReport, report_on
from voicebuild.workers import open_workers


def build(
    corpus: StrPath,
    output: StrPath,
    *,
    config: ConfigSource = None,
    language: str = "en",
    lexicon: StrPath | None = None,
    labels: StrPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: StrPath | None = None,
    progress: bool = False,
) -> BuildReport:
    """Build a voice from one speaker's recordings and transcripts.

    Args:
        corpus: A folder in any of the layouts of docs/corpora.md.
        output: The voice file. One that is already there is replaced only by a finished voice.
        config: A preset's name, a TOML file or a dictionary of tables, over the defaults.
        lexicon: A file of pronunciations.
        labels: A folder of segmentations, to use instead of aligning.
        jobs: Processes; by default one for each core.
        scheduler: The address of a Dask scheduler, whose workers are used instead.
        cache: Where finished stages are kept; by default in the user's cache folder.
        progress: Whether to show the stages on standard error.
    """
    settings, store = default_config().overlaid(config), Cache.at(cache)
    _check(settings)
    require_writable(output)
    source = Source.read(corpus, create_frontend(language, lexicon=lexicon), lexicon, labels)
    training_key = digest(preparation_key(source, settings), settings.training)
    built = store.path("voices", f"{digest(training_key, settings.inventory)}.voice")
    if not built.is_file():
        with open_workers(jobs, scheduler=scheduler, progress=progress) as workers:
            prepared = prepare(source, settings, workers, store)
            with workers.stage("Training"):
                train = partial(train_models, prepared, None, settings.training, workers, store)
                trained = store.remember("training", training_key, train)
            with workers.stage("Writing the voice"):
                write_voice(built, prepared, trained, source.frontend, settings, workers)
    _deliver(built, output, settings)
    return report_on(output)


def _check(config: Config) -> None:
    if config.inventory.units and config.training.spectrum != "mcep":
        raise ConfigError("units are selected by mel-cepstra; set inventory.units = false")


def _deliver(built: Path, output: StrPath, config: Config) -> None:
    """Copy a voice out of the cache, with the settings that only affect speaking."""
    with replacing(output) as scratch:
        shutil.copyfile(built, scratch)
        with VoiceFile(scratch, writable=True) as file:
            file.set_config(config)
