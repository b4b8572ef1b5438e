"""The outside of an ``.htsvoice``: ``KEY:value`` lines, some of which locate blocks of data."""

import re
from collections.abc import Mapping, Sequence

_DATA = b"[DATA]\n"
_MOST_HEADER_BYTES = 2**16


class UnusableError(Exception):
    """Why a file cannot be spoken with. The reader adds the file's name."""


def damaged(detail: str) -> UnusableError:
    """The error for content that HTS would not have written."""
    return UnusableError(f"damaged HTS voice ({detail}); copy it again")


class Container:
    """A file's header, and its blocks by the key that locates them."""

    def __init__(self, content: bytes) -> None:
        end = content.find(_DATA, 0, _MOST_HEADER_BYTES)
        if not content.startswith(b"[GLOBAL]"):
            raise UnusableError("not an HTS voice")
        if end < 0:
            raise damaged("its header has no end")
        lines = (line.partition(":") for line in content[:end].decode("latin-1").split("\n"))
        self._header = {key.strip(): value.strip() for key, _, value in lines}
        self._data = content[end + len(_DATA) :]

    def text(self, key: str) -> str:
        """A value of the header; empty if it is missing."""
        return self._header.get(key, "")

    def number(self, key: str) -> int:
        """A whole number of the header, which some voices write as ``48000.0``."""
        if not (found := re.fullmatch(r"(\d{1,9})(?:\.0*)?", self.text(key))):
            raise damaged(f"{key!r} is not a number")
        return int(found[1])

    def blocks(self, key: str, count: int = 1) -> list[bytes]:
        """The data at ``count`` positions of the form ``first-last``."""
        spans = [re.fullmatch(r"(\d{1,12})-(\d{1,12})", s) for s in self.text(key).split(",")]
        bounds = [(int(span[1]), int(span[2]) + 1) for span in spans if span]
        if not len(bounds) == len(spans) == count:
            raise damaged(f"{key!r} is not a position")
        if any(stop > len(self._data) for _, stop in bounds):
            raise damaged("it is truncated")
        return [self._data[start:stop] for start, stop in bounds]


def packed(
    sections: Mapping[str, Mapping[str, object]], blocks: Mapping[str, Sequence[bytes]]
) -> bytes:
    """A file with the header's ``sections``, then the positions of ``blocks``, then those."""
    data, positions = bytearray(), {}
    for key, parts in blocks.items():
        spans = []
        for part in parts:
            spans.append(f"{len(data)}-{len(data) + len(part) - 1}")
            data += part
        positions[key] = ",".join(spans)
    header = "".join(
        f"[{section}]\n" + "".join(f"{key}:{value}\n" for key, value in values.items())
        for section, values in {**sections, "POSITION": positions}.items()
    )
    return header.encode() + _DATA + data
