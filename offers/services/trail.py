"""What a tender's row remembers of its last saves, for every process that serves it.

The trail names the revision that it belongs to. A write that leaves it alone therefore ends it,
and the next reader and the next save do all their work.
"""

from typing import Any, NamedTuple
from uuid import UUID

from offers.models.tenders import Tender

_MAX_STEPS = 100


class Trail(NamedTuple):
    share: float | None = None
    """The tender is within its limits, and its files take at most this share of theirs."""
    steps: tuple[tuple[str, str], ...] = ()
    """The last saves, if they changed only one bid's item prices: the revision before each, and
    the bid's code. The latest is last."""

    @classmethod
    def of(cls, tender: Tender) -> "Trail":
        stored = tender.trail
        if stored.get("revision") != tender.revision.hex:
            return cls()
        return cls(stored["share"], tuple((before, bid) for before, bid in stored["steps"]))

    def stored(self, revision: UUID) -> dict[str, Any]:
        return {"revision": revision.hex, "share": self.share, "steps": self.steps[-_MAX_STEPS:]}
