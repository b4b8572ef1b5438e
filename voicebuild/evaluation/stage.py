"""A whole evaluation, from voices and a test set to a report."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, product
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from unitsel.errors import ConfigError, InputError, UnitselWarning
from unitsel.files import StrPath
from unitsel.formats.transcripts import Choice
from unitsel.outputs import ANYTHING, AUDIO, Kind, guard_outputs
from unitsel.store.credit import corpus_credit
from unitsel.store.reader import VoiceFile
from unitsel.store.summary import count_units
from voicebuild.evaluation.catalogue import MEASURES
from voicebuild.evaluation.judges.panel import choose_panel
from voicebuild.evaluation.records import Evaluation, Score, Usage
from voicebuild.evaluation.report import report_files, report_manifest, write_report
from voicebuild.evaluation.scoring import audio_path, image_path, score_batch
from voicebuild.evaluation.summaries import Observation, Summary, summarise
from voicebuild.evaluation.systems import NATURAL, System, folder_system, named_apart, voice_systems
from voicebuild.evaluation.testset import Item, choose_test_set, trained_on
from voicebuild.execution.workers import batches, open_workers

_BATCH = 5  # A worker opens the voices once for this many sentences.
_MOST_NOTES = 10


def evaluate(
    voices: StrPath | Sequence[StrPath],
    test: StrPath | None = None,
    output: StrPath = "report",
    *,
    backends: Sequence[str] | None = None,
    units: Sequence[str] | None = None,
    folders: Mapping[str, StrPath] | None = None,
    extras: bool | Sequence[str] = True,
    whisper: StrPath | None = None,
    nisqa: StrPath | None = None,
    text_column: str | int | None = None,
    speaker: str | None = None,
    layout: str | None = None,
    jobs: int | None = None,
    progress: bool = False,
    force: bool = False,
) -> Evaluation:
    """Compare systems, and write their audio, the results and ``index.html`` into ``output``.

    Args:
        voices: Voice files, which all speak one language.
        test: A list of sentences, the folder of a corpus with recordings to compare with, or
            "builtin". By default it is what the first voice that was built with ``hold_out`` held
            out, or else the built-in English test set.
        output: A folder, which is made if need be.
        backends: Any of "hybrid", "units" and "parametric"; by default all that each voice has.
        units: Any of "mixed", "phone" and "diphone"; by default only the voice's own.
        folders: Other systems by name: folders of audio files that are named after the ids.
        extras: Which of the judges "sphinx", "phones", "mos" and "distillmos" to use, or whether
            to use them all. One that is not installed is left out with a warning.
        whisper: The folder of a faster-whisper model, for word error rate.
        nisqa: The weights of NISQA-TTS, ``nisqa_tts.tar``, for predicted naturalness.
        text_column: The heading of the text in the test set's list, or its column counted from 1.
        speaker: The one speaker to take from a test set that names several.
        layout: How the test set is to be read, such as "csv"; by default it is detected.
        jobs: Worker processes; by default one for each core.
        progress: Whether to show progress on standard error.
        force: Whether to replace files in ``output`` that are write-protected or of another kind.

    Returns:
        A record whose ``table()`` gives each system's means as text, and whose ``page`` is the
        path of the report. ``results.json``, beside the page, has every figure.

    Raises:
        InputError: If the test set, a folder or a model cannot be used, or a file is in the way.
        ConfigError: If there is no system, an option is unknown, or the languages differ.
        VoiceFileError: If a voice cannot be read.
    """
    paths = [Path(voices)] if isinstance(voices, str | PathLike) else list(map(Path, voices))
    test, whisper, nisqa = (Path(path) if path else None for path in (test, whisper, nisqa))
    output, folders = Path(output), folders or {}
    _keep_apart(output, [Path(path) for path in (test, *folders.values()) if path])
    language = _language(paths)
    with TemporaryDirectory() as scratch, ExitStack() as stack:
        test_set = choose_test_set(
            test, paths, language, Path(scratch), Choice(text_column, speaker, layout)
        )
        items = test_set.items
        systems = _systems(paths, backends, units, folders, test_set.path, items)
        manifest = report_manifest(output)
        outputs = [
            *report_files(output),
            *manifest.vouched(_sentence_files(output, systems, items)),
        ]
        heard = [path for system in systems for path in system.files.values()]
        guard_outputs(*outputs, inputs=[test_set.path, *paths, nisqa, *heard], force=force)
        panel, notes = choose_panel(language, extras, whisper, nisqa)
        if in_training := _in_training(paths, items):
            notes.append(
                f"{len(in_training)} of {len(items)} test sentences, such as {in_training[0]}, "
                "were in a voice's training corpus, which flatters that voice"
            )
        _warn(notes)
        drafts = stack.enter_context(manifest.drafting())
        title = f"Evaluating {', '.join(system.name for system in systems)} on {test_set.title}"
        with open_workers(jobs, progress=progress) as workers, workers.stage(title):
            job = partial(score_batch, systems, panel, drafts)
            results = workers.map(job, batches(items, _BATCH), "Evaluating", "sentences")
            scores, gaps = _sorted_out(list(chain.from_iterable(results)))
        _warn(gaps)
        evaluation = Evaluation(
            folder=output,
            test=test_set.path,
            title=test_set.title,
            language=language,
            systems=systems,
            items=items,
            scores=scores,
            summaries=list(_summaries(scores, systems)),
            usage={s.name: found for s in systems if (found := _usage(s, scores))},
            in_training=in_training,
            notes=notes + gaps,
            credits=_credits(paths, test_set.credit),
        )
        write_report(evaluation, drafts)
    return evaluation


def _keep_apart(output: Path, inputs: Sequence[Path]) -> None:
    """New audio must neither replace a folder's recordings nor be taken for them next time."""
    audio = output.resolve() / "audio"
    for folder in filter(Path.is_dir, inputs):
        if audio.is_relative_to(folder.resolve()) or folder.resolve().is_relative_to(audio):
            raise ConfigError(f"{output}: its audio would mix with {folder}; write it elsewhere")


def _sentence_files(
    output: Path, systems: Sequence[System], items: Sequence[Item]
) -> Iterator[tuple[Path, Kind]]:
    for system, item in product(systems, items):
        with suppress(InputError):  # An id that names no file gets a note in the report.
            yield output / audio_path(system.name, item.name), AUDIO
            yield output / image_path(system.name, item.name), ANYTHING


def _systems(
    voices: Sequence[Path],
    backends: Sequence[str] | None,
    units: Sequence[str] | None,
    folders: Mapping[str, StrPath],
    test: Path,
    items: Sequence[Item],
) -> list[System]:
    others = [folder_system(name, Path(path), items) for name, path in folders.items()]
    systems = named_apart([*voice_systems(voices, backends, units), *others])
    if not systems:
        raise ConfigError("nothing to evaluate; name a voice, or a folder of audio with --system")
    recordings = {item.name: item.audio for item in items if item.audio}
    return [System(NATURAL, test, files=recordings), *systems] if recordings else systems


def _language(voices: Sequence[Path]) -> str:
    languages = set()
    for path in voices:
        with VoiceFile(path) as file:
            languages.add(file.language)
    if len(languages) > 1:
        raise ConfigError(
            f"the voices speak {' and '.join(sorted(languages))}; evaluate them apart"
        )
    return languages.pop() if languages else "en"


def _in_training(voices: Sequence[Path], items: Sequence[Item]) -> list[str]:
    transcripts = []
    for path in voices:
        with VoiceFile(path) as file:
            transcripts += [row.text for row in file.recordings() if row.rejection is None]
    return sorted(trained_on(items, transcripts))


def _credits(voices: Sequence[Path], of_test_set: str) -> list[str]:
    """Each notice once."""
    credits = []
    for path in voices:
        with VoiceFile(path) as file:
            credits.append(corpus_credit(file.credit).strip())
    return list(dict.fromkeys(filter(None, [*credits, of_test_set.strip()])))


def _warn(notes: Sequence[str]) -> None:
    for note in notes:
        warnings.warn(note, UnitselWarning, stacklevel=3)


def _sorted_out(results: Sequence[Score | str]) -> tuple[list[Score], list[str]]:
    scores = [result for result in results if isinstance(result, Score)]
    gaps = list(dict.fromkeys(result for result in results if isinstance(result, str)))
    if not scores:
        raise InputError(gaps[0])
    if len(gaps) > _MOST_NOTES:
        gaps[_MOST_NOTES:] = [f"{len(gaps) - _MOST_NOTES} more notes like these"]
    return scores, gaps


def _summaries(scores: Sequence[Score], systems: Sequence[System]) -> Iterator[Summary]:
    order = [system.name for system in systems]
    scores = sorted(scores, key=lambda score: order.index(score.system))
    for key, measure in MEASURES.items():
        observations = [
            Observation(s.system, s.sentence, s.values[key], s.lengths.get(key, 1))
            for s in scores
            if key in s.values
        ]
        if observations:
            yield summarise(measure, observations)


def _usage(system: System, scores: Sequence[Score]) -> Usage | None:
    used = {unit for s in scores if s.system == system.name for run in s.units for unit in run}
    if not used:
        return None
    with VoiceFile(system.source) as file:
        recordings = {unit.recording for unit in file.units(list(used))}
        of_units, of_recordings = count_units(file.database)
    return Usage(len(used), of_units, len(recordings), of_recordings)
