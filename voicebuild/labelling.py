"""Aligning a corpus for its own sake, and writing the result for other programs."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from itertools import chain, groupby
from pathlib import Path

from unitsel.config import ConfigSource, default_config
from unitsel.errors import UnitselWarning
from unitsel.files import StrPath
from unitsel.formats.labels import format_label
from unitsel.formats.segmentation import write_festvox, write_htk
from unitsel.formats.textgrid import write_textgrid
from unitsel.formats.transcripts import output_path, without_audio_suffix
from unitsel.frames import seconds_in
from unitsel.manifest import Manifest
from unitsel.outputs import LABELS, TEXTGRID, guard_outputs
from unitsel.text.frontend import create_frontend
from unitsel.text.utterance import PAUSE
from unitsel.timing import Timing
from voicebuild.analysis.utterance import Utterance
from voicebuild.corpus.order import describe_slips
from voicebuild.corpus.records import Corpus, Recording, Rejection
from voicebuild.options import Options
from voicebuild.preparation import Source, prepare

_Part = tuple[Recording, Sequence[Utterance]]


def write_alignments(
    corpus: StrPath,
    output: StrPath,
    *,
    kind: str = "textgrid",
    config: ConfigSource = None,
    language: str = "en",
    lexicon: StrPath | None = None,
    text_column: str | int | None = None,
    speaker: str | None = None,
    layout: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: StrPath | None = None,
    progress: bool = False,
    force: bool = False,
) -> tuple[int, list[Rejection]]:
    """Write a "textgrid", "lab" or "hts" file for each recording; count them, and list the rest.

    The sentences of a long recording share one file, with its times.
    """
    settings = default_config().overlaid(config)
    frontend = create_frontend(language, lexicon=lexicon)
    options = Options(lexicon, text_column, speaker, layout, jobs, scheduler, cache, progress)
    source = Source.read(corpus, frontend, options)
    suffix, content = (".TextGrid", TEXTGRID) if kind == "textgrid" else (".lab", LABELS)
    names = {
        recording.name: output_path("", _file_name(recording, source.corpus), suffix)
        for recording in source.corpus.recordings
    }
    manifest = Manifest(output, "align")
    outputs = manifest.vouched((output / name, content) for name in dict.fromkeys(names.values()))
    guard_outputs(*outputs, inputs=[lexicon, config, *source.corpus.files], force=force)
    source = source.with_open_accent()
    if settings.training.prior:
        source = source.with_prior(None)
    with options.workers([source.corpus.path]) as workers:
        aligned = prepare(source, settings, workers, options.store, demanding=False).aligned
    parts: defaultdict[Path, list[_Part]] = defaultdict(list)
    for recording, group in groupby(aligned.utterances, lambda u: u.source.recording):
        parts[names[recording.name]].append((recording, list(group)))
    for slip in describe_slips([recording for own in parts.values() for recording, _ in own]):
        warnings.warn(slip.message, UnitselWarning, stacklevel=2)
    # Another corpus, speaker or format may share the folder, and its files are not stale.
    series = repr((str(source.corpus.path), speaker, suffix))
    with manifest.drafting(sha256(series.encode()).hexdigest()[:16]) as drafts:
        for file, own in parts.items():
            _write(drafts / file, kind, sorted(own, key=lambda part: part[0].source_start))
    return sum(map(len, parts.values())), aligned.rejected


def _file_name(recording: Recording, corpus: Corpus) -> str:
    """The first channel of a long recording has that file's name, and the others add a number."""
    if not recording.source:
        return recording.name
    name = without_audio_suffix(corpus.source_of(recording))
    return f"{name}-channel{recording.channel}" if recording.channel else name


def _write(path: Path, kind: str, parts: Sequence[_Part]) -> None:
    phones, words = [], []
    for recording, utterances in parts:
        own = _phones(utterances, recording.seconds, full_context=kind == "hts")
        phones += _later(own, recording.source_start)
        words += _later(chain.from_iterable(map(_words, utterances)), recording.source_start)
    if kind == "hts":
        write_htk(path, phones)
    elif kind == "lab":
        write_festvox(path, phones)
    else:
        write_textgrid(path, {"words": words, "phones": phones}, phones[-1].end)


def _later(timings: Iterable[Timing], seconds: float) -> list[Timing]:
    return [Timing(each.label, each.start + seconds, each.end + seconds) for each in timings]


def _phones(
    utterances: Sequence[Utterance], seconds: float, *, full_context: bool
) -> Iterator[Timing]:
    """Phones that cover the recording: pauses grow over the silence that training leaves out."""
    labels: list[str] = []
    ends: list[float] = []
    for utterance, following in zip(utterances, [*utterances[1:], None], strict=True):
        labels += map(format_label, utterance.contexts) if full_context else utterance.phones
        ends += [seconds_in(int(frame)) for frame in utterance.boundaries[1:]]
        if utterance.phones[-1] == PAUSE or not following:
            ends[-1] = seconds_in(int(following.boundaries[0])) if following else seconds
    return map(Timing, labels, [0.0, *ends], ends)


def _words(utterance: Utterance) -> Iterator[Timing]:
    for number, text in enumerate(utterance.words):
        [own] = (utterance.word_of == number).nonzero()
        start, end = utterance.boundaries[[own[0], own[-1] + 1]].tolist()
        yield Timing(text, seconds_in(start), seconds_in(end))
