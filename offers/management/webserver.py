"""One process's HTTP server, in which requests that may wait cannot hold up those that only read.

waitress does not document its dispatcher. This module is its only user, and the reason for that
library's upper bound in pyproject.toml.
"""

import os
import socket
import time
from typing import Any

from django.conf import settings
from django.urls import reverse

_STOP_SECONDS = 5


def create(application: Any, listener: socket.socket, *, processes: int) -> Any:
    from waitress import create_server

    proxy = {
        "trusted_proxy": settings.PROXY_ADDRESS,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
    # Each thread keeps a connection to the database, and PostgreSQL allows 100 by default.
    threads = max(2, min(8, 32 // processes))
    lanes = {"reading": threads, "writing": threads, "provider": 2 if settings.OIDC_PROVIDER else 0}
    return create_server(
        application,
        _dispatcher=_Lanes(lanes),
        sockets=[listener],
        connection_limit=300,
        asyncore_use_poll=os.name == "posix",
        max_request_body_size=settings.MAX_REQUEST_MEGABYTES * 2**20,
        ident="Tenderapp",
        **proxy if settings.PUBLIC_URL else {},
    )


class _Lanes:
    """Each kind of request has its own threads and its own queue."""

    def __init__(self, threads: dict[str, int]) -> None:
        from waitress.task import ThreadedTaskDispatcher

        self.lanes = {name: ThreadedTaskDispatcher() for name in threads}
        for name, count in threads.items():
            self.lanes[name].set_thread_count(count)

    def add_task(self, channel: Any) -> None:
        self.lanes[_lane_of(channel.requests[0])].add_task(channel)

    def shutdown(self) -> None:
        """Let the requests that have begun finish, for a few seconds."""
        end = time.monotonic() + _STOP_SECONDS
        for lane in self.lanes.values():
            lane.set_thread_count(0)
        for lane in self.lanes.values():
            lane.shutdown(timeout=max(0, end - time.monotonic()))


def _lane_of(request: Any) -> str:
    if request.error:
        return "reading"
    if settings.OIDC_PROVIDER and request.path.startswith(reverse("login_provider")):
        return "provider"
    return "reading" if request.command in ("GET", "HEAD") else "writing"
