"""The demo's corpus: Asterisk's telephone prompts where apt has them, or else CMU ARCTIC."""

import gzip
import re
import tempfile
import warnings
import wave
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from unitsel.arrays import Ints
from unitsel.errors import UnitselWarning, install_command
from unitsel.files import replacing
from voicebuild.corpus.debian import AptError, has_apt, unpack_packages
from voicebuild.corpus.download import SOURCES, fetch
from voicebuild.corpus.writing import TRANSCRIPTS, new_folder, write_documents

_PACKAGES = ("asterisk-core-sounds-en", "asterisk-core-sounds-en-g722")
_SCRIPT = "usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz"
_SOUNDS = "usr/share/asterisk/sounds/en_US_f_Allison"
_SAMPLE_RATE = 16000
_BIT_RATE = 64000
_ELSEWHERE = "arctic-slt"
_CREDIT = """\
Recorded by Allison Smith for Asterisk, copyright 2003-2010, with funding from Digium, Inc.
Licence: Creative Commons Attribution-ShareAlike 3.0 (CC BY-SA 3.0),
https://creativecommons.org/licenses/by-sa/3.0/
Taken from Debian's asterisk-core-sounds-en and asterisk-core-sounds-en-g722. The audio was decoded
from G.722, some recordings were left out, and the transcripts were corrected.
A voice built from these recordings contains them, and is under the same licence."""

# Recordings with a tone among the words, jargon of doubtful pronunciation, or other wording.
_LEFT_OUT = r"vm-intro|spy-(dahdi|h323|iax2?|sip|unistim)|demo-moreinfo|(pbx-)?invalid(park)?"
_NOTE = r"\[.*?\]|\(.*?\)|<.*?>|^\s*\.\.\."
# What the script has, and what is said.
_SPOKEN = {
    "*": "star",
    "#": "pound",
    "500": "five zero zero",
    "600": "six zero zero",
    "1234": "one two three four",
    "4242": "four two four two",
    "8500": "eight five zero zero",
    "exclaimation-point": "exclamation point",
    "fourtieth": "fortieth",
    "represenatives": "representatives",
    "thru": "through",
    "umute": "unmute",
    "Un-indentified": "Unidentified",
    "witheld": "withheld",
    "xray": "x-ray",
}


def demo_corpus(folder: Path) -> Path:
    """Return a corpus of real speech inside ``folder``, downloading it unless it is there."""
    prompts = folder / "asterisk"
    if (prompts / TRANSCRIPTS).is_file():
        return prompts
    if has_apt() and not (folder / SOURCES[_ELSEWHERE].folder).is_dir() and _has_decoder():
        try:
            with new_folder(prompts) as corpus, tempfile.TemporaryDirectory() as scratch:
                _convert(unpack_packages(_PACKAGES, Path(scratch)), corpus)
        except AptError as error:
            warnings.warn(f"{error}; using CMU ARCTIC instead", UnitselWarning, stacklevel=2)
        else:
            return prompts
    return fetch(_ELSEWHERE, folder)


def _has_decoder() -> bool:
    if not (found := find_spec("G722")):
        message = f"the telephone prompts need {install_command('demo')}; using CMU ARCTIC instead"
        warnings.warn(message, UnitselWarning, stacklevel=3)
    return found is not None


def _convert(root: Path, corpus: Path) -> None:
    """Decode the unpacked packages into a Festvox folder."""
    from G722 import G722

    script = gzip.decompress((root / _SCRIPT).read_bytes()).decode(errors="replace")
    texts = {}
    for key, written in re.findall(r"(?m)^(\w[\w/-]*): *(.*)$", script):
        text, sound = _spoken(written), root / _SOUNDS / f"{key}.g722"
        if text and sound.is_file() and not re.fullmatch(_LEFT_OUT, key):
            name = key.replace("/", "-")
            pcm = G722(_SAMPLE_RATE, _BIT_RATE).decode(sound.read_bytes())
            _write_recording(corpus / "wav" / f"{name}.wav", np.asarray(pcm, np.int16))
            texts[name] = text
    write_documents(corpus, texts, _CREDIT)


def _write_recording(path: Path, pcm: Ints) -> None:
    """A recording lacks the tag of synthetic speech."""
    with replacing(path) as scratch, wave.open(str(scratch), "wb") as file:
        file.setparams((1, 2, _SAMPLE_RATE, len(pcm), "NONE", ""))
        file.writeframes(pcm.tobytes())


def _spoken(written: str) -> str:
    """A line of the script without its notes and slips. Nothing is left of a tone or a silence."""
    text = " ".join(re.sub(_NOTE, " ", written).split())
    return re.sub(r"[\w*#-]+", lambda word: _SPOKEN.get(word[0], word[0]), text)
