"""Recordings that must be cut into sentences: those with cues, and long ones with a text."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from unitsel.formats.cues import Cue
from voicebuild.corpus.audio import MOST_SECONDS
from voicebuild.corpus.folder import natural_order
from voicebuild.corpus.layouts.book import LONG_SECONDS, running_text
from voicebuild.corpus.layouts.search import Entry, Search
from voicebuild.corpus.records import Narration, Recording

MOST_LONG_SECONDS = 6 * 3600


def split_narrations(
    recordings: Mapping[Recording, Sequence[Entry]], search: Search
) -> tuple[tuple[Recording, ...], tuple[Narration, ...]]:
    """Part the recordings that are used whole from those that must be cut.

    A recording of a few minutes can be aligned whole, if shorter ones are most of the corpus.
    """
    long_seconds = sum(each.seconds for each in recordings if each.seconds > LONG_SECONDS)
    are_most = 2 * long_seconds > sum(recording.seconds for recording in recordings)
    wholes, narrations, books = [], [], defaultdict(list)
    for recording in sorted(recordings, key=lambda recording: natural_order(recording.audio)):
        first, length = recordings[recording][0], recording.seconds
        if first.span:
            parts = sorted((x.span, n, x) for n, x in enumerate(recordings[recording]) if x.span)
            cues = (
                Cue(part.text, min(start, length), min(end, length), part.name, part.speaker)
                for (start, end), _, part in parts
            )
            narrations.append(Narration((recording,), cues=tuple(dict.fromkeys(cues))))
        elif first.book:
            books[first.book].append(replace(recording, text=""))
        elif length > (LONG_SECONDS if are_most else MOST_SECONDS):
            source = first.source
            text = first.text if source.is_list else running_text(Path(source.path), search)
            narrations.append(Narration((recording,), text))
        else:
            wholes.append(recording)
    narrations += [Narration(tuple(chapters), text) for text, chapters in books.items()]
    return tuple(sorted(wholes, key=lambda recording: recording.name)), tuple(narrations)
