"""Opening a port."""

import socket

_SEND_BUFFER_BYTES = 2**16


def listen(host: str, port: int) -> socket.socket:
    """A listening socket. An error names the address."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family)
    except OSError as error:
        reason = str(error.strerror).partition(" (while")[0]
        raise OSError(error.errno, reason, f"{host}, port {port}") from None
    # Connections inherit these. The kernel's usual buffer would take minutes of speech, which is
    # work done for a client that may leave, and would make one that plays it seem to have stalled.
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
