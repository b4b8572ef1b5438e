"""Writing an evaluation as JSON, as a table and as a page."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from unitsel import __version__
from unitsel.manifest import Manifest
from unitsel.outputs import PAGE, Kind
from unitsel.pages.render import write_page
from voicebuild.evaluation.catalogue import GROUPS, SELECTION
from voicebuild.evaluation.datafiles import write_csv, write_json
from voicebuild.evaluation.records import Evaluation, Score
from voicebuild.evaluation.summaries import measured_systems

RESULTS = "results.json"
_TEMPLATE = Path(__file__).with_name("templates") / "report.html"
_FILES = {
    RESULTS: Kind.text("an evaluation's results", r'\{\s*"unitsel":'),
    "results.csv": Kind.text("an evaluation's results", r"system\W+id\W+text\W+in_training"),
    "index.html": PAGE,
}


def report_manifest(folder: Path) -> Manifest:
    """What an evaluation has written in a folder."""
    return Manifest(folder, "evaluate")


def report_files(folder: Path) -> list[tuple[Path, Kind]]:
    """What ``write_report`` will write, for the guard on outputs."""
    return report_manifest(folder).vouched((folder / name, kind) for name, kind in _FILES.items())


def write_report(evaluation: Evaluation, folder: Path) -> None:
    """Write ``results.json``, ``results.csv`` and ``index.html``."""
    write_json(folder / RESULTS, _as_json(evaluation))
    write_csv(folder / "results.csv", _rows(evaluation))
    by_sentence: dict[str, dict[str, Score]] = {item.name: {} for item in evaluation.items}
    for score in evaluation.scores:
        by_sentence[score.sentence][score.system] = score
    names = [system.name for system in evaluation.systems]
    write_page(
        folder / "index.html",
        _TEMPLATE,
        e=evaluation,
        names=names,
        tables=list(_tables(evaluation, names)),
        scores=by_sentence,
        credits=evaluation.credits,
    )


def _tables(evaluation: Evaluation, names: Sequence[str]) -> Iterator[dict[str, object]]:
    """One for each group of measures, with a column for each system to which any applies."""
    for title, measures in GROUPS.items():
        if rows := [summary for summary in evaluation.summaries if summary.measure in measures]:
            usage = evaluation.usage if title == SELECTION else {}
            columns = measured_systems(rows, names)
            yield {"title": title, "rows": rows, "columns": columns, "usage": usage}


def _as_json(evaluation: Evaluation) -> dict[str, Any]:
    return {
        "unitsel": __version__,
        "test": str(evaluation.test),
        "language": evaluation.language,
        "notes": evaluation.notes,
        "credits": evaluation.credits,
        "systems": [
            {"name": s.name, "source": str(s.source), "backend": s.backend, "units": s.units}
            for s in evaluation.systems
        ],
        "summary": {summary.measure.key: summary.as_json() for summary in evaluation.summaries},
        "usage": {name: asdict(usage) for name, usage in evaluation.usage.items()},
        "sentences": [
            {"id": item.name, "text": item.text, "in_training": item.name in evaluation.in_training}
            for item in evaluation.items
        ],
        "scores": [
            {"system": s.system, "id": s.sentence, "audio": s.audio, "seconds": s.seconds}
            | {"values": s.values, "heard": s.heard}
            for s in evaluation.scores
        ],
    }


def _rows(evaluation: Evaluation) -> Iterator[Sequence[object]]:
    keys = [summary.measure.key for summary in evaluation.summaries]
    texts = {item.name: item.text for item in evaluation.items}
    yield ["system", "id", "text", "in_training", "seconds", *keys]
    for s in evaluation.scores:
        seen = int(s.sentence in evaluation.in_training)
        values = [round(s.values[key], 5) if key in s.values else None for key in keys]
        yield [s.system, s.sentence, texts[s.sentence], seen, round(s.seconds, 3), *values]
