"""Whom a corpus names as the speaker of each recording, and keeping to one of them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from unitsel.errors import InputError
from unitsel.formats.transcripts import no_such_speaker
from voicebuild.corpus.folder import Folder, folded, stem_key
from voicebuild.corpus.layouts import kaldi
from voicebuild.corpus.layouts.search import Entry, Item, entries

# The speaker in the paths of VCTK, p225/p225_001, and of LibriTTS, 19/198/19_198_000000_000000.
_IN_PATH = r"(?:^|/)([ps]\d+)/\1_\d{3}|(?:^|/)(\d+)/(\d+)/\2[_-]\3[_-]"


def with_speakers(items: Sequence[Item], folder: Folder, wanted: str | None) -> list[Item]:
    """Name the speakers that no list does, and leave out altogether those who are not ``wanted``.

    Where nobody is named, a folder may have the wanted name. InputError means that none has.
    """
    listed: dict[str, str] = {}
    for path in (path for path in folder.others if path.name == "utt2spk"):
        with suppress(InputError, OSError):
            listed |= {folded(name): speaker for name, speaker in kaldi.table(path).items()}

    def named(entry: Entry) -> Entry:
        found = re.search(_IN_PATH, folder.relative(entry.audio))
        speaker = entry.speaker or listed.get(stem_key(entry.audio))
        return replace(entry, speaker=speaker or (found[1] or found[2] if found else ""))

    def is_wanted(entry: Entry) -> bool:
        names = [entry.speaker] if entry.speaker else folder.relative(entry.audio).split("/")[:-1]
        return wanted is None or folded(wanted) in map(folded, names)

    items = [named(item) if isinstance(item, Entry) else item for item in items]
    spoken = [entry for entry in entries(items) if entry.text]
    if wanted is not None and not any(map(is_wanted, spoken)):
        raise no_such_speaker(folder.root, wanted, (entry.speaker for entry in spoken))
    return [item for item in items if not isinstance(item, Entry) or is_wanted(item)]
