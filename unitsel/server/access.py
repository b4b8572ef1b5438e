"""Who may use the HTTP server: no other site's page and, if there is a token, only its holders."""

import base64
import ipaddress
import secrets
import socket
from collections.abc import Iterable
from contextlib import suppress
from http import HTTPStatus

from starlette.datastructures import Headers
from starlette.types import Scope

from unitsel.server.limits import Refusal


class Access:
    """The checks that come before every request.

    Args:
        token: What clients must give, as a bearer token or as the password of basic authentication.
        names: The names by which the server may be called, besides this machine's own.
    """

    def __init__(self, token: str | None = None, names: Iterable[str] = ()) -> None:
        machine = socket.gethostname()
        own = ("localhost", machine, f"{machine.partition('.')[0]}.local")
        self._token = token
        self._names = {_host_name(name) for name in (*own, *names)}

    def check(self, scope: Scope) -> None:
        """Refuse a request that may not go on."""
        headers = Headers(scope=scope)
        self._check_host(headers)
        if _is_from_another_site(scope, headers):
            raise Refusal(HTTPStatus.FORBIDDEN, "pages from another origin may not use this server")
        if self._token and not secrets.compare_digest(_secret(headers), self._token.encode()):
            raise Refusal(HTTPStatus.UNAUTHORIZED, "this server needs its token")

    def _check_host(self, headers: Headers) -> None:
        """A site can point its own name at this machine (DNS rebinding), but not an address."""
        name = _host_name(headers.get("host", "localhost"))
        with suppress(ValueError):
            ipaddress.ip_address(name)
            return
        if name not in self._names:
            message = (
                f"this server is not called {name[:80]!r}; start it with --allow-host if it is"
            )
            raise Refusal(HTTPStatus.FORBIDDEN, message)


def _host_name(host: str) -> str:
    """A name or an address, without its port."""
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    return name.lower().removesuffix(".")


def _is_from_another_site(scope: Scope, headers: Headers) -> bool:
    """Whether a browser says that another origin's page asks for more than a link to ours."""
    if "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host"):
        return True
    is_link = scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
    return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_link


def _secret(headers: Headers) -> bytes:
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode("latin-1")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            return base64.b64decode(credentials).partition(b":")[2]
    return b""
