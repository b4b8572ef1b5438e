"""Downloading one large file, which survives dropped connections and resumes in a later run."""

import warnings
from http import HTTPStatus
from pathlib import Path

import requests
import tenacity
import urllib3
from tqdm import tqdm

from unitsel import __version__
from unitsel.errors import InputError, UnitselWarning
from unitsel.files import reported_as

_TIMEOUT_SECONDS = 60
_MOST_BYTES = 4 * 2**30
_ATTEMPTS = 6  # In a row, with nothing gained.
_WAIT = tenacity.wait_exponential(max=30)
_FAILURES = (requests.RequestException, urllib3.exceptions.HTTPError)
_PASSING = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


def download(url: str, path: Path) -> None:
    """Complete a file from an address. What has arrived stays there if this fails."""
    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception(_may_pass),
        stop=tenacity.stop_after_attempt(_ATTEMPTS),
        wait=_WAIT,
        before_sleep=lambda _: warnings.warn(f"{url}: trying again", UnitselWarning, stacklevel=1),
        reraise=True,
    )
    try:
        while not retrying(_advance, url, path):
            pass  # A connection that brought something starts the count of attempts anew.
    except _FAILURES as error:
        remedy = "run it again to resume" if _size(path) else "check the connection and try again"
        raise InputError(f"{url}: the download failed ({_cause(error)}); {remedy}") from None


def _advance(url: str, path: Path) -> bool:
    """Make one request, and return whether the file is complete. Gaining nothing is an error."""
    before = _size(path)
    try:
        _request_rest(url, path)
    except _FAILURES:
        if _size(path) <= before:
            raise
        return False
    return True


def _request_rest(url: str, path: Path) -> None:
    headers = {"User-Agent": f"unitsel/{__version__}", "Accept-Encoding": "identity"}
    if size := _size(path):
        headers["Range"] = f"bytes={size}-"
    with requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS) as response:
        if size and response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            return  # There is no more.
        response.raise_for_status()
        # A server that cannot resume sends it all again, and what we have is passed over.
        reached = size if response.status_code == HTTPStatus.PARTIAL_CONTENT else 0
        length = response.headers.get("Content-Length", "")
        total = reached + int(length) if length.isdecimal() else 0
        bar = tqdm(
            None, "download", total, initial=reached, unit="B", unit_scale=True, disable=None
        )
        with bar, reported_as(path), path.open("ab") as file:
            _check_size(url, total)
            while block := response.raw.read1(2**18):  # Keeps all that came before a break.
                file.write(block[max(size - reached, 0) :])
                reached += len(block)
                bar.update(len(block))
                _check_size(url, reached)


def _check_size(url: str, size: int) -> None:
    if size > _MOST_BYTES:
        raise InputError(f"{url}: larger than any corpus that is expected there")


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _may_pass(error: BaseException) -> bool:
    """A missing file or a bad certificate will be no better in a minute."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code >= 500 or error.response.status_code in _PASSING
    is_lasting = isinstance(error, requests.exceptions.SSLError)
    return isinstance(error, _FAILURES) and not is_lasting


def _cause(error: BaseException) -> str:
    """The root of a chain of errors, whose outer messages are full of the library's own objects."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.reason
    if isinstance(error, urllib3.exceptions.ProtocolError):
        return "the connection closed early"
    while inner := error.__cause__ or error.__context__:
        error = inner
    return getattr(error, "strerror", None) or str(error)
