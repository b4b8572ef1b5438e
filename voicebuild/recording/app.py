"""The recorder's page and its requests, behind the guards of ``unitsel serve``."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import Any

import numpy as np
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from unitsel.arrays import Floats
from unitsel.commands.dispatch import describe
from unitsel.errors import InputError, UnitselError
from unitsel.formats.audio_formats import AudioFormat
from unitsel.pages.render import render_page
from unitsel.server.access import Access
from unitsel.server.app import guarded_app
from unitsel.server.delivery import whole
from unitsel.server.limits import Limits, Refusal, bad_request
from unitsel.server.web import read_body
from unitsel.voice import Voice
from voicebuild.corpus.audio import LEAST_RATE, MOST_RATE
from voicebuild.corpus.folder import printable
from voicebuild.recording.building import STAGES, Builder
from voicebuild.recording.consent import STATEMENT, consenting_speaker, record_consent
from voicebuild.recording.room import judge_room
from voicebuild.recording.studio import Studio

_PAGES = Path(__file__).with_name("pages")
_MOST_SECONDS = 60  # Of one take.


class _AudioLimits(Limits):
    @property
    def body_bytes(self) -> int:
        return 4 * MOST_RATE * (_MOST_SECONDS + 1)


_LIMITS = _AudioLimits()


@dataclass(frozen=True)
class Recorder:
    """What the requests work on. ``worker`` has one thread, so that they take turns."""

    studio: Studio
    builder: Builder
    worker: Executor


@dataclass(frozen=True)
class _Ask:
    """A request that has been read, with the fields of its address."""

    studio: Studio
    builder: Builder
    fields: Mapping[str, str]
    body: bytes

    def integer(self, name: str) -> int:
        return _integer(self.fields.get(name, ""), name)

    def text(self) -> str:
        text = self.body.decode(errors="replace")
        _LIMITS.check_text(len(text))
        return text

    def prompt(self) -> str:
        """The id. A page that was opened before the script was edited has another text for it."""
        name = self.fields.get("prompt", "")
        if self.studio.script.texts.get(name) != self.fields.get("text", ""):
            raise bad_request("the script no longer has this sentence; reload the page")
        return name

    def audio(self) -> tuple[Floats, int]:
        """The body as 32-bit floats, which is how a browser captures sound, and their rate."""
        if not LEAST_RATE <= (rate := self.integer("rate")) <= MOST_RATE:
            raise bad_request(f"the sample rate must be from {LEAST_RATE} to {MOST_RATE}")
        if len(self.body) % 4 or not np.isfinite(samples := np.frombuffer(self.body, "<f4")).all():
            raise bad_request("the audio must be finite 32-bit floats")
        return samples.clip(-1, 1), rate


_Work = Callable[[_Ask], object]
"""It gives a response, or else something to send as JSON."""


def create_app(recorder: Recorder) -> ASGIApp:
    """The ASGI application."""
    gets: dict[str, _Work] = {"/state": _state, "/audio": _audio, "/build": _build_status}
    posts: dict[str, _Work] = {"/consent": _consent, "/room": _room, "/take": _take, "/keep": _keep}
    posts |= {"/phrases": _phrases, "/build": _build, "/speak": _speak}
    routes = [Route("/", _home), Route("/capture.js", _capture)]
    routes += [Route(path, _endpoint(work)) for path, work in gets.items()]
    routes += [Route(path, _endpoint(work), methods=["POST"]) for path, work in posts.items()]
    return guarded_app(routes, recorder, _LIMITS, Access(), scripts=True)


async def _home(request: Request) -> Response:
    studio = request.app.state.service.studio
    page = render_page(
        _PAGES / "record.html",
        folder=_place(studio),
        studio=studio,
        statement=STATEMENT,
        stages=STAGES,
        most_seconds=_MOST_SECONDS,
    )
    return HTMLResponse(page)


async def _capture(_: Request) -> Response:
    """An audio worklet cannot be part of a page."""
    return Response((_PAGES / "capture.js").read_bytes(), media_type="text/javascript")


def _endpoint(work: _Work) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        recorder: Recorder = request.app.state.service
        ask = _Ask(
            recorder.studio, recorder.builder, request.query_params, await read_body(request)
        )
        if ask.fields.get("folder") != _place(ask.studio):  # The page has outlived its server.
            raise Refusal(HTTPStatus.CONFLICT, "the recorder is now running for another folder")
        try:
            result = await asyncio.wrap_future(recorder.worker.submit(work, ask))
        except Refusal:
            raise
        except InputError as error:
            raise bad_request(printable(str(error))) from None
        except (UnitselError, OSError) as error:
            raise Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, printable(describe(error))) from None
        return result if isinstance(result, Response) else JSONResponse(result)

    return endpoint


def _state(ask: _Ask) -> dict[str, Any]:
    texts, recorded = ask.studio.script.texts, ask.studio.takes.seconds
    return {
        "speaker": consenting_speaker(ask.studio.folder),
        "prompts": [{"name": n, "text": t, "recorded": n in recorded} for n, t in texts.items()],
        "latest": next(reversed(recorded), None),
        "progress": ask.studio.progress()._asdict(),
    }


def _consent(ask: _Ask) -> dict[str, Any]:
    record_consent(ask.studio.folder, ask.text())
    return _state(ask)


def _room(ask: _Ask) -> list[dict[str, Any]]:
    """The audio is the silence and then the sentences, which start at the samples ``starts``."""
    samples, rate = ask.audio()
    starts = [_integer(start, "starts") for start in ask.fields.get("starts", "").split(",")]
    if len(starts) > 10:
        raise bad_request("the room is judged by up to ten sentences")
    silence, *sentences = np.split(samples, starts)
    return [finding._asdict() for finding in judge_room(silence, sentences, rate)]


def _take(ask: _Ask) -> dict[str, Any]:
    faults, number = ask.studio.submit(ask.prompt(), *ask.audio())
    progress = ask.studio.progress()._asdict()
    return {"faults": [fault.message for fault in faults], "take": number, "progress": progress}


def _keep(ask: _Ask) -> dict[str, Any]:
    ask.studio.keep(ask.prompt(), ask.integer("take"))
    return {"progress": ask.studio.progress()._asdict()}


def _audio(ask: _Ask) -> Response:
    number = ask.integer("take") if "take" in ask.fields else None
    path = ask.studio.takes.path(ask.prompt(), number)
    return Response(path.read_bytes(), media_type=f"audio/{path.suffix[1:].lower()}")


def _phrases(ask: _Ask) -> dict[str, Any]:
    added = ask.studio.script.add(ask.text().splitlines())
    return _state(ask) | {"added": added}


def _build(ask: _Ask) -> dict[str, Any]:
    ask.builder.start()
    return _build_status(ask)


def _build_status(ask: _Ask) -> dict[str, Any]:
    status, voice = ask.builder.status, ask.builder.voice
    return status._asdict() | {"voice": printable(str(voice)), "exists": voice.is_file()}


def _speak(ask: _Ask) -> Response:
    with Voice(ask.builder.voice) as voice:
        steps = whole(AudioFormat("wav"))(voice.stream(ask.text()), voice.sample_rate)
        return Response(b"".join(steps), media_type="audio/wav")


def _place(studio: Studio) -> str:
    return printable(str(studio.folder.resolve()))


def _integer(text: str, name: str) -> int:
    if not (text.isdecimal() and len(text) < 10):
        raise bad_request(f"{name} must be a whole number")
    return int(text)
