"""How a tender refers to a document without holding its bytes."""

from dataclasses import dataclass
from typing import Annotated

from offers.base.identifiers import Sha256
from offers.base.jsonfile import Record
from offers.base.values import Title, whole


@dataclass(frozen=True, kw_only=True)
class FileRef(Record):
    name: Title
    sha256: Sha256
    size: Annotated[int, whole(0, 2**31 - 1)]
