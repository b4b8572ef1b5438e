"""The HTTP interface of MaryTTS 5."""

import re
from collections.abc import Mapping

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from unitsel import __version__
from unitsel.formats.audio_formats import AudioFormat
from unitsel.server.delivery import MEDIA_TYPES, streamed, whole
from unitsel.server.limits import bad_request
from unitsel.server.service import Order
from unitsel.server.voices import ServedVoice
from unitsel.server.web import WorkResponse, number_in, read_form, service_of

_MARKUPS = {"TEXT": "plain", "SSML": "ssml"}
_CODECS = {"WAVE": "wav", "AU": "au", "AIFF": "aiff", "MP3": "mp3"}


async def process(request: Request) -> Response:
    """Speak. ``RATE`` and ``PITCH`` are our own additions, with the meanings that ``say`` has."""
    service, fields = service_of(request), await read_form(request)
    if "INPUT_TEXT" not in fields:
        raise bad_request("INPUT_TEXT is missing")
    if fields.get("OUTPUT_TYPE", "AUDIO") != "AUDIO":
        raise bad_request("OUTPUT_TYPE must be AUDIO")
    if (markup := _MARKUPS.get(fields.get("INPUT_TYPE", "TEXT"))) is None:
        raise bad_request(f"INPUT_TYPE must be {' or '.join(_MARKUPS)}")
    name, _, manner = fields.get("AUDIO", "WAVE_FILE").partition("_")
    if name not in _CODECS or manner not in ("", "FILE", "STREAM"):
        raise bad_request(f"AUDIO must be one of {', '.join(_CODECS)}, with _FILE or _STREAM")
    order = Order(
        service.voices.choose(fields.get("VOICE"), fields.get("LOCALE")),
        fields["INPUT_TEXT"],
        rate=number_in(fields, "RATE", 1) / _duration_scale(fields),
        pitch=number_in(fields, "PITCH", 0),
        markup=markup,
    )
    codec, deliver = _CODECS[name], streamed if manner == "STREAM" else whole
    return WorkResponse(service.speak(order, deliver(AudioFormat(codec))), MEDIA_TYPES[codec])


async def voices(request: Request) -> Response:
    """A line for each voice. A voice does not record its speaker's gender."""
    lines = []
    for served in service_of(request).voices:
        kind = "unitselection general" if "units" in served.voice.backends else "hmm"
        lines.append(f"{served.name} {_locale(served)} unknown {kind}\n")
    return PlainTextResponse("".join(lines))


async def locales(request: Request) -> Response:
    """A line for each locale."""
    found = dict.fromkeys(map(_locale, service_of(request).voices))
    return PlainTextResponse("".join(f"{locale}\n" for locale in found))


async def version(_: Request) -> Response:
    """The version of the interface, and our own."""
    return PlainTextResponse(f"Mary TTS server 5.2 (impl. unitsel-{__version__})")


def _duration_scale(fields: Mapping[str, str]) -> float:
    """The factor of the effect ``Rate``. Any other effect that is switched on is refused."""
    for field, value in fields.items():
        effect = re.fullmatch("effect_(.+)_selected", field)
        if effect and value == "on" and effect[1] != "Rate":
            raise bad_request(f"there is no effect {effect[1][:20]!r}; the only one is Rate")
    if fields.get("effect_Rate_selected") != "on":
        return 1
    parameters = fields.get("effect_Rate_parameters", "").replace(" ", "")
    scale = re.fullmatch(r"durScale[:=]([0-9]{,9}\.?[0-9]{1,20});?", parameters)
    if not scale or not 0.5 <= float(scale[1]) <= 2:
        raise bad_request("the effect Rate takes a durScale from 0.5 to 2, as in durScale:1.5;")
    return float(scale[1])


def _locale(served: ServedVoice) -> str:
    """Our English is American unless the voice says otherwise."""
    return "en_US" if served.language == "en" else served.language.replace("-", "_")


ROUTES = [
    Route("/process", process, methods=["GET", "POST"]),
    Route("/voices", voices),
    Route("/locales", locales),
    Route("/version", version),
]
