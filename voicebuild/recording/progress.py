"""How much has been recorded, and what kind of voice that will make."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from unitsel.text.utterance import Word
from voicebuild.corpus.coverage import diphones

# The least minutes for each outlook. A build needs ten seconds of speech, besides the pauses.
_OUTLOOKS = (
    (0.0, "That is too little to build a voice from."),
    (0.4, "That is enough to try a build, but many words will be hard to understand."),
    (5.0, "The voice will sound like you, but rough, and it will garble some words."),
    (10.0, "That makes a usable voice, with audible joins. Now and then a word will be unclear."),
    (25.0, "That makes a fairly clear voice, though not one that passes for a recording."),
)


class Progress(NamedTuple):
    """The state of a script.

    Attributes:
        coverage: The share of the script's kinds of diphone that have been recorded.
    """

    recorded: int
    prompts: int
    minutes: float
    coverage: float
    outlook: str
    can_build: bool


def progress_of(words: Mapping[str, Sequence[Word]], seconds: Mapping[str, float]) -> Progress:
    """Measure the prompts that have a length in ``seconds``, against all of ``words``."""
    wanted = {pair for own in words.values() for pair in diphones(own)}
    found = {pair for name in seconds for pair in diphones(words[name])}
    minutes = sum(seconds.values()) / 60
    least, outlook = max(each for each in _OUTLOOKS if each[0] <= minutes)
    return Progress(len(seconds), len(words), minutes, len(found) / len(wanted), outlook, least > 0)
