"""Examining a corpus on disk, without building from it."""

from unitsel.files import StrPath
from unitsel.text.frontend import create_frontend
from voicebuild.corpus import report
from voicebuild.options import Options
from voicebuild.segmenting.segmenter import read_sentences


def check(
    corpus: StrPath,
    *,
    language: str = "en",
    lexicon: StrPath | None = None,
    text_column: str | int | None = None,
    speaker: str | None = None,
    layout: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: StrPath | None = None,
    progress: bool = False,
) -> report.Report:
    """Find what a build would leave out of a corpus, and what would make its voice a bad one.

    Args:
        corpus: A folder in any of the layouts of docs/corpora.md.
        language, lexicon, text_column, speaker, layout: As for ``build``.
        jobs, scheduler, cache, progress: Likewise, if there are long recordings to cut.

    Returns:
        A record with the fields of ``voicebuild check --json``. Among them, ``rejected`` has the
        ``name`` and ``reason`` of each recording that is left out, and ``problem`` says why no
        voice can be built, or is None.

    Raises:
        InputError: If the corpus's transcripts cannot be found, or the lexicon cannot be used.
    """
    frontend = create_frontend(language, lexicon=lexicon)
    options = Options(lexicon, text_column, speaker, layout, jobs, scheduler, cache, progress)
    return report.check(read_sentences(corpus, frontend, options), frontend)
