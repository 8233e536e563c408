"""Says when a change of currency would put another label on figures that are already entered."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from offers.evaluation import tender as core
from offers.evaluation.alterations import has_figures


def tender_relabelling(tender: core.Tender, currency: str) -> str:
    """A warning if the tender's amounts would be read in this other currency, or a blank."""
    priced = any(has_figures(bid) for bid in tender.bids if not bid.currency)
    entered = priced or any(amount is not None for amount in _own_amounts(tender))
    return _warning(tender.currency, currency) if entered else ""


def bid_relabelling(tender: core.Tender, bid: core.Bid, currency: str | None) -> str:
    """The same for one bid. A blank currency is the tender's."""
    old, new = (each or tender.currency for each in (bid.currency, currency))
    return _warning(old, new) if has_figures(bid) else ""


def _warning(old: str, new: str) -> str:
    old, new = old.strip().upper(), new.strip().upper()
    message = _(
        "Amounts are already entered in %(old)s. Changing the currency converts no figure: "
        "100 %(old)s becomes 100 %(new)s."
    )
    return "" if old == new else message % {"old": old, "new": new}


def _own_amounts(tender: core.Tender) -> Iterator[Decimal | None]:
    yield tender.estimated_value
    yield from (lot.estimated_value for lot in tender.lots)
    yield from (price for item in tender.items for price in (item.max_price, item.list_price))
    yield from (requirement.reference_value for requirement in tender.requirements)
    for bid in tender.bids:
        yield from (reference.value for reference in bid.qualification.references)
    for own in map(tender.for_lot, tender.entries):
        for each in own.all_criteria:
            if own.ranking == "adjusted_price":
                yield each.weight
            if each.is_price:
                yield from (
                    each.best,
                    each.worst,
                    each.at_least,
                    each.at_most,
                    each.cap,
                    each.floor,
                )
                yield from (band.start for band in each.bands)
