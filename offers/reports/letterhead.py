"""The authority's own paper and signatory. Like the language, it is set around a document."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Letterhead:
    template: bytes = b""
    """A Word file, as it was uploaded."""
    keeps_body: bool = False
    """The file's own text stands at the top of each letter."""
    logo: bytes = b""
    """A PNG for the first page of a PDF."""
    signatory: str = ""
    post: str = ""
    place: str = ""
    """As it stands before a date: "V Brně"."""


_current: ContextVar[Letterhead | None] = ContextVar("letterhead", default=None)


def current_letterhead() -> Letterhead:
    return _current.get() or Letterhead()


@contextmanager
def using(letterhead: Letterhead) -> Iterator[None]:
    token = _current.set(letterhead)
    try:
        yield
    finally:
        _current.reset(token)
