"""The speech endpoint of OpenAI's interface. ``model`` and ``instructions`` are passed over."""

import base64
import json
from collections.abc import Iterator
from contextlib import closing
from http import HTTPStatus
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from unitsel.formats.audio_formats import AudioFormat
from unitsel.server.delivery import MEDIA_TYPES, Delivery, Steps, streamed, whole
from unitsel.server.limits import Refusal, bad_request
from unitsel.server.service import Order
from unitsel.server.web import WorkResponse, read_body, service_of
from unitsel.speech import Speech

PREFIX = "/v1/"
_FORMATS = {codec: AudioFormat(codec) for codec in ("mp3", "opus", "flac", "wav")}
_FORMATS["pcm"] = AudioFormat("raw", 24_000)


async def speech(request: Request) -> Response:
    """Speak. Every format but FLAC, whose readers need its length first, is streamed."""
    service, fields = service_of(request), _fields(await read_body(request))
    text, voice, speed = fields.get("input"), fields.get("voice"), fields.get("speed", 1)
    if isinstance(voice, dict):
        voice = voice.get("id")
    if not isinstance(text, str):
        raise bad_request("input must be the text to speak")
    if not isinstance(voice, str | None):
        raise bad_request("voice must be a name, or an object with an id")
    if type(speed) not in (int, float) or not 0.5 <= speed <= 2:
        raise bad_request("speed must be a number from 0.5 to 2")
    audio_format = _FORMATS[_choice(fields, "response_format", *_FORMATS)]
    delivery = whole(audio_format) if audio_format.codec == "flac" else streamed(audio_format)
    media_type = MEDIA_TYPES[audio_format.codec]
    if _choice(fields, "stream_format", "audio", "sse") == "sse":
        delivery, media_type = _as_events(delivery), "text/event-stream"
    order = Order(service.voices.choose(voice), text, rate=speed)
    return WorkResponse(service.speak(order, delivery), media_type)


def refusal_response(refusal: Refusal) -> Response:
    """An error as OpenAI's clients expect it. They know a full queue as a rate limit."""
    status = refusal.status
    kind = "invalid_request_error" if status < HTTPStatus.INTERNAL_SERVER_ERROR else "server_error"
    if status == HTTPStatus.SERVICE_UNAVAILABLE:
        status, kind = HTTPStatus.TOO_MANY_REQUESTS, "rate_limit_error"
    error = {"message": str(refusal), "type": kind, "param": None, "code": status.name.lower()}
    return Response(json.dumps({"error": error}), status, media_type="application/json")


def _fields(body: bytes) -> dict[str, Any]:
    """The members of a JSON object that are not null."""
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise bad_request("the body must be a JSON object")
    return {name: value for name, value in fields.items() if value is not None}


def _choice(fields: dict[str, Any], name: str, *choices: str) -> str:
    """A field that holds one of some choices, by default the first."""
    if (value := fields.get(name, choices[0])) not in choices:
        raise bad_request(f"{name} must be one of {', '.join(choices)}")
    return value


def _as_events(delivery: Delivery) -> Delivery:
    """The same audio, as server-sent events."""

    def steps(parts: Iterator[Speech], sample_rate: int) -> Steps:
        with closing(delivery(parts, sample_rate)) as chunks:
            for chunk in chunks:
                yield chunk and _event("speech.audio.delta", audio=base64.b64encode(chunk).decode())
        yield _event("speech.audio.done")

    return steps


def _event(kind: str, **content: str) -> bytes:
    return f"data: {json.dumps({'type': kind, **content})}\n\n".encode()


ROUTES = [Route(f"{PREFIX}audio/speech", speech, methods=["POST"])]
