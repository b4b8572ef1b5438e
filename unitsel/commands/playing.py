"""Playing speech aloud, through whichever of the usual programs the system has."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from unitsel.arrays import Floats
from unitsel.errors import ConfigError
from unitsel.formats.audio import write_audio
from unitsel.formats.audio_formats import AudioFormat

# Each is given the name of a WAV file. Those that come with a desktop are first.
_PLAYERS = (
    ("afplay",),
    ("pw-play",),
    ("paplay",),
    ("aplay", "-q"),
    ("play", "-q"),
    ("ffplay", "-nodisp", "-autoexit", "-loglevel", "error"),
)


def play(blocks: Iterable[Floats], sample_rate: int, audio_format: AudioFormat) -> None:
    """Play each block as it arrives. A player that fails gives way to the next."""
    players = [player for player in _PLAYERS if shutil.which(player[0])]
    if not players:
        raise ConfigError(
            "found no program to play the sound; install alsa-utils, SoX or ffmpeg, "
            "or write a file with -o out.wav"
        )
    faults = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "speech.wav")
        for block in filter(len, blocks):
            write_audio(path, [block], sample_rate, audio_format)
            while players and (fault := _fault_of(players[0], path)):
                faults.append(f"{players.pop(0)[0]}: {fault}")
            if not players:
                raise ConfigError(
                    f"could not play the sound ({'; '.join(faults)}); "
                    "check the sound device, or write a file with -o out.wav"
                )


def _fault_of(player: tuple[str, ...], path: Path) -> str:
    """Play a file, and say why that failed if it did. Standard input is left for the text."""
    done = subprocess.run(
        [*player, path], stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
    )
    last_words = done.stderr.strip().rpartition("\n")[2]
    if done.returncode or last_words.startswith("Failed"):  # ffplay exits with 0 even then.
        return last_words or f"exit status {done.returncode}"
    return ""
