"""Mapping work over an executor, in order, with progress on standard error."""

import pickle
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import Any, Generic, TypeVar

import cloudpickle
import loky

from unitsel.errors import ConfigError
from unitsel.pool import ProcessPool
from unitsel.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_CHECK_SECONDS = 1.0


class Batch(list[Item]):
    """Utterances that make one task. A progress bar counts each of them."""


@dataclass(frozen=True)
class Workers:
    """An executor with ``count`` workers. Functions and items must be picklable.

    The task of a worker that dies is run again, so a function must be safe to repeat.

    Attributes:
        check: Called now and then while a result is awaited; it raises if none can ever come.
    """

    executor: Executor
    count: int
    progress: bool = False
    check: Callable[[], object] = lambda: None
    _stages: list[str] = field(default_factory=lambda: ["Working"])  # The innermost is last.

    def map(
        self,
        function: Callable[[Item], Result],
        items: Sequence[Item],
        label: str | None = None,
        unit: str = "utterances",
        sizes: Sequence[int] | None = None,
    ) -> Iterator[Result]:
        """Results in the order of the items, with only a few in flight to bound memory.

        Args:
            label: For the progress bar; by default the title of the stage.
            unit: What the bar counts.
            sizes: How many of those each item is; by default one, or the length of a ``Batch``.
        """
        task = _PickledOnce(function)
        pending: deque[Future[Result]] = deque()
        sizes = sizes or [len(item) if isinstance(item, Batch) else 1 for item in items]
        with Progress(label or self._stages[-1], unit, sum(sizes), shown=self.progress) as bar:
            for done, size in enumerate(sizes):
                ahead = items[done + len(pending) : done + 2 * self.count + 1]
                pending.extend(self.executor.submit(task, item) for item in ahead)
                while not wait([pending[0]], _CHECK_SECONDS).done:
                    self.check()
                    bar.advance(0)
                bar.advance(size)
                yield pending.popleft().result()

    def map_in_batches(
        self, function: Callable[[Item], Result], items: Iterable[Item]
    ) -> Iterator[Result]:
        """As ``map``, for utterances that are each too quick to be a task."""
        return chain.from_iterable(self.map(partial(_each, function), batches(list(items), 50)))

    @contextmanager
    def stage(self, title: str) -> Iterator[None]:
        """Say what the build is doing, and then how long it took."""
        start = time.monotonic()
        if self.progress:
            print(f"{title} ...", file=sys.stderr, flush=True)
        self._stages.append(title)
        try:
            yield
        finally:
            self._stages.pop()
        if self.progress:
            print(f"  done in {time.monotonic() - start:.1f} s", file=sys.stderr, flush=True)


@contextmanager
def open_workers(
    jobs: int | None = None,
    *,
    scheduler: str | None = None,
    shared: Sequence[Path] = (),
    progress: bool = False,
) -> Iterator[Workers]:
    """A pool of ``jobs`` processes, by default one for each core. One job needs no process.

    With a ``scheduler``, its workers are used instead. Each must see the ``shared`` paths.
    """
    if jobs is not None and jobs < 1:
        raise ConfigError(f"jobs must be at least 1, not {jobs}")
    if scheduler is not None:
        from voicebuild.execution.cluster import open_cluster

        with open_cluster(scheduler) as cluster:
            count = cluster.require_workers()
            cluster.require_shared(shared)
            yield Workers(cluster, count, progress, cluster.require_workers)
        return
    count = jobs or loky.cpu_count()
    executor = ThreadPoolExecutor(1) if count == 1 else ProcessPool(count)
    try:
        yield Workers(executor, count, progress)
    finally:
        executor.shutdown(cancel_futures=True)


def batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    """Consecutive groups of ``size`` items."""
    return [Batch(items[start : start + size]) for start in range(0, len(items), size)]


def _each(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    return [function(item) for item in items]


@dataclass(frozen=True)
class _PickledOnce(Generic[Item, Result]):
    """A function, models and all, that is pickled once for a map and unpickled once a worker."""

    function: Callable[[Item], Result]

    def __call__(self, item: Item) -> Result:
        return self.function(item)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._pickled,)

    @cached_property
    def _pickled(self) -> bytes:
        return cloudpickle.dumps(self.function)


@lru_cache(maxsize=1)
def _unpickled(data: bytes) -> Callable[[Any], Any]:
    return pickle.loads(data)
