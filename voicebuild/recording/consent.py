"""The speaker's consent. It is kept in the corpus's credit, and so travels with every voice."""

import re
from datetime import date
from pathlib import Path

from unitsel.errors import InputError
from unitsel.files import replacing
from unitsel.textfile import read_text

STATEMENT = "I am the speaker. I agree to be recorded, and to a synthetic voice being made of me."

_MOST_CHARACTERS = 100


def consenting_speaker(folder: Path) -> str | None:
    """The name of the speaker, if consent has been given."""
    found = re.search(r"(?m)^Consent: on [\d-]+, (.+) stated: ", _credit(folder)[1])
    return found[1] if found else None


def record_consent(folder: Path, speaker: str) -> None:
    """Add the statement to the credit, with a name and today's date."""
    speaker = " ".join(speaker.split())
    letters = re.sub("[\u200c\u200d]", "", speaker)  # Persian and Indic names have joiners.
    if not letters.strip() or len(speaker) > _MOST_CHARACTERS or not letters.isprintable():
        raise InputError(f"give the speaker's name, in up to {_MOST_CHARACTERS} characters")
    path, credit = _credit(folder)
    consent = f'Consent: on {date.today()}, {speaker} stated: "{STATEMENT}"\n'
    with replacing(path) as scratch:
        scratch.write_text(f"{credit}\n\n{consent}".lstrip(), encoding="utf-8")


def _credit(folder: Path) -> tuple[Path, str]:
    path = folder / "CREDITS.txt"
    return path, read_text(path).rstrip() if path.exists() else ""
