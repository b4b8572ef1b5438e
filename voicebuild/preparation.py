"""The first half of a build: from a corpus on disk to aligned utterances."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from unitsel.config import Config
from unitsel.errors import InputError
from unitsel.files import StrPath
from unitsel.formats.transcripts import Choice
from unitsel.store.credit import joint_credit
from unitsel.text.frontend import Frontend, primary_code
from voicebuild.accents import heard_accent, labelled_accent
from voicebuild.alignment.flat_start import Transcribed
from voicebuild.alignment.imported import import_corpus, label_files
from voicebuild.alignment.stage import MISMATCH, Aligned, AlignerMaker, align_corpus
from voicebuild.analysis.features import AnalysisSettings
from voicebuild.analysis.stage import Analysed, analyse_corpus, choose_settings
from voicebuild.corpus.advice import Advice
from voicebuild.corpus.order import Script
from voicebuild.corpus.reading import read_corpus
from voicebuild.corpus.records import Corpus
from voicebuild.corpus.screening import screen
from voicebuild.execution.cache import Cache, digest, file_digest
from voicebuild.execution.workers import Workers
from voicebuild.findings import find
from voicebuild.prior.aligning import adapted_aligner
from voicebuild.prior.file import Prior, read_prior, shipped_prior
from voicebuild.prior.suiting import objection
from voicebuild.segmenting.segmenter import Segmenter
from voicebuild.training.stage import AMPLE_FRAMES


@dataclass(frozen=True)
class Source:
    """A corpus as it was read, with what is needed to understand it.

    ``key`` is a digest of the content of all of that.
    """

    corpus: Corpus
    frontend: Frontend
    labels: dict[str, Path] | None
    key: str
    prior: Prior | None = None
    is_prior_named: bool = False
    is_accent_open: bool = False

    @classmethod
    def read(
        cls,
        path: StrPath,
        frontend: Frontend,
        lexicon: StrPath | None,
        labels: StrPath | None = None,
        choice: Choice | None = None,
        segmenter: Segmenter | None = None,
    ) -> "Source":
        """List a corpus and its labels. ``lexicon`` is the file that ``frontend`` was made with.

        Labels are of whole recordings, so with them the ``segmenter`` is not used.
        """
        read = segmenter.read if segmenter and labels is None else read_corpus
        corpus = read(Path(path).resolve(), choice, frontend)
        files = None if labels is None else label_files(Path(labels))
        key = digest(
            corpus,
            [file_digest(recording.audio) for recording in corpus.recordings],
            (frontend.language, frontend.dictionary, lexicon and file_digest(lexicon)),
            files and {name: file_digest(file) for name, file in files.items()},
        )
        return cls(corpus, frontend, files, key)

    def with_prior(self, path: StrPath | None) -> "Source":
        """With the prior in a file, or else with ours for the language if there is one."""
        language = primary_code(self.frontend.language)
        if (file := path or shipped_prior(language)) is None:
            return self
        prior = read_prior(file)
        if primary_code(prior.language) != language:
            raise InputError(f"{file}: is a prior for {prior.language!r}, not for {language!r}")
        key = digest(self.key, file_digest(file), bool(path))
        return replace(self, prior=prior, is_prior_named=bool(path), key=key)

    def with_open_accent(self) -> "Source":
        """With its accent left to the corpus, which must then be the only one in the voice."""
        return replace(
            self, is_accent_open=bool(self.frontend.accent), key=digest(self.key, "open")
        )


@dataclass(frozen=True)
class Prepared:
    """An aligned corpus. ``found`` is as it was read, and ``aligned`` has every rejection.

    Attributes:
        findings: What was repaired on the way, and what is still amiss.
        prior: The source's, if the corpus needs it and can use it.
        accent: The one that the corpus turned out to have, if the source left that open.
    """

    found: Corpus
    settings: AnalysisSettings
    aligned: Aligned
    findings: tuple[Advice, ...] = ()
    prior: Prior | None = None
    accent: str = ""


def preparation_key(source: Source, config: Config) -> str:
    """A digest of all that decides what ``prepare`` returns."""
    return digest(source.key, config.analysis, config.alignment)


def prepare(
    source: Source,
    config: Config,
    workers: Workers,
    cache: Cache,
    make_aligner: AlignerMaker | None = None,
    *,
    demanding: bool = True,
) -> Prepared:
    """Check, analyse and align a corpus. The source's key must cover ``make_aligner``.

    Args:
        demanding: Whether to refuse a corpus in which most recordings do not say their text.
    """
    corpus, settings, sources = analyse_source(source, config, workers, cache)
    found = source.corpus
    key = preparation_key(source, config)
    accent, surprises = cache.remember(
        "accent", key, partial(_accent, source, config, settings, sources)
    )
    if accent:
        source = replace(source, frontend=source.frontend.with_accent(accent))
    is_small = sum(own.frames for own in sources) < AMPLE_FRAMES
    prior = source.prior if is_small or source.is_prior_named else None
    objections: tuple[Advice, ...] = ()
    if prior:
        test = partial(_objections, prior, source.frontend, settings, sources)
        objections = cache.remember("objections", key, test)
        prior = None if objections else prior
    if prior:
        found = replace(found, credit=joint_credit([found.credit, prior.notice]))
        make_aligner = partial(adapted_aligner, prior, settings, workers)

    def align() -> Aligned:
        if source.labels is not None:
            return import_corpus(sources, source.labels, source.frontend)
        script = Script(source.corpus.recordings)
        return align_corpus(
            sources, script, source.frontend, config.alignment, workers, make_aligner
        )

    with workers.stage("Aligning"):
        aligned = cache.remember("alignment", key, align)
    if demanding and config.alignment.decoy_test:
        _require_trust(corpus.path, aligned, len(sources))
    if not aligned.utterances:
        example = aligned.rejected[0]
        raise InputError(
            f"{corpus.path}: no recording can be used; {example.name}: {example.reason}"
        )
    rejected = sorted([*corpus.rejected, *aligned.rejected], key=lambda rejection: rejection.name)
    aligned = replace(aligned, rejected=source.corpus.located(rejected))
    if source.is_accent_open and source.labels is not None:
        accent = labelled_accent(source.frontend, aligned.utterances)
    findings = (*find(settings, aligned.utterances), *objections, *surprises)
    return Prepared(found, settings, aligned, findings, prior, accent)


def analyse_source(
    source: Source, config: Config, workers: Workers, cache: Cache
) -> tuple[Corpus, AnalysisSettings, list[Analysed]]:
    """The corpus after screening, and the features of what remains."""
    with workers.stage(f"Checking {len(source.corpus.recordings)} recordings"):
        realign = source.labels is None  # Only the aligner can confirm a slip.
        check = partial(
            screen, source.corpus, source.frontend, map=workers.map_in_batches, realign=realign
        )
        corpus = cache.remember("screening", source.key, check)
    with workers.stage("Analysing"):
        settings = choose_settings(corpus.recordings, config.analysis, workers, cache)
        return corpus, settings, analyse_corpus(corpus.recordings, settings, workers, cache)


def _accent(
    source: Source, config: Config, settings: AnalysisSettings, sources: Sequence[Analysed]
) -> tuple[str, tuple[Advice, ...]]:
    is_sought = source.is_accent_open and config.alignment.detect_accent and source.labels is None
    if is_sought and (prior := source.prior or source.with_prior(None).prior):
        return heard_accent(source.frontend, prior, settings, sources)
    return "", ()


def _objections(
    prior: Prior, frontend: Frontend, settings: AnalysisSettings, sources: Sequence[Analysed]
) -> tuple[Advice, ...]:
    items = [Transcribed(own, frontend.transcript(own.recording.text)) for own in sources]
    found = objection(prior, settings, [i for i in items if i.words])
    return (found,) if found else ()


def _require_trust(corpus: Path, aligned: Aligned, recordings: int) -> None:
    """Where most recordings do not say their text, those that seem to are not believed either."""
    wrong = [rejection.name for rejection in aligned.rejected if rejection.reason == MISMATCH]
    if 2 * len(wrong) > recordings:
        raise InputError(
            f"{corpus}: in {len(wrong)} of {recordings} recordings, such as {wrong[0]}, {MISMATCH} "
            "or any near it; check that they belong together and that the language is right, or "
            "set alignment.decoy_test = false to build all the same"
        )
