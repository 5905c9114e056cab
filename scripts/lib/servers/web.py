"""Requests to a server's first port."""

import contextlib

from .server import START_SECONDS, Server, ServerError


def request(server: Server, method: str, target: str, body: bytes | None = None,
            headers: dict[str, str] | None = None, tolerated: int | None = None) -> int:
    """Returns the status. One from 300 up is an error, unless it is the tolerated one."""
    import http.client  # Slow to import, and many commands need no HTTP.

    timeout = None if body else START_SECONDS
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", server.ports[0], timeout)) as connection:
        connection.request(method, target, body, headers or {})
        reply = connection.getresponse()
        text = reply.read().decode(errors="replace")
    if reply.status >= 300 and reply.status != tolerated:
        raise ServerError(f"{server.name}: {method} {target}: HTTP {reply.status}: {text[:2000]}")
    return reply.status
