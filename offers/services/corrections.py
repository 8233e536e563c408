"""Records what changes a bid after its entry: a supplier's correction, or our own new entry."""

from collections.abc import Iterable

from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import tender as core
from offers.evaluation.alterations import came_from_file, evaluated_price
from offers.evaluation.files import FileRef
from offers.evaluation.law import FIXED_PRICE_KINDS
from offers.models.bids import Bid
from offers.models.corrections import Correction, LaterFile, Reentry
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services.editing import editing
from offers.services.transfer.copying import strict_row
from offers.services.transfer.corrections import correction_rows
from offers.services.writer import Writer

MEND = "mend"
"""The answer that new figures mend our own entry. The others are the kinds of a correction."""


def save_correction(*, tender: Tender, user: User, bid: Bid, correction: core.Correction) -> None:
    with editing(tender, user) as writer:
        add_correction(writer, bid, correction)


def delete_correction(*, tender: Tender, user: User, correction: Correction) -> None:
    with editing(tender, user) as writer:
        # These name a correction by its number, which would pass to another.
        writer.delete_all(list(correction.bid.settlements.filter(kind="changed_total")))
        writer.delete(correction)


def note_later_files(*, tender: Tender, user: User, bid: Bid, files: Iterable[FileRef]) -> None:
    """These stored sheets change the bid's prices. Until one is imported, it is an obstacle."""
    with editing(tender, user) as writer:
        known = set(bid.later_files.values_list("sha256", flat=True))
        new = {file.sha256: file for file in files if file.sha256 not in known}
        writer.add_all([strict_row(LaterFile, file, bid=bid) for file in new.values()])


def add_correction(writer: Writer, bid: Bid, correction: core.Correction) -> None:
    if correction.kind == "new_offer" and writer.tender.kind in FIXED_PRICE_KINDS:
        raise InputError(_("This kind of procedure allows no new offer."))
    if bid.corrections.count() >= core.MAX_CORRECTIONS:
        message = _("A bid can have at most %(limit)s corrections.")
        raise InputError(message % {"limit": core.MAX_CORRECTIONS})
    for rows in correction_rows(bid, correction):
        writer.add_all(rows)


def add_reentry(
    writer: Writer, bid: Bid, reason: str, facts: core.Tender, before: core.Bid, after: core.Bid
) -> None:
    """Only for a bid that came from a file. A slip in typing is in the history alone."""
    if came_from_file(before):
        writer.add(
            Reentry(
                bid=bid,
                on=timezone.localdate(),
                by=str(writer.user or ""),
                reason=reason,
                old_price=evaluated_price(facts, before),
                new_price=evaluated_price(facts, after),
            )
        )
