"""A Dask cluster as an executor. Dask waits for ever for what is missing; here every wait ends."""

import asyncio
import logging
import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import cloudpickle

from unitsel.errors import ConfigError, UnitselError, install_command
from voicebuild.execution.cache import program_digest

try:
    import dask
    import distributed
except ImportError:
    raise ConfigError(f"a scheduler needs Dask: {install_command('cluster')}") from None

_CONNECTING_SECONDS = 5.0
_PATIENCE_SECONDS = 30.0  # For a silent scheduler, and for one with no workers.
_RESUME = "run the command again to resume"


class Cluster(Executor):
    """The workers of a scheduler, which itself hands on the tasks of any that dies."""

    def __init__(self, client: distributed.Client, address: str) -> None:
        self._client, self._address = client, address
        self._executor = client.get_executor(pure=False)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Schedule a call as plain bytes, which the scheduler neither searches nor unpacks."""
        return self._executor.submit(_run, cloudpickle.dumps(partial(function, *args, **kwargs)))

    def require_workers(self) -> int:
        """The number of tasks that can run at once. Raises if it stays at none."""
        limit = time.monotonic() + _PATIENCE_SECONDS
        while not (threads := self._threads()):
            if time.monotonic() > limit:
                raise UnitselError(
                    f"{self._address}: the scheduler has no workers running; start some with "
                    f"`dask worker`, or raise the --memory-limit of paused ones, and {_RESUME}"
                )
            time.sleep(0.1)
        return threads

    def require_shared(self, paths: Sequence[Path]) -> None:
        """Refuse workers that run other code, or that cannot see all of ``paths``."""
        found = {}
        with suppress(TimeoutError):  # The scheduler will drop a worker that stays silent.
            found = self._client.run(
                _survey(paths), on_error="ignore", callback_timeout=_PATIENCE_SECONDS
            )
        for worker, (program, missing) in sorted(found.items()):
            if program != program_digest():
                raise UnitselError(f"{worker}: this worker needs the same unitsel as this command")
            if missing:
                raise UnitselError(
                    f"{worker}: this worker cannot see {missing[0]}; "
                    "keep the corpus and --cache on a shared disk, at the same path everywhere"
                )

    def _threads(self) -> int:
        scheduler = self._client.scheduler
        if scheduler is not None:
            with suppress(OSError):
                running = scheduler.ncores_running  # Dask pauses a worker that is short of memory.
                return sum(self._client.sync(running, callback_timeout=_PATIENCE_SECONDS).values())
        raise CancelledError


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    """Connect to a scheduler, and turn the cluster's failures into one line each."""
    with _quiet_dask():
        client = _connect(address)
        try:
            yield Cluster(client, address)
        except distributed.KilledWorker:
            raise UnitselError(
                f"{address}: a task killed several workers, perhaps for lack of memory; "
                f"raise their --memory-limit, and {_RESUME}"
            ) from None
        except Exception as error:
            if isinstance(error, CancelledError | ConnectionError) or client.status != "running":
                raise UnitselError(f"{address}: the scheduler was lost; {_RESUME}") from None
            raise
        finally:
            with suppress(OSError):
                client.close(timeout=_CONNECTING_SECONDS)


def _connect(address: str) -> distributed.Client:
    """A client's handshake has no time limit, so the address is first tried with one that has."""
    # The thread is for callers, such as notebooks, whose own is already running an event loop.
    with suppress(Exception), ThreadPoolExecutor(1) as thread:
        identity = asyncio.wait_for(_identity(address), _CONNECTING_SECONDS)
        if thread.submit(asyncio.run, identity).result()["type"] == "Scheduler":
            return distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    raise ConfigError(
        f"no Dask scheduler answers at {address!r}; "
        "give the address that `dask scheduler` printed, such as tcp://HOST:8786"
    )


async def _identity(address: str) -> dict[str, Any]:
    security = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=security) as peer:
        return await peer.identity()


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs tracebacks for the failures that we report, and warns of tasks with models."""
    logger = logging.getLogger("distributed")
    loggers = {own: own.level for own in (logger, logger.getChild("client"))}
    try:
        for own in loggers:
            own.setLevel(logging.CRITICAL)
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1GB"}):
            yield
    finally:
        for own, level in loggers.items():
            own.setLevel(level)


def _run(task: bytes) -> Any:
    return pickle.loads(task)()


def _survey(paths: Sequence[Path]) -> Callable[[], tuple[str | None, list[Path]]]:
    """A closure travels by value, so even a worker without unitsel can run it."""

    def survey() -> tuple[str | None, list[Path]]:
        try:
            from voicebuild.execution.cache import program_digest as own_program
        except ImportError:
            return None, []
        return own_program(), [path for path in paths if not path.exists()]

    return survey
