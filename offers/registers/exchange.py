"""One request and its reply, within a time and a size."""

import asyncio
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

SECONDS = 6.0
MAX_BYTES = 2**19

Failure = Literal[
    "no_address", "unreachable", "too_slow", "too_large", "error", "odd", "other_subject", "unknown"
]


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes
    received_at: datetime


class NotChecked(Exception):
    """The register gave no answer that can be relied on. `reply` is what it sent instead."""

    def __init__(self, cause: Failure, reply: Reply | None = None) -> None:
        super().__init__(cause)
        self.cause, self.reply = cause, reply


def ask(address: str, *, path: str = "", method: str = "GET", **request: Any) -> Reply:
    """A whole reply of any status. A redirect is returned, not followed."""
    if not address:
        raise NotChecked("no_address")
    import httpx

    url = f"{address.rstrip('/')}/{path}" if path else address
    # httpx times each read alone, so only cancelling stops a reply that drips. The thread lets the
    # caller go even while the system's resolver, which cannot be cancelled, hangs.
    pool = ThreadPoolExecutor(1)
    try:
        return pool.submit(asyncio.run, _exchange(method, url, request)).result(SECONDS)
    except TimeoutError:
        raise NotChecked("too_slow") from None
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, ExceptionGroup):
        raise NotChecked("unreachable") from None
    finally:
        pool.shutdown(wait=False)


async def _exchange(method: str, url: str, request: dict[str, Any]) -> Reply:
    import httpx

    headers = {"Accept-Encoding": "identity", "User-Agent": "Tenderapp"}
    async with (
        asyncio.timeout(SECONDS),
        httpx.AsyncClient(headers=headers, timeout=None, follow_redirects=False) as client,
        client.stream(method, url, **request) as response,
    ):
        body = bytearray()
        async for chunk in response.aiter_raw():
            body += chunk
            if len(body) > MAX_BYTES:
                raise NotChecked("too_large")
    encoding = response.headers.get("Content-Encoding", "identity").lower()
    return Reply(response.status_code, _unpacked(bytes(body), encoding), datetime.now(UTC))


def _unpacked(body: bytes, encoding: str) -> bytes:
    """httpx would unpack without a limit."""
    if encoding == "identity":
        return body
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32)
    try:
        body = unpacker.decompress(body, MAX_BYTES + 1)
    except zlib.error:
        raise NotChecked("odd") from None
    if len(body) > MAX_BYTES:
        raise NotChecked("too_large")
    if not unpacker.eof or unpacker.unused_data:
        raise NotChecked("odd")
    return body
