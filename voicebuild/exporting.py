"""Exporting a voice's models to hts_engine."""

import warnings
from dataclasses import replace

from unitsel import __version__
from unitsel.config.generation import GenerationConfig
from unitsel.errors import UnitselWarning, VoiceFileError
from unitsel.files import StrPath, replacing
from unitsel.formats.htsvoice.container import UnusableError
from unitsel.formats.htsvoice.writer import htsvoice_bytes
from unitsel.models.streams import Models
from unitsel.outputs import HTSVOICE, guard_outputs
from unitsel.store.reader import VoiceFile
from unitsel.text.en.regional import RHOTICITY
from voicebuild.simplifying import simplified


def export(voice: StrPath, output: StrPath, *, force: bool = False) -> None:
    """Write a voice's models as an ``.htsvoice``.

    It holds the spectrum, F0 and state durations, a low-pass filter made from the aperiodicity, and
    the global variance (GV) of each stream for which the voice's settings restore it.

    Args:
        voice: A voice file.
        output: The file to write.
        force: Replace ``output`` even if it is not an earlier export.

    Raises:
        VoiceFileError: If the voice cannot be read, or the format cannot hold its models.
        InputError: If ``output`` may not be replaced.
    """
    guard_outputs((output, HTSVOICE), inputs=[voice], force=force)
    with VoiceFile(voice) as file:
        models = simplified(file.models(), voice, "export")
        models = _without_unused_gv(models, file.config().generation)
        if RHOTICITY in file.resources():
            message = (
                f"{voice} is non-rhotic, which an .htsvoice cannot record; for an American front "
                "end, build it with --language en and alignment.detect_accent = false"
            )
            warnings.warn(message, UnitselWarning, stacklevel=2)
    try:
        content = htsvoice_bytes(models, f"Exported by unitsel {__version__}")
    except UnusableError as error:
        raise VoiceFileError(f"{voice}: {error}") from None
    with replacing(output) as scratch:
        scratch.write_bytes(content)


def _without_unused_gv(models: Models, config: GenerationConfig) -> Models:
    """hts_engine restores whatever GV a file has."""
    strengths = {"spectrum_gv": config.spectrum_variance, "f0_gv": config.f0_variance}
    streams = {name: stream for name, stream in models.streams.items() if strengths.get(name, 1)}
    return replace(models, streams=streams)
