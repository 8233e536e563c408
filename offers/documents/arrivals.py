"""The files that were dropped in, and those that were found inside them."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Format = Literal[
    "archive", "email", "pdf", "word", "old_word", "workbook", "picture", "text", "other"
]


@dataclass(frozen=True)
class Arrival:
    """A file whose bytes are stored under `sha256`.

    `path` is a label and never a path on disk. It is unique in one drop, and joins with "/" the
    folders and containers that hold the file and its own name. `container` is the `path` of the
    archive or e-mail that holds it. `received_at` and `sender` are those of an e-mail, and pass to
    all that it holds, except a forwarded e-mail, which has its own.
    `unread` says why the file could not be opened.
    """

    path: str
    sha256: str
    size: int
    format: Format
    container: str = ""
    received_at: datetime | None = None
    sender: str = ""
    unread: str = ""

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]
