"""Reading a corpus for a command that needs sentences, however long the recordings are."""

from unitsel.files import StrPath
from unitsel.text.frontend import Frontend
from voicebuild.corpus.reading import read_corpus
from voicebuild.corpus.records import Corpus
from voicebuild.options import Options


def read_sentences(path: StrPath, frontend: Frontend, options: Options) -> Corpus:
    """As ``read_corpus``, with each long recording replaced by the sentences found in it.

    A corpus that has none starts no worker and leaves the cache alone. The segments' audio is
    safe in the cache for as long as ``options`` is referred to.
    """
    corpus = read_corpus(path, options.choice, frontend, narrations=True)
    if not corpus.narrations:
        return corpus
    from voicebuild.segmenting.stage import segment_corpus  # This takes a second to import.

    lengths = [each.seconds for own in corpus.narrations for each in own.recordings]
    with (
        options.workers([corpus.path]) as workers,
        workers.stage(f"Finding the sentences in {sum(lengths) / 60:.1f} min of audio"),
    ):
        return segment_corpus(corpus, frontend, workers, options.store)
