"""What an archive or an e-mail is opened into."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from typing import IO

from offers.documents.arrivals import Format


@dataclass(frozen=True)
class Member:
    """`open` raises InputError if it cannot be had. `format` is set where the container knows."""

    name: str
    size: int
    open: Callable[[], IO[bytes]]
    format: Format | None = None
    received_at: datetime | None = None
    sender: str = ""


@dataclass(frozen=True)
class Contents:
    members: Sequence[Member]
    received_at: datetime | None = None
    sender: str = ""


def held(name: str, data: bytes, format: Format | None = None) -> Member:
    return Member(name, len(data), lambda: BytesIO(data), format)
