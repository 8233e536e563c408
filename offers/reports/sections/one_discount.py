"""A lot whose bids offer one discount off an expected spend, so that each price is a model."""

from decimal import Decimal

from offers.base.formats import money, percent
from offers.base.language import gettext as _
from offers.evaluation.pricing import discount_on
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Item


def _spend(lot: LotResult) -> Item | None:
    if lot.tender.pricing != "items" or lot.tender.price_unit or len(lot.entries) != 1:
        return None
    item = lot.entries[0]
    if not isinstance(item, Item) or item.deduction or item.list_price is None:
        return None
    return item if (item.quantity, item.per) == (1, "contract") else None


def offered(lot: LotResult, result: BidResult) -> Decimal | None:
    """The bid's discount, if its evaluated price comes from that alone."""
    item, bid = _spend(lot), result.bid
    if not item or result.price is None or bid.evaluate_on == "stated" or bid.exchange_rate:
        return None
    return discount_on(item, bid)


def rule(lot: LotResult) -> str:
    """Blank unless it holds for every ranked bid."""
    item, tender = _spend(lot), lot.tender
    if not item or item.list_price is None or any(offered(lot, x) is None for x in lot.ranked):
        return ""
    return _(
        "The bids offer a discount. To compare them, each one's price is the expected spend at "
        "list prices, %(spend)s without VAT, less its discount. VAT is %(rate)s; a supplier who "
        "is not a VAT payer adds none."
    ) % {
        "spend": money(item.list_price, tender.currency),
        "rate": percent(tender.vat_rate if item.vat_rate is None else item.vat_rate),
    }
