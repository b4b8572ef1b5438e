"""Putting a new voice in an old one's place, without losing what the user did to that one."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from unitsel.errors import UnitselWarning, VoiceFileError
from unitsel.files import StrPath
from unitsel.manifest import keep_aside, warn_of_kept
from unitsel.outputs import VOICE, holds
from unitsel.store.carrying import Outcome, apply_edits, read_edits
from unitsel.store.journal import replacing_voice
from unitsel.store.reader import VoiceFile


@dataclass
class Delivery:
    """The new voice is written to ``draft``. Afterwards ``kept`` lists what was carried over."""

    draft: Path
    kept: tuple[str, ...] = ()


@contextmanager
def delivering(output: StrPath, *, fresh: bool) -> Iterator[Delivery]:
    """Replace ``output`` with the voice that the block writes, and warn of what cannot be kept.

    A voice with units that gives way to one with none is kept under another name.

    Args:
        fresh: Whether to leave the old voice's bans and tuned weights behind.
    """
    with replacing_voice(output) as draft:
        delivery = Delivery(draft)
        yield delivery
        outcomes = _carry_over(output, draft) if not fresh and holds(output, VOICE) else []
        loses_units = _has_units(output) and not _has_units(draft)
        backups = [keep_aside(Path(output))] if loses_units else []
    warn_of_kept(backups, "it has units and the new voice has none")
    delivery.kept = tuple(outcome.what for outcome in outcomes if outcome.kept)
    for outcome in outcomes:
        if not outcome.kept:
            warnings.warn(f"{output}: could not keep {outcome.what}", UnitselWarning, stacklevel=4)


def _has_units(voice: StrPath) -> bool:
    with suppress(VoiceFileError, OSError), VoiceFile(voice) as file:
        return file.has_units
    return False


def _carry_over(old: StrPath, new: Path) -> list[Outcome]:
    try:
        edits = read_edits(old)
    except VoiceFileError:
        return [Outcome(False, "any bans or tuned weights, since the old voice could not be read")]
    return apply_edits(new, edits)
