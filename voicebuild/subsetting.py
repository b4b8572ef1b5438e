"""Picking the recordings, or the sentences to record, that cover most within a time budget."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from unitsel.errors import ConfigError, InputError, UnitselWarning
from unitsel.formats.lists import xlsx
from unitsel.formats.transcripts import Choice, Evidence, is_plain, read_prompts
from unitsel.manifest import Manifest
from unitsel.outputs import Kind, guard_outputs
from unitsel.progress import Progress
from unitsel.text.frontend import Frontend
from unitsel.text.utterance import Word
from unitsel.textfile import read_text
from voicebuild.corpus.coverage import diphones, prosodic_places
from voicebuild.corpus.greedy import choose
from voicebuild.corpus.order import describe_slips, near_slips
from voicebuild.corpus.prose import written_sentences
from voicebuild.corpus.readable import fit_to_read, is_line_by_line
from voicebuild.corpus.records import Corpus
from voicebuild.corpus.screening import examine, shortage
from voicebuild.corpus.scripts import read_script, write_script
from voicebuild.corpus.writing import require_vacant, write_corpus
from voicebuild.options import Options
from voicebuild.segmenting.segmenter import read_sentences

# The length of a recording that is yet to be made, as in CMU ARCTIC.
_PHONE_SECONDS = 0.07
_MARGIN_SECONDS = 0.7
_MOST_PROMPT_CHARACTERS = 300
_MOST_TEXT_CHARACTERS = 5_000_000


@dataclass(frozen=True, slots=True)
class Candidate:
    """An utterance that may be chosen, and the time that it takes."""

    name: str
    words: Sequence[Word]
    seconds: float


@dataclass(frozen=True, slots=True)
class Extent:
    """How much a set of utterances holds, counting each kind of diphone or place once."""

    utterances: int
    minutes: float
    diphones: int
    prosodic_places: int


def subset(
    source: Path,
    output: Path,
    minutes: float,
    frontend: Frontend,
    *,
    options: Options,
    force: bool = False,
) -> tuple[Extent, Extent]:
    """Write part of a corpus folder as a corpus, or part of a text file as a recording script.

    Returns the extent of what was chosen, and of what there was to choose from.
    """
    if not minutes > 0:
        raise ConfigError(f"--minutes must be more than 0, not {minutes:g}")
    if output.resolve().is_relative_to(source.resolve()):
        raise InputError(f"{output}: the output would change {source}; put it elsewhere")
    choice, progress = options.choice, options.progress
    if source.is_dir():
        require_vacant(output)
        corpus = read_sentences(source, frontend, options)
        chosen, candidates = _write_smaller_corpus(corpus, output, minutes, frontend, progress)
    else:
        chosen, candidates = _write_script(
            source, output, minutes, frontend, choice, force, progress
        )
    return extent(chosen), extent(candidates)


def select(candidates: Sequence[Candidate], minutes: float) -> list[Candidate]:
    """The candidates to keep, the most valuable first."""
    features = [{*diphones(c.words), *prosodic_places(c.words)} for c in candidates]
    costs = [candidate.seconds for candidate in candidates]
    chosen = choose(features, costs, 60 * minutes)
    if not chosen:
        raise ConfigError(f"no utterance fits into {minutes:g} minutes; raise --minutes")
    return [candidates[index] for index in chosen]


def extent(candidates: Sequence[Candidate]) -> Extent:
    """Measure a set of utterances."""
    return Extent(
        len(candidates),
        sum(candidate.seconds for candidate in candidates) / 60,
        len({pair for candidate in candidates for pair in diphones(candidate.words)}),
        len({place for candidate in candidates for place in prosodic_places(candidate.words)}),
    )


def _write_smaller_corpus(
    corpus: Corpus, output: Path, minutes: float, frontend: Frontend, progress: bool
) -> tuple[list[Candidate], list[Candidate]]:
    bar = Progress("Checking", "recordings", len(corpus.recordings), shown=progress)
    corpus, examined = examine(corpus, frontend, map=lambda job, paths: bar.over(map(job, paths)))
    if problem := shortage(corpus, examined, least_seconds=0):
        raise InputError(f"{corpus.path}: {problem}")
    if corpus.rejected:
        _warn(f"{len(corpus.rejected)} rejected; `voicebuild check` says which and why")
    for slip in describe_slips(corpus.recordings):
        _warn(slip.message)
    candidates = [Candidate(e.recording.name, e.words, e.recording.seconds) for e in examined]
    doubted = near_slips(corpus.recordings)
    chosen = select([own for own in candidates if own.name not in doubted], minutes)
    names = {candidate.name for candidate in chosen}
    recordings = tuple(recording for recording in corpus.recordings if recording.name in names)
    write_corpus(output, replace(corpus, recordings=recordings))
    return chosen, candidates


def _write_script(
    source: Path,
    output: Path,
    minutes: float,
    frontend: Frontend,
    choice: Choice,
    force: bool,
    progress: bool,
) -> tuple[list[Candidate], list[Candidate]]:
    if output.is_dir():
        raise InputError(f"{output}: this is a folder; a script is a file, such as script.tsv")
    texts = _sentences(source, frontend, choice, progress)
    script = Kind("a script drawn from this text", lambda _: _is_script(output, texts))
    guard_outputs(*Manifest.of(output).vouched([(output, script)]), inputs=[source], force=force)
    candidates = _readable(texts, frontend, progress)
    if not candidates:
        raise InputError(f"{source}: found no sentence that could be read aloud")
    chosen = select(candidates, minutes)
    write_script(output, {candidate.name: texts[candidate.name] for candidate in chosen})
    return chosen, candidates


def _is_script(path: Path, texts: dict[str, str]) -> bool:
    """Whether a list has one of these ids, or one that ``_sentences`` makes up."""
    return any(name in texts or re.fullmatch(r"s\d{5,}", name) for name in read_script(path))


def _sentences(source: Path, frontend: Frontend, choice: Choice, progress: bool) -> dict[str, str]:
    """The prompts of a list under their ids, or the sentences of plain text, numbered."""
    text = "" if source.suffix.lower() in xlsx.SUFFIXES else read_text(source)
    if len(text) > _MOST_TEXT_CHARACTERS:
        raise InputError(f"{source}: past the limit of {_MOST_TEXT_CHARACTERS:,} characters")
    if text and choice == Choice() and is_plain(source):
        return _prose_sentences(source, text, frontend, progress)
    prompts, bad_lines = read_prompts(source, choice, Evidence(frontend=lambda: frontend))
    for bad in bad_lines:
        _warn(f"{source}, line {bad.line}: {bad.reason}")
    return {prompt.name: prompt.text for prompt in prompts}


def _prose_sentences(source: Path, text: str, frontend: Frontend, progress: bool) -> dict[str, str]:
    """Each has its number in the whole text, so that its id does not depend on what is kept."""
    bar = Progress("Splitting", "sentences", None, shown=progress)
    sentences = list(bar.over(written_sentences(text, frontend)))
    numbered = {f"s{number:05d}": sentence for number, sentence in enumerate(sentences, 1)}
    if is_line_by_line(text, sentences):
        return numbered
    if not (fit := fit_to_read(numbered)):
        _warn(f"{source}: no sentence is whole, short and plain, so any may be chosen")
    elif len(fit) < len(numbered):
        _warn(
            f"{source}: choosing from the {len(fit)} of {len(numbered)} sentences that are whole, "
            "short and plain; a file with a sentence on each line is taken as it is"
        )
    return fit or numbered


def _readable(texts: dict[str, str], frontend: Frontend, progress: bool) -> list[Candidate]:
    """Leave out repeats, overlong sentences and, if enough remain, those with unknown words.

    A guessed pronunciation is often wrong, and its odd diphones would attract the search.
    """
    candidates, seen = [], set()
    bar = Progress("Pronouncing", "sentences", len(texts), shown=progress)
    for name, text in bar.over(texts.items()):
        fresh = len(text) <= _MOST_PROMPT_CHARACTERS and text not in seen
        seen.add(text)
        if fresh and (words := frontend.transcript(text)):
            seconds = _MARGIN_SECONDS + _PHONE_SECONDS * sum(len(word.phones) for word in words)
            candidates.append(Candidate(name, words, seconds))
    known = [c for c in candidates if not any(word.guessed for word in c.words)]
    return known if 2 * len(known) >= len(candidates) else candidates


def _warn(message: str) -> None:
    warnings.warn(message, UnitselWarning, stacklevel=2)
