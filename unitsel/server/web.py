"""What the HTTP adapters share: reading a request within limits, and sending as the work goes."""

import asyncio
import io
import logging
from collections.abc import Mapping
from contextlib import aclosing
from urllib.parse import parse_qsl

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from unitsel.server.limits import Refusal, bad_request, refusing
from unitsel.server.service import Chunks, Service
from unitsel.textfile import stream_text

_WRITE_BYTES = 2**15  # A client shows that it is alive by taking each of these.


def service_of(request: Request) -> Service:
    """The service behind the application."""
    return request.app.state.service


async def read_body(request: Request) -> bytes:
    """The whole body. One that says that it is too long is refused unread."""
    limits, body = request.app.state.limits, bytearray()
    limits.check_body(int(request.headers.get("content-length", 0)))
    try:
        async with asyncio.timeout(limits.idle_seconds):
            async for chunk in request.stream():
                body += chunk
                limits.check_body(len(body))
    except TimeoutError:
        raise limits.too_slow() from None
    except ClientDisconnect:
        raise bad_request("the request was cut short") from None
    return bytes(body)


async def read_form(request: Request) -> dict[str, str]:
    """The fields of the address and of the body, which is a form whatever its stated type."""
    encoded = request.scope["query_string"] + b"&" + await read_body(request)
    fields = parse_qsl(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    return {name: _decoded(value.encode("latin-1")) for name, value in fields}


def _decoded(value: bytes) -> str:
    """What is not UTF-8 is read as a text file is, since speech-dispatcher may send Latin-1."""
    try:
        return value.decode()
    except UnicodeDecodeError:
        with refusing():
            return "".join(stream_text(io.BytesIO(value), "the form"))


def number_in(fields: Mapping[str, str], name: str, default: float) -> float:
    """A field that holds a number."""
    try:
        return float(fields.get(name, default))
    except ValueError:
        raise bad_request(f"{name} must be a number") from None


class WorkResponse(Response):
    """A response that is sent as it is made, and whose work ends if the client leaves.

    The status waits for the first bytes, so that a refusal up to then has a response of its own.
    """

    def __init__(self, chunks: Chunks, media_type: str) -> None:
        self._chunks, self.media_type, self.status_code = chunks, media_type, 200
        self.init_headers()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        sending = asyncio.create_task(self._send(send))
        leaving = asyncio.create_task(_disconnection(receive))
        try:
            await asyncio.wait([sending, leaving], return_when=asyncio.FIRST_COMPLETED)
        finally:
            sending.cancel()
            leaving.cancel()
        await asyncio.wait([sending])
        if not sending.cancelled():
            sending.result()

    async def _send(self, send: Send) -> None:
        async with aclosing(self._chunks) as chunks:
            chunk: bytes | None = await anext(chunks, b"")
            await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
            while chunk is not None:
                for at in range(0, len(chunk), _WRITE_BYTES):
                    body = chunk[at : at + _WRITE_BYTES]
                    await send({"type": "http.response.body", "body": body, "more_body": True})
                    await asyncio.sleep(0)  # Only now can the loop see that the client has left.
                try:
                    chunk = await anext(chunks, None)
                except Refusal as refusal:  # An unfinished body is all that can tell the client.
                    logging.getLogger(__name__).error("a response was broken off: %s", refusal)
                    return
        await send({"type": "http.response.body"})


async def _disconnection(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
