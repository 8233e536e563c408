"""How a tender refers to a document without holding its bytes."""

from dataclasses import dataclass
from typing import Annotated

from offers.base.identifiers import Sha256
from offers.base.jsonfile import Record
from offers.base.values import Name, Title, whole


@dataclass(frozen=True, kw_only=True)
class FileRef(Record):
    name: Title
    sha256: Sha256
    size: Annotated[int, whole(0, 2**31 - 1)]


PageNumber = Annotated[int, whole(1, 1_000_000)]


@dataclass(frozen=True, kw_only=True)
class Citation(Record):
    """The place in one of a bid's files from which a confirmed value was read."""

    label: Title
    sha256: Sha256
    page: PageNumber | None = None
    cell: Name = ""
    text: Name = ""
    """The line as it was read. It is blank where the officer corrected the value."""


@dataclass(frozen=True, kw_only=True)
class WaitingBid(Record):
    """Files that have arrived, and that nobody has yet confirmed as a bid or discarded."""

    name: Title
    files: tuple[FileRef, ...] = ()
