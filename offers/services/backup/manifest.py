"""The list of what a backup holds."""

import hashlib
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import IO, Annotated, Literal

from pydantic import BaseModel, StringConstraints

NAME = "manifest.json"
DOCUMENTS = "documents/"
MAX_MEGABYTES = 100

# No part starts with a dot or holds a colon or a backslash, so no name can leave its folder.
MEMBER = r"^(tables|documents)(/[A-Za-z0-9_][A-Za-z0-9_.-]*)+$"


class Manifest(BaseModel):
    format: Literal["tenderapp-backup/1"]
    version: str
    made_at: datetime
    migrations: list[tuple[str, str]]
    sha256: dict[Annotated[str, StringConstraints(pattern=MEMBER)], str]

    @property
    def documents(self) -> list[str]:
        return [name for name in self.sha256 if name.startswith(DOCUMENTS)]


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(2**20), b"")


def copy(chunks: Iterable[bytes], to: IO[bytes]) -> str:
    """Write the bytes, and return their checksum."""
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
        to.write(chunk)
    return digest.hexdigest()
