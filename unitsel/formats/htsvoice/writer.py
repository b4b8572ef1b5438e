"""Writing models as an ``.htsvoice``. hts_engine has no use for aperiodicity or for units."""

from dataclasses import replace

from unitsel.formats.htsvoice.container import UnusableError, packed
from unitsel.formats.htsvoice.leaves import LOG_FULL_SCALE, pack_leaves
from unitsel.formats.htsvoice.trees import format_trees
from unitsel.frames import FRAME_RATE
from unitsel.models.dynamics import WINDOWS
from unitsel.models.streams import STATES, Models, Stream
from unitsel.text.utterance import PAUSE

_KINDS = {"spectrum": "MCP", "f0": "LF0"}


def htsvoice_bytes(models: Models, comment: str) -> bytes:
    """The whole file. Raises ``UnusableError`` for models that the format cannot hold."""
    if models.spectrum_kind != "mcep":
        raise UnusableError('only mel-cepstra are exported; build with training.spectrum = "mcep"')
    header = {"GLOBAL": _global_section(models, comment), "STREAM": _stream_section(models)}
    return packed(header, _blocks(models))


def _global_section(models: Models, comment: str) -> dict[str, object]:
    return {
        "HTS_VOICE_VERSION": "1.0",
        "SAMPLING_FREQUENCY": models.sample_rate,
        "FRAME_PERIOD": round(models.sample_rate / FRAME_RATE),
        "NUM_STATES": STATES,
        "NUM_STREAMS": len(_KINDS),
        "STREAM_TYPE": ",".join(_KINDS.values()),
        "FULLCONTEXT_FORMAT": "HTS_TTS_ENG",
        "FULLCONTEXT_VERSION": "1.0",
        "GV_OFF_CONTEXT": f'"*-{PAUSE}+*"',
        "COMMENT": comment,
    }


def _stream_section(models: Models) -> dict[str, object]:
    columns = {
        "VECTOR_LENGTH": [models.streams[name].mean.shape[1] // len(WINDOWS) for name in _KINDS],
        "IS_MSD": [0, 1],
        "NUM_WINDOWS": [len(WINDOWS)] * 2,
        "USE_GV": [int(f"{name}_gv" in models.streams) for name in _KINDS],
    }
    section: dict[str, object] = {
        f"{key}[{kind}]": value
        for key, values in columns.items()
        for kind, value in zip(_KINDS.values(), values, strict=True)
    }
    return section | {"OPTION[MCP]": f"ALPHA={models.alpha}", "OPTION[LF0]": ""}


def _blocks(models: Models) -> dict[str, list[bytes]]:
    blocks: dict[str, list[bytes]] = {}

    def add(key: str, stream: Stream, multi_space: bool = False) -> None:
        blocks[key.format("PDF")] = [pack_leaves(stream, multi_space)]
        blocks[key.format("TREE")] = [format_trees(stream.forest, models.questions.items).encode()]

    add("DURATION_{}", models.streams["state_duration"])
    add("STREAM_{}[MCP]", _louder(models.generating("spectrum")))
    add("STREAM_{}[LF0]", models.streams["f0"], multi_space=True)
    windows = [[1.0], *WINDOWS[1:].tolist()]
    for name, kind in _KINDS.items():
        lines = (" ".join(map(str, [len(weights), *weights])) + "\n" for weights in windows)
        blocks[f"STREAM_WIN[{kind}]"] = [line.encode() for line in lines]
        if f"{name}_gv" in models.streams:
            add(f"GV_{{}}[{kind}]", models.streams[f"{name}_gv"])
    return blocks


def _louder(spectrum: Stream) -> Stream:
    mean = spectrum.mean.copy()
    mean[:, 0] += LOG_FULL_SCALE
    return replace(spectrum, mean=mean)
