"""What every document starts with, and what stands in its margins."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from offers.base.language import gettext as _
from offers.base.values import PRAGUE
from offers.evaluation.tender import Tender
from offers.reports.blocks import Block, Frame, Heading, Paragraph, day, joined


@dataclass(frozen=True)
class Issue:
    """What makes a report final. A report without one is a draft."""

    number: int
    at: datetime
    reason: str = ""
    """Why the version before it was reopened."""
    earlier: tuple[tuple[str, str, Decimal | None], ...] = ()
    """The lot, the supplier and the price of each bid that the version before it selected."""


def frame_for(tender: Tender, title: str, issue: Issue | None) -> Frame:
    state = _("DRAFT – not finalised")
    if issue:
        state = _("Version %(number)s of %(day)s") % {"number": issue.number, "day": day(issue.at)}
    return Frame(
        title=f"{title} – {tender.title}",
        author=tender.authority.name,
        heading=f"{title} · {tender.reference or tender.title}",
        state=state,
        draft=not issue,
        made_at=issue.at if issue else datetime.now(PRAGUE),
    )


def title_block(tender: Tender, title: str, basis: str) -> Iterator[Block]:
    yield Heading(title, 1)
    if basis:
        yield Paragraph(basis, "basis")
    yield Paragraph(tender.title, "subject")
    if line := joined(tender.authority.name, tender.reference, by=" · "):
        yield Paragraph(line, "basis")
