"""Mapping work over an executor, in order, with progress on standard error."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import loky
from tqdm import tqdm

from unitsel.errors import ConfigError, UnitselError

Item = TypeVar("Item")
Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_IDLE_SECONDS = 120  # A worker whose parent was killed leaves after this long.


@dataclass(frozen=True)
class Workers:
    """An executor with ``count`` workers. Functions and items must be picklable."""

    executor: Executor
    count: int
    progress: bool = False

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Results in the order of the items, with only a few in flight to bound memory."""
        pending: deque[Future[Result]] = deque()
        hidden = None if self.progress else True  # None hides the bar unless on a terminal.
        try:
            for done in tqdm(range(len(items)), leave=False, disable=hidden):
                ahead = items[done + len(pending) : done + 2 * self.count + 1]
                pending.extend(self.executor.submit(function, item) for item in ahead)
                yield pending.popleft().result()
        except BrokenExecutor:
            raise UnitselError(
                "a worker process died, perhaps for lack of memory; "
                "run the command again to resume, with fewer --jobs if it recurs"
            ) from None
        finally:
            for future in pending:
                future.cancel()

    @contextmanager
    def stage(self, title: str) -> Iterator[None]:
        """Say what the build is doing, and then how long it took."""
        start = time.monotonic()
        if self.progress:
            print(f"{title} ...", file=sys.stderr, flush=True)
        yield
        if self.progress:
            print(f"  done in {time.monotonic() - start:.1f} s", file=sys.stderr, flush=True)


@contextmanager
def open_workers(
    jobs: int | None = None, *, scheduler: str | None = None, progress: bool = False
) -> Iterator[Workers]:
    """A pool of ``jobs`` processes, by default one for each core. One job needs no process."""
    if jobs is not None and jobs < 1:
        raise ConfigError(f"jobs must be at least 1, not {jobs}")
    count = jobs or loky.cpu_count()
    if count == 1:
        executor: Executor = ThreadPoolExecutor(1)
    else:
        executor = loky.ProcessPoolExecutor(count, timeout=_IDLE_SECONDS, env=_ONE_THREAD)
    with executor:
        yield Workers(executor, count, progress)


def batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    """Consecutive groups of ``size`` items."""
    return [items[start : start + size] for start in range(0, len(items), size)]
