"""Holding Ctrl-C back from code that would swallow it, or turn it into another error."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Have a Ctrl-C that comes during a short block take effect at its end.

    An extension module that is interrupted as it loads reports a broken install. A C library that
    is interrupted as it calls back into Python carries on with data that never arrived.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or not callable(signal.getsignal(signal.SIGINT)):
        yield  # No exception would be raised here.
        return
    pending: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: pending.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pending:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def sheltering_children() -> Iterator[None]:
    """Have processes that the block starts ignore a terminal's Ctrl-C, even as they import.

    They inherit this thread's signal mask. It is then for their parent to end them.
    """
    if not hasattr(signal, "pthread_sigmask"):  # Windows.
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
