"""What changed from one version of a report to the next."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from offers.base import jsonfile
from offers.evaluation.tenderfile import read_tender
from offers.evaluation.wording import ranked_on_name
from offers.models.history import HistoryEntry
from offers.models.reports import ReportVersion
from offers.reports import proof
from offers.services.reports import FINALISED, awarded_prices, content_of


@dataclass(frozen=True)
class Standing:
    """A bid as one version stored it. Nothing here is computed again."""

    name: str
    lot: str
    currency: str
    status: str
    rank: int | None
    price: Decimal | None
    score: Decimal | None
    selected: bool
    ranked_on: Decimal | None = None
    ranked_on_name: str = ""
    discounted: Decimal | None = None
    """The awarded price, where a discount for several lots lowers it."""


def changed_standings(
    old: ReportVersion, new: ReportVersion
) -> list[tuple[Standing | None, Standing | None]]:
    before, after = _standings(old), _standings(new)
    pairs = ((before.get(id), after.get(id)) for id in after | before)
    return [pair for pair in pairs if pair[0] != pair[1]]


def _standings(version: ReportVersion) -> dict[str, Standing]:
    tender = read_tender(content_of(version, proof.TENDER_FILE))
    stored = jsonfile.parse(content_of(version, proof.RESULT_FILE))
    found, awarded = {}, awarded_prices(tender, stored)
    for bid in tender.bids:
        result = stored["bids"][bid.id]
        price, score, ranked_on = (
            result.get(key) and Decimal(result[key]) for key in ("price", "score", "ranked_on")
        )
        found[bid.id] = Standing(
            bid.supplier.name,
            bid.lot,
            tender.currency,
            result["status"],
            result["rank"],
            price,
            score,
            bid.id in awarded,
            ranked_on,
            ranked_on_name(tender.for_lot(bid.lot)),
            None if awarded.get(bid.id) == price else awarded.get(bid.id),
        )
    return found


def history_between(old: ReportVersion, new: ReportVersion) -> QuerySet[HistoryEntry]:
    """Oldest first."""
    entries = new.tender.history.filter(at__gt=old.issued_at, at__lte=new.issued_at)
    return entries.exclude(action=HistoryEntry.Action.EVENT, subject=FINALISED).order_by("pk")
