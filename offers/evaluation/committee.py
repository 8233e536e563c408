"""The people who evaluate a tender."""

from dataclasses import dataclass

from offers.base.jsonfile import Record
from offers.base.values import Title


@dataclass(frozen=True, kw_only=True)
class CommitteeMember(Record):
    name: Title
