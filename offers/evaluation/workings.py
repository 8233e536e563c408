"""Each figure of a bid written out as the sum that gives it, for a reader with a calculator."""

from decimal import Decimal

from offers.base.formats import number, percent
from offers.base.language import gettext as _
from offers.evaluation.billing import Billing
from offers.evaluation.pricing import Totals, billing_of, discount_on
from offers.evaluation.result import BidResult
from offers.evaluation.tender import CallRate, Entry, Item, Tender

TERMS_SHOWN = 6


def row_sum(tender: Tender, result: BidResult, entry: Entry) -> str | None:
    """The left side of a row's equation, such as 1 980 × (0,713 + 110 × 0,012)."""
    bid = result.bid
    if result.pricing.rows[entry.code] is None:
        return None
    if isinstance(entry, Item) and (discount := discount_on(entry, bid)) is not None:
        factors = [number(entry.quantity), _amount(entry.list_price), f"(1 − {percent(discount)})"]
    elif isinstance(entry, Item):
        factors = [number(entry.quantity), _amount(bid.prices[entry.code])]
    else:
        rate = bid.call_rates[entry.direction]
        factors = [number(entry.calls), _call(entry.seconds, rate, billing_of(tender, bid))]
    if bid.exchange_rate:
        factors.append(number(bid.exchange_rate))
    return " × ".join(factors)


def net_sum(tender: Tender, result: BidResult, period: str) -> str:
    pricing = result.pricing
    if period == "contract" and pricing.month.sections:
        monthly = f"{tender.months} × {_amount(pricing.month.net)}"
        return f"{monthly} + {_amount(pricing.once)}" if pricing.once else monthly
    totals = pricing.month if period == "month" else pricing.contract
    return _terms([price.net for price in totals.sections.values()])


def vat_sum(tender: Tender, result: BidResult, totals: Totals) -> str:
    if not result.bid.supplier.vat_payer:
        return _("The supplier is not a VAT payer.")
    if tender.vat_rounding == "line" or len(totals.vat_bases) > TERMS_SHOWN:
        return (
            _("The sum of each row's rounded VAT")
            if tender.vat_rounding == "line"
            else _("The sum of each section's rounded VAT")
        )
    return " + ".join(f"{percent(rate)} × {_amount(net)}" for rate, net in totals.vat_bases)


def gross_sum(tender: Tender, totals: Totals) -> str:
    if sections_add_up(tender, totals):
        return _terms([price.gross for price in totals.sections.values()])
    return _terms([totals.net, totals.vat])


def sections_add_up(tender: Tender, totals: Totals) -> bool:
    """Whether the gross is best shown as the sum of a few sections with their own VAT."""
    return tender.vat_rounding != "total" and 1 < len(totals.sections) <= TERMS_SHOWN


def _call(seconds: int, rate: CallRate | None, billing: Billing) -> str:
    if not seconds or rate is None:
        return "0"
    minute = _amount(rate.per_minute)
    if rate.per_second is None:
        billed = billing.billed(seconds)
        return minute if billed == 60 else f"{minute} × {number(billed)} / 60"
    first = minute if billing.first == 60 else f"{minute} × {billing.first} / 60"
    further = billing.further(seconds)
    return f"({first} + {number(further)} × {_amount(rate.per_second)})" if further else first


def _terms(amounts: list[Decimal]) -> str:
    if not 1 < len(amounts) <= TERMS_SHOWN:
        return _("The sum of the rows")
    return " + ".join(map(_amount, amounts))


def _amount(value: Decimal | None) -> str:
    if value is None:
        return ""
    return f"({number(value, 2)})" if value < 0 else number(value, 2)
