"""Analysing a listening test: mean opinion scores (MOS), word error rate and AB preference.

Wilcoxon's tests are paired by listener, after Clark, Podsiadło, Fraser, Mayo and King, "Statistical
analysis of the Blizzard Challenge 2007 listening test results" (2007).
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from unitsel.errors import ConfigError
from unitsel.manifest import Manifest
from unitsel.outputs import PAGE, Kind, guard_outputs
from unitsel.pages.render import write_page
from unitsel.text.frontend import create_frontend
from voicebuild.evaluation.catalogue import Measure
from voicebuild.evaluation.datafiles import write_csv, write_json
from voicebuild.evaluation.listening.answers import Answer, read_answers
from voicebuild.evaluation.listening.key import Key
from voicebuild.evaluation.listening.making import CLIPS
from voicebuild.evaluation.statistics import PairedTest, signed_rank_tests
from voicebuild.evaluation.summaries import Observation, Summary, as_text, summarise
from voicebuild.evaluation.words import error_rate, spoken_words

_TEMPLATE = Path(__file__).parents[1] / "templates" / "answers.html"
_RATINGS = (
    Measure("naturalness", "Naturalness", "1-5", 2, "5 is completely natural", True, (1, 5)),
    Measure("similarity", "Similarity", "1-5", 2, "5 is surely the same speaker", True, (1, 5)),
)
_WER = Measure("wer", "Word error rate", "%", 1, "Of what the listeners typed")
_FILES = {
    "index.html": PAGE,
    "results.json": Kind.text("a listening test's results", r'\{\s*"listeners":'),
    "answers.csv": Kind.text("a listening test's results", r"listener\W+section\W+id\W+text"),
}


@dataclass(frozen=True, slots=True)
class Preference:
    """How often each system of a pair was preferred, and how often neither."""

    first: int
    neither: int
    second: int
    test: PairedTest


@dataclass(frozen=True)
class Findings:
    """What the listeners said."""

    page: Path
    systems: Sequence[str]
    listeners: int
    summaries: Sequence[Summary]
    preferences: Sequence[Preference]

    def table(self) -> str:
        """The means and the preferences, for a terminal."""
        lines = [as_text(self.summaries, self.systems)] if self.summaries else []
        lines += [
            f"Preferred: {p.test.first} {p.first}, {p.test.second} {p.second}, neither {p.neither}"
            for p in self.preferences
        ]
        return "\n".join(lines)


def analyse_answers(
    evaluation: Path, files: Sequence[Path], output: Path, *, force: bool = False
) -> Findings:
    """Write ``index.html``, ``results.json`` and ``answers.csv`` into ``output``."""
    if output.resolve() == evaluation.resolve() or (output / CLIPS).is_dir():
        raise ConfigError(f"{output}: its page would be lost; give the analysis its own folder")
    if any(output.resolve() == path.resolve() for path in files):
        raise ConfigError(f"{output}: it holds the answers; give the analysis its own folder")
    manifest = Manifest(output, "answers")
    outputs = manifest.vouched((output / name, kind) for name, kind in _FILES.items())
    guard_outputs(*outputs, inputs=files, force=force)
    key, answers = read_answers(evaluation, files)
    answers.sort(key=lambda answer: [key.systems.index(name) for name in answer.trial.systems])
    observed = [(measure, list(_ratings(measure, answers))) for measure in _RATINGS]
    observed.append((_WER, list(_word_errors(answers, key))))
    findings = Findings(
        output / "index.html",
        key.systems,
        len({answer.listener for answer in answers}),
        [summarise(measure, observations) for measure, observations in observed if observations],
        _preferences(answers),
    )
    with manifest.drafting() as drafts:
        write_json(drafts / "results.json", _as_json(findings))
        write_csv(drafts / "answers.csv", _rows(answers, key))
        shown = {"findings": findings, "count": len(answers), "names": key.systems}
        write_page(drafts / "index.html", _TEMPLATE, **shown)
    return findings


def _ratings(measure: Measure, answers: Sequence[Answer]) -> Iterator[Observation]:
    for answer in answers:
        if answer.trial.section == measure.key and isinstance(answer.value, int):
            yield Observation(answer.trial.systems[0], answer.listener, answer.value)


def _word_errors(answers: Sequence[Answer], key: Key) -> Iterator[Observation]:
    frontend = create_frontend(key.language)
    for answer in (answer for answer in answers if answer.trial.section == "transcription"):
        if said := spoken_words(key.texts[answer.trial.sentence], frontend):
            rate = error_rate(said, spoken_words(str(answer.value), frontend))
            yield Observation(answer.trial.systems[0], answer.listener, rate, len(said))


def _preferences(answers: Sequence[Answer]) -> list[Preference]:
    """A pair is tested on each listener's votes for the first less those for the second."""
    votes: dict[tuple[str, str], Counter[object]] = defaultdict(Counter)
    leads: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for answer in (answer for answer in answers if answer.trial.section == "preference"):
        first, second = answer.trial.systems
        votes[first, second][answer.value] += 1
        leads[first, second][answer.listener] += (answer.value == first) - (answer.value == second)
    tests = signed_rank_tests({pair: list(lead.values()) for pair, lead in leads.items()})
    return [
        Preference(count[test.first], count[None], count[test.second], test)
        for count, test in zip(votes.values(), tests, strict=True)
    ]


def _as_json(findings: Findings) -> object:
    return {
        "listeners": findings.listeners,
        "summary": {summary.measure.key: summary.as_json() for summary in findings.summaries},
        "preferences": [asdict(preference) for preference in findings.preferences],
    }


def _rows(answers: Sequence[Answer], key: Key) -> Iterator[Sequence[object]]:
    yield ["listener", "section", "id", "text", "system", "other_system", "answer"]
    for answer in sorted(answers, key=lambda answer: (answer.listener, answer.trial.section)):
        trial = answer.trial
        about = [trial.section, trial.sentence, key.texts[trial.sentence], *trial.systems, None]
        yield [answer.listener, *about[:5], answer.value]
