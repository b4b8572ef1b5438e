"""Progress bars on standard error. They appear only on a terminal, and vanish when done."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

_WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar}| {n}/{total} {unit} [{elapsed}, {remaining} left]"
_WITHOUT_TOTAL = "{desc}: {n} {unit} [{elapsed}]"

_Item = TypeVar("_Item")


class Progress:
    """A bar that lasts for a ``with`` block.

    Args:
        label: What is being done, such as "Speaking".
        unit: What is counted, in the plural, such as "sentences".
        total: How many there are, if that is known.
        shown: Whether the caller wants a bar at all.
        delay: The seconds that must pass before it appears. Until then tqdm is not imported.
    """

    def __init__(
        self, label: str, unit: str, total: int | None, *, shown: bool = True, delay: float = 0
    ) -> None:
        self._label, self._unit, self._total = label, unit, total
        self._shown = shown and sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + delay
        self._done = 0
        self._bar: Any = None

    def __enter__(self) -> "Progress":
        self.advance(0)
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def over(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """Show the bar while the items are gone through, and count each of them."""
        with self:
            for item in items:
                yield item
                self.advance()

    def advance(self, count: int = 1) -> None:
        """Count some more units as done. A count of 0 only redraws the bar."""
        self._done += count
        if self._bar is not None:
            self._bar.update(count)
        elif self._shown and time.monotonic() >= self._due:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._label,
                unit=self._unit,
                total=self._total,
                initial=self._done,
                bar_format=_WITH_TOTAL if self._total else _WITHOUT_TOTAL,
                leave=False,
                miniters=0,  # So that advancing by nothing still moves the clock,
                smoothing=0,  # and does not upset the estimate of the time left.
            )
