"""SQLite's 100-byte header, which tells whose file this is and how long it should be.

See "The Database Header" in https://www.sqlite.org/fileformat2.html.
"""

import sqlite3
from pathlib import Path

from unitsel.errors import VoiceFileError
from unitsel.sqlite_files import HEADER_BYTES, header_fields, read_header

FORMAT_VERSION = 2

_MAGIC, _APPLICATION_ID = b"SQLite format 3\0", b"usel"
_PAGE_SIZE, _JOURNAL_MODE = slice(16, 18), slice(18, 20)
_CHANGES, _PAGES, _CHANGES_COPY = slice(24, 28), slice(28, 32), slice(92, 96)
_FIRST_FREE_PAGE, _FREE_PAGES = slice(32, 36), slice(36, 40)
_VERSION, _OWNER = slice(60, 64), slice(68, 72)
_CONSTANTS = {
    20: bytes([0, 64, 32, 32]),  # Reserved bytes, and the shares of a page that a row may take.
    44: bytes([0, 0, 0, 4, *[0] * 11, 1]),  # Schema format, cache size, auto-vacuum and UTF-8.
    64: bytes(4),  # Incremental vacuum.
    72: bytes(20),  # Reserved.
}


def damaged(path: Path, detail: str) -> VoiceFileError:
    """The error for content that no build would have written."""
    detail = " ".join(detail.split())  # SQLite may quote several lines of a damaged schema.
    return VoiceFileError(f"{path}: damaged voice file ({detail}); copy or build it again")


def format_version(path: Path) -> int:
    """The format of a voice file. Anything that this release cannot read is refused."""
    if not path.is_file():
        raise VoiceFileError(f"{path}: no such voice file; make one with `voicebuild build`")
    if version := _sound_version(path):
        return version
    header = read_header(path)
    signature = zip(header[:16] + header[_OWNER], _MAGIC + _APPLICATION_ID, strict=False)
    if len(header) == HEADER_BYTES and sum(found != right for found, right in signature) == 1:
        raise damaged(path, "its signature is wrong")
    if not header.startswith(_MAGIC):
        raise VoiceFileError(f"{path}: not a voice file; make one with `voicebuild build`")
    if len(header) < HEADER_BYTES:
        raise damaged(path, "it is truncated")
    if header[_OWNER] != _APPLICATION_ID:
        raise VoiceFileError(f"{path}: a SQLite database, but not a unitsel voice")
    version = int.from_bytes(header[_VERSION])
    if version > FORMAT_VERSION:
        raise VoiceFileError(
            f"{path}: voice format {version} is newer than this release reads ({FORMAT_VERSION}); "
            "upgrade unitsel or, if this is a damaged voice, copy it again"
        )
    if not version:
        raise damaged(path, "it has no format version")
    return version


def require_whole(path: Path) -> None:
    """Refuse a file that is shorter than its header says."""
    if _sound_version(path):
        return
    header = read_header(path)
    size = int.from_bytes(header[_PAGE_SIZE]) * int.from_bytes(header[_PAGES])
    if path.stat().st_size < max(size, 512):
        raise damaged(path, "it is truncated")


def verify_header(path: Path) -> None:
    """Check the fields that SQLite passes over, or corrects without a word."""
    header = read_header(path)
    has_free_pages = any(header[_FREE_PAGES])
    if not (
        all(header.startswith(constant, at) for at, constant in _CONSTANTS.items())
        and header[_JOURNAL_MODE] in (b"\1\1", b"\2\2")
        and header[_CHANGES] == header[_CHANGES_COPY]
        and any(header[_FIRST_FREE_PAGE]) == has_free_pages
    ):
        raise damaged(path, "its header is wrong")


def _sound_version(path: Path) -> int | None:
    """The format of a whole voice that this release reads, or None if it needs a closer look.

    SQLite itself refuses a file that lacks any of its pages altogether.
    """
    try:
        fields = header_fields(path, "application_id", "user_version", "page_size")
    except sqlite3.Error:
        return None
    owner, version, page_size = fields
    is_known = owner == int.from_bytes(_APPLICATION_ID) and 1 <= version <= FORMAT_VERSION
    return version if is_known and path.stat().st_size % page_size == 0 else None
