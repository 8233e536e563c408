"""What changed in the bids after they were entered: suppliers' corrections, and new entries."""

from collections.abc import Iterator
from decimal import Decimal

from offers.base.formats import currency_sign, money, number, percent
from offers.base.language import gettext as _
from offers.evaluation.changes import changed_deviations, corrected_figures
from offers.evaluation.corrections import Corrected
from offers.evaluation.result import LotResult
from offers.evaluation.tender import Reentry, Tender
from offers.evaluation.wording import correction_outcome, correction_title, discount_name
from offers.reports import proof
from offers.reports.blocks import (
    BLANK,
    Block,
    Bullets,
    Column,
    Paragraph,
    Table,
    day,
    facts,
    joined,
    row,
)

SHOWN = 20
"""Of one correction's changes. The attached tender file holds them all."""


def corrections(tender: Tender, lot: LotResult, *, details: bool) -> Iterator[Block]:
    """Without `details` there is no unit price, no free text, no name of a person, and no price of
    a late or withdrawn bid."""
    for result in (each for each in lot.bids if details or not tender.disregards(each.bid)):
        name = result.bid.supplier.name
        for reentry in result.bid.reentries if details else ():
            yield Paragraph(f"{_('Prices entered anew by the authority')}: {name}", "strong")
            yield from _reentry(tender, reentry)
        for step in result.corrections:
            yield Paragraph(f"{correction_title(step)}: {name}", "strong")
            yield Paragraph(correction_outcome(step, tender))
            if details:
                yield from _correction(tender, step)


def _correction(tender: Tender, step: Corrected) -> Iterator[Block]:
    correction = step.correction
    files = "\n".join(f"{file.name}, SHA-256 {file.sha256}" for file in correction.files)
    said = facts(
        [
            (_("Received"), day(correction.on)),
            (_("Reason for the change"), correction.reason),
            (_("File"), files),
        ]
    )
    if said.pairs:
        yield said
    changes = corrected_figures(tender, step)
    deviations = changed_deviations(tender, step.before, step.after)
    if changes:
        sign = {"currency": currency_sign(step.before.currency or tender.currency)}
        columns = [
            Column(_("Changed figure"), 56),
            Column(_("Before, in %(currency)s") % sign, 22, numeric=True),
            Column(_("New, in %(currency)s") % sign, 22, numeric=True),
        ]
        discounts = set(map(discount_name, step.before.discounts | step.after.discounts))
        rows = [
            row(label, *(_figure(each, label in discounts) for each in (old, new)))
            for label, old, new in changes[:SHOWN]
        ]
        yield Table(columns, rows)
    if deviations:
        yield Bullets(deviations[:SHOWN])
    if more := len(changes[SHOWN:]) + len(deviations[SHOWN:]):
        note = _("Further changes, in the attached file %(file)s: %(count)s.")
        yield Paragraph(note % {"file": proof.TENDER_FILE, "count": number(more)}, "note")


def _reentry(tender: Tender, reentry: Reentry) -> Iterator[Block]:
    old, new = (
        BLANK if price is None else money(price, tender.currency)
        for price in (reentry.old_price, reentry.new_price)
    )
    yield facts(
        [
            (_("Recorded by"), joined(reentry.by, day(reentry.on))),
            (_("Reason for the change"), reentry.reason),
            (_("Evaluated price before"), old),
            (_("Evaluated price after"), new),
        ]
    )


def _figure(value: Decimal | None, per_cent: bool) -> str:
    if value is None:
        return BLANK
    return percent(value) if per_cent else number(value, 2)
