"""What a tender requires of suppliers, and what each bid holds to prove it."""

from dataclasses import dataclass

from offers.base.jsonfile import Record
from offers.base.values import Code, Title


@dataclass(frozen=True, kw_only=True)
class Requirement(Record):
    code: Code
    name: Title


@dataclass(frozen=True, kw_only=True)
class Dossier(Record):
    """A bid's qualification documents and what was decided about them."""
