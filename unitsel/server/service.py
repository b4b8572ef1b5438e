"""The one service behind every protocol.

A request is a generator whose every step speaks one sentence. Steps wait in line for a few worker
threads, and a request asks for its next step only when its client has taken the last. So a long
text takes turns with the others, and a client that stalls or leaves costs no more work.
"""

import asyncio
import tempfile
from collections.abc import AsyncGenerator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from unitsel.explain.page import explain
from unitsel.server.delivery import Delivery
from unitsel.server.limits import Limits, Refusal, refusing
from unitsel.server.voices import ServedVoice, Voices
from unitsel.speech import Speech

Chunks = AsyncGenerator[bytes, None]
"""The bytes of a response. Closing it ends the work."""

_WORKERS = 2  # Speaking mostly holds the interpreter's lock, so more would only contend for it.


class LiveText:
    """A text that is spoken while it is still arriving. A worker that reads it waits for more."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._length = limits, 0
        self._chunks: SimpleQueue[str | None] = SimpleQueue()

    def __iter__(self) -> Iterator[str]:
        return iter(self._chunks.get, None)

    def add(self, chunk: str) -> None:
        """Go on with the text."""
        self._length += len(chunk)
        self._limits.check_text(self._length)
        if chunk:
            self._chunks.put(chunk)

    def end(self) -> None:
        """Say that no more will come."""
        self._chunks.put(None)


@dataclass(frozen=True)
class Order:
    """What a client wants said. The options are those of ``Voice.stream``."""

    voice: ServedVoice
    text: str | LiveText
    backend: str | None = None
    rate: float = 1.0
    pitch: float = 0.0
    markup: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments for speaking."""
        return {name: getattr(self, name) for name in ("backend", "rate", "pitch", "markup")}

    def parts(self) -> Iterator[Speech]:
        """The speech, a sentence at a time."""
        yield from self.voice.voice.stream(self.text, **self.options)


class Service:
    """Voices, limits and workers. It is used from one event loop."""

    def __init__(self, voices: Voices, limits: Limits) -> None:
        self.voices, self.limits = voices, limits
        self._speakers = ThreadPoolExecutor(_WORKERS, "speaking")
        self._explainer = ThreadPoolExecutor(1, "explaining")  # One page takes seconds.
        self._requests = 0

    def close(self) -> None:
        """Wait for the steps that have begun."""
        for workers in (self._speakers, self._explainer):
            workers.shutdown(cancel_futures=True)

    async def speak(self, order: Order, delivery: Delivery) -> Chunks:
        """Speak an order, and yield the bytes that a delivery makes of it."""
        with ExitStack() as stack:
            stack.enter_context(self._admitted(order))
            workers = self._speakers
            if isinstance(order.text, LiveText):  # Waiting for its client must hold up no other.
                workers = ThreadPoolExecutor(1, "listening")
                stack.callback(workers.shutdown, wait=False)
                stack.callback(order.text.end)
            steps = delivery(order.parts(), order.voice.voice.sample_rate)
            step = workers.submit(next, steps, None)
            try:
                while (chunk := await asyncio.wrap_future(step)) is not None:
                    if chunk:
                        yield chunk
                    step = workers.submit(next, steps, None)
            finally:
                step.add_done_callback(lambda _: steps.close())  # A worker may still be in it.

    async def explain(self, order: Order) -> Chunks:
        """Yield the page that shows how an order is spoken."""
        with self._admitted(order):
            yield await asyncio.wrap_future(self._explainer.submit(_explanation, order))

    @contextmanager
    def _admitted(self, order: Order) -> Iterator[None]:
        if isinstance(order.text, str):
            self.limits.check_text(len(order.text))
        if self._requests >= self.limits.requests:
            message = f"the server is at its limit of {self.limits.requests} requests; try again"
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, message)
        self._requests += 1
        try:
            with refusing():
                yield
        finally:
            self._requests -= 1


def _explanation(order: Order) -> bytes:
    voice = order.voice
    settings = {"config": voice.config, "lexicon": voice.lexicon, **order.options}
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        explain(voice.path, order.text, page, **settings)
        return page.read_bytes()
