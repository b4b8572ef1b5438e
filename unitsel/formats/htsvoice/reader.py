"""Reading an ``.htsvoice``: mel-cepstra, log F0, durations and global variance."""

import re
from pathlib import Path

import numpy as np

from unitsel.errors import VoiceFileError
from unitsel.files import StrPath
from unitsel.formats.htsvoice.container import Container, UnusableError, damaged
from unitsel.formats.htsvoice.leaves import LOG_FULL_SCALE, unpack_leaves
from unitsel.formats.htsvoice.trees import TreeReader
from unitsel.formats.questions import within_limits
from unitsel.frames import FRAME_RATE
from unitsel.models.dynamics import WINDOWS
from unitsel.models.questions import Question, Questions
from unitsel.models.streams import STATES, Models, Stream

MOST_BYTES = 64 * 2**20
_PERIOD_TOLERANCE = 0.01  # At 22.05 kHz a period of whole samples cannot be exactly 5 ms.
_MOST_CEPSTRA, _LONGEST_PHONE, _HIGHEST_F0 = 128, 5 * FRAME_RATE, 4000
_LARGEST_LOG_GAIN = 60  # The sum of a cepstrum's magnitudes bounds its log amplitude.


def read_htsvoice(path: StrPath) -> Models:
    """The models of an HTS voice. A third stream, the excitation's low-pass filter, is not read."""
    with Path(path).open("rb") as file:
        content = file.read(MOST_BYTES + 1)
    try:
        _require(len(content) <= MOST_BYTES, f"a file of more than {MOST_BYTES >> 20} MB")
        return _models(Container(content))
    except UnusableError as error:
        raise VoiceFileError(f"{path}: {error}") from None


def _models(file: Container) -> Models:
    _check_kind(file)
    rate = _sample_rate(file)
    kinds = file.text("STREAM_TYPE").split(",")
    _require(len(kinds) in (2, 3), "a voice that has not two or three streams")
    numbers: dict[Question, int] = {}

    def stream(key: str, trees: int, dimensions: int, multi_space: bool = False) -> Stream:
        (pdf,), (tree,) = (file.blocks(key.replace("*", part, 1)) for part in ("PDF", "TREE"))
        counts, *arrays = unpack_leaves(pdf, trees, dimensions, multi_space)
        return Stream(TreeReader(tree.decode(errors="replace"), numbers).forest(counts), *arrays)

    streams = {"state_duration": stream("DURATION_*", 1, STATES)}
    for name, kind in zip(("spectrum", "f0"), kinds, strict=False):
        size = _stream_size(file, kind, is_f0=name == "f0")
        streams[name] = stream(f"STREAM_*[{kind}]", STATES, len(WINDOWS) * size, name == "f0")
        if file.number(f"USE_GV[{kind}]"):
            streams[f"{name}_gv"] = stream(f"GV_*[{kind}]", 1, size)
    streams["spectrum"].mean[:, 0] -= LOG_FULL_SCALE
    _require(within_limits(list(numbers)), "a voice with so many questions")
    _check_means(streams)
    return Models(Questions(numbers), streams, rate, _alpha(file.text(f"OPTION[{kinds[0]}]")))


def _require(condition: bool, what: str) -> None:
    if not condition:
        raise UnusableError(f"{what} is not supported")


def _check_kind(file: Container) -> None:
    version, labels = file.text("HTS_VOICE_VERSION"), file.text("FULLCONTEXT_FORMAT")
    _require(version == "1.0", f"HTS voice version {version[:20]!r}")
    _require("JPN" not in labels, f"the label format {labels[:20]!r}")
    _require(file.number("NUM_STATES") == STATES, f"a number of states other than {STATES}")


def _sample_rate(file: Container) -> int:
    rate, period = file.number("SAMPLING_FREQUENCY"), file.number("FRAME_PERIOD")
    _require(8000 <= rate <= 96000, f"a sample rate of {rate} Hz")
    in_step = abs(period * FRAME_RATE / rate - 1) <= _PERIOD_TOLERANCE
    _require(in_step, f"a frame period of {1000 * period / rate:g} ms, rather than 5 ms,")
    return rate


def _stream_size(file: Container, kind: str, *, is_f0: bool) -> int:
    """The number of static coefficients, in a stream that is laid out as ours are."""
    size = file.number(f"VECTOR_LENGTH[{kind}]")
    usual = size == 1 if is_f0 else 2 <= size <= _MOST_CEPSTRA
    usual &= file.number(f"IS_MSD[{kind}]") == is_f0
    _require(usual, "a voice whose streams are not a spectrum, then log F0,")
    count = file.number(f"NUM_WINDOWS[{kind}]")
    windows = [_window(block) for block in file.blocks(f"STREAM_WIN[{kind}]", count)]
    _require(windows == WINDOWS.tolist(), "a stream without the usual delta and delta-delta")
    return size


def _window(block: bytes) -> list[float]:
    """A window is its length, then its weights. One of a single weight is padded to three."""
    try:
        weights = [float(word) for word in block.split()[1:]]
    except ValueError:
        raise damaged("a window cannot be read") from None
    return [0, *weights, 0] if len(weights) == 1 else weights


def _alpha(text: str) -> float:
    options = dict(re.findall(r"(\w+)=([^,]*)", text[:200]))
    _require(options.get("GAMMA", "0") == "0", "a spectrum of line spectral pairs (GAMMA)")
    if not re.fullmatch(r"0(\.[0-8]\d*)?", alpha := options.get("ALPHA", "0")):
        raise damaged("ALPHA is out of range")
    return float(alpha)


def _check_means(streams: dict[str, Stream]) -> None:
    """Refuse what would take hours to speak, or overflow."""
    durations = streams["state_duration"].mean
    if (
        durations.min() < 0
        or not 1 <= durations.sum(axis=1).min() <= durations.sum(axis=1).max() <= _LONGEST_PHONE
        or np.abs(streams["f0"].mean).max() > np.log(_HIGHEST_F0)
        or np.abs(streams["spectrum"].mean).sum(axis=1).max() > _LARGEST_LOG_GAIN
        or any(s.mean.min() < 0 for name, s in streams.items() if name.endswith("_gv"))
    ):
        raise damaged("its models are not those of speech")
