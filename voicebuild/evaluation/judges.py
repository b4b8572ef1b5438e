"""Optional models that stand in for listeners. They hear mono float32 audio at 16 kHz."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from unitsel.arrays import Floats
from unitsel.errors import InputError
from unitsel.formats.audio import to_pcm
from voicebuild.evaluation.tracks import RATE

Recogniser = Callable[[Floats], str]
Predictor = Callable[[Floats], float]

_WHISPER_FILES = ("model.bin", "tokenizer.json")  # Without its tokenizer, it would download one.
_RATERS, _RATER_SIZE = 15, 64


@dataclass(frozen=True)
class Judges:
    """Which models to use. Each worker loads them for itself."""

    language: str
    sphinx: bool = False
    whisper: Path | None = None
    mos: bool = False

    def recognisers(self) -> dict[str, Recogniser]:
        """Load the recognisers, by the keys of their measures."""
        loaded = {"wer_sphinx": _sphinx()} if self.sphinx else {}
        if self.whisper:
            loaded["wer_whisper"] = _whisper(self.whisper, self.language)
        return loaded

    def predictors(self) -> dict[str, Predictor]:
        """Load the predictors of opinion, by the keys of their measures."""
        return {"predicted_mos": _plcmos()} if self.mos else {}


def choose_judges(language: str, extras: bool, whisper: Path | None) -> tuple[Judges, list[str]]:
    """Those of the wanted models that are installed, and a note on each that is not."""
    notes = []

    def installed(extra: str, result: str, *modules: str) -> bool:
        if all(map(find_spec, modules)):
            return True
        notes.append(f'no {result}; for that, pip install "unitsel[{extra}]"')
        return False

    for name in _WHISPER_FILES:
        if whisper and not (whisper / name).is_file():
            raise InputError(f"{whisper}: no {name}; name the folder of a faster-whisper model")
    if whisper and not installed("whisper", "word error rate from Whisper", "faster_whisper"):
        whisper = None
    english = extras and language.lower()[:3] in (
        "en",
        "en-",
        "en_",
    )  # The only model in PocketSphinx's wheel.
    sphinx = english and installed("sphinx", "word error rate from PocketSphinx", "pocketsphinx")
    mos = extras and installed("mos", "predicted MOS", "speechmos", "onnxruntime")
    return Judges(language, sphinx, whisper, mos), notes


def _sphinx() -> Recogniser:
    from pocketsphinx import Decoder

    decoder = Decoder(samprate=RATE, loglevel="FATAL")

    def recognise(audio: Floats) -> str:
        decoder.reinit_feat()  # Or the result would depend on the sentences before.
        decoder.start_utt()
        decoder.process_raw(to_pcm(audio).tobytes(), full_utt=True)
        decoder.end_utt()
        return getattr(decoder.hyp(), "hypstr", "")

    return recognise


def _whisper(folder: Path, language: str) -> Recogniser:
    from faster_whisper import WhisperModel

    try:
        model = WhisperModel(
            str(folder), "cpu", compute_type="int8", cpu_threads=1, local_files_only=True
        )
    except RuntimeError as error:
        raise InputError(f"{folder}: cannot load this Whisper model: {error}") from None
    if language not in model.supported_languages:
        raise InputError(f"{folder}: this Whisper model does not know the language {language!r}")

    def recognise(audio: Floats) -> str:
        segments, _ = model.transcribe(
            audio, language, beam_size=1, temperature=0, without_timestamps=True
        )
        return "".join(segment.text for segment in segments).strip()

    return recognise


def _plcmos() -> Predictor:
    """PLCMOS averages over imagined raters. Its own call draws them anew each time; ours stay."""
    import onnxruntime
    from speechmos.plcmos import PLCMOS

    onnxruntime.disable_telemetry_events()
    model, options = PLCMOS(), onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model.model_path, options)
    raters = np.random.default_rng(0).standard_normal((_RATERS, 1, _RATER_SIZE), np.float32)

    def predict(audio: Floats) -> float:
        heard = {"degraded_audio": model.stft_transform(audio).astype(np.float32)[None, None]}
        return float(np.mean([session.run(None, heard | {"rater_embed": r}) for r in raters]))

    return predict
