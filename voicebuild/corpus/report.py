"""What ``voicebuild check`` finds in a corpus, as a record and as text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from unitsel.formats.transcripts import Origin
from unitsel.text.frontend import Frontend
from unitsel.text.utterance import PAUSE
from voicebuild.corpus.advice import Advice, advise, reading_lines, suggest_espeak
from voicebuild.corpus.audio import LEAST_VOICE_RATE, corpus_sample_rate
from voicebuild.corpus.coverage import diphones
from voicebuild.corpus.order import describe_slips
from voicebuild.corpus.records import Corpus, Rejection
from voicebuild.corpus.screening import Examined, examine, shortage
from voicebuild.corpus.unrecorded import without_unrecorded

_MOST_CLIPPED = 1e-4  # Of a recording's samples.
_FEW_EXAMPLES = 5
_MOST_LISTED = 20


@dataclass(frozen=True, slots=True)
class Coverage:
    """How well the transcripts cover the language.

    Attributes:
        diphones: Different pairs of neighbouring phones, counting the pause as a phone.
        possible_diphones: All pairs of the language's phones, many of which no text has.
        single_diphones: Those with only one example.
        missing_phones: Phones of the language that no transcript has.
        rare_phones: The number of examples of each phone that has fewer than five.
    """

    diphones: int
    possible_diphones: int
    single_diphones: int
    missing_phones: list[str]
    rare_phones: dict[str, int]


@dataclass(frozen=True, slots=True)
class Report:
    """The state of a corpus. ``used`` and the length of ``rejected`` add up to ``total``.

    Attributes:
        minutes: The length of the recordings that are used.
        sample_rate: The rate that a voice would have.
        sample_rates: The number of recordings at each rate.
        clipped: For each clipped recording, the share of its samples at full scale.
        unknown_words: For each word that is in no lexicon, the recordings that have it.
        problem: Why no voice can be built, if that is so.
        transcripts: The files and columns that they came from, each with a sample.
        tags: How often each tag was taken out of them.
        speakers: The number of recordings of each speaker whom the corpus names.
        warnings: What would make the voice a bad one.
    """

    total: int
    used: int
    rejected: tuple[Rejection, ...]
    minutes: float
    sample_rate: int | None
    sample_rates: dict[int, int]
    clipped: dict[str, float]
    unknown_words: dict[str, list[str]]
    coverage: Coverage
    problem: str | None
    transcripts: tuple[Origin, ...]
    tags: dict[str, int]
    speakers: dict[str, int]
    warnings: list[Advice]


def check(corpus: Corpus, frontend: Frontend) -> Report:
    """Screen a corpus as a build would, and describe what remains."""
    found = corpus
    corpus, examined = examine(found, frontend)
    recordings = corpus.recordings
    clipped = {item.recording.name: item.activity.clipped for item in examined}
    return Report(
        total=len(recordings) + len(corpus.rejected),
        used=len(recordings),
        rejected=tuple(found.located(corpus.rejected)),
        minutes=round(sum(recording.seconds for recording in recordings) / 60, 2),
        sample_rate=max(corpus_sample_rate(recordings), LEAST_VOICE_RATE) if recordings else None,
        sample_rates=dict(Counter(r.sample_rate for r in recordings).most_common()),
        clipped={name: round(share, 5) for name, share in clipped.items() if share > _MOST_CLIPPED},
        unknown_words=_unknown_words(examined),
        coverage=_coverage(examined, set().union(*frontend.phone_classes.values())),
        problem=shortage(corpus, examined),
        transcripts=corpus.origins,
        tags=dict(corpus.tags),
        speakers=dict(corpus.speakers),
        warnings=[*advise(corpus), *describe_slips(recordings), *suggest_espeak(frontend)],
    )


def report_lines(report: Report) -> Iterator[str]:
    """The rejections, then a summary in which long lists are cut short, then the warnings."""
    rejections, unrecorded = without_unrecorded(report.rejected, report.used)
    for rejection in rejections:
        yield f"rejected {rejection.name}: {rejection.reason}"
    yield from unrecorded
    yield from reading_lines(report.transcripts, report.tags)
    missing = f" + {len(report.rejected) - len(rejections)} not recorded" if unrecorded else ""
    yield f"recordings: {report.used} used + {len(rejections)} rejected{missing} = {report.total}"
    if not report.used:
        return
    rates = ", ".join(f"{count} at {rate} Hz" for rate, count in report.sample_rates.items())
    yield f"audio: {report.minutes:.1f} min, {rates}; a voice would have {report.sample_rate} Hz"
    yield f"clipped: {_listed([f'{name} ({x:.2%})' for name, x in report.clipped.items()])}"
    yield f"unknown words: {_listed(list(report.unknown_words))}"
    coverage = report.coverage
    share = coverage.diphones / coverage.possible_diphones
    yield (
        f"diphones: {coverage.diphones} of {coverage.possible_diphones} possible ({share:.0%}), "
        f"{coverage.single_diphones} with one example"
    )
    yield f"missing phones: {_listed(coverage.missing_phones)}"
    yield f"rare phones: {_listed([f'{phone} ({n})' for phone, n in coverage.rare_phones.items()])}"
    yield from map(str, report.warnings)


def _listed(items: Sequence[str]) -> str:
    if len(items) > _MOST_LISTED:
        return f"{', '.join(items[:_MOST_LISTED])} and {len(items) - _MOST_LISTED} more"
    return ", ".join(items) or "none"


def _unknown_words(examined: Iterable[Examined]) -> dict[str, list[str]]:
    """The most frequent first."""
    places: dict[str, list[str]] = {}
    for item in examined:
        for text in {word.text for word in item.words if word.guessed}:
            places.setdefault(text, []).append(item.recording.name)
    return dict(sorted(places.items(), key=lambda pair: (-len(pair[1]), pair[0])))


def _coverage(examined: Sequence[Examined], language_phones: Iterable[str]) -> Coverage:
    pairs = Counter(pair for item in examined for pair in diphones(item.words))
    counts = Counter(phone for item in examined for word in item.words for phone in word.phones)
    phones = sorted({*language_phones, *counts} - {PAUSE})
    return Coverage(
        diphones=len(pairs),
        possible_diphones=(len(phones) + 1) ** 2 - 1,  # A pause never follows a pause.
        single_diphones=sum(count == 1 for count in pairs.values()),
        missing_phones=[phone for phone in phones if not counts[phone]],
        rare_phones={phone: counts[phone] for phone in phones if 0 < counts[phone] < _FEW_EXAMPLES},
    )
