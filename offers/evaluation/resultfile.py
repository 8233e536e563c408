"""An `Evaluation` as the JSON that `evaluate --json` prints."""

from decimal import Decimal
from typing import Any

from offers.base.formats import plain
from offers.evaluation.findings import Finding
from offers.evaluation.money import Price
from offers.evaluation.pricing import Totals
from offers.evaluation.result import BidResult, Evaluation


def result_json(evaluation: Evaluation) -> dict[str, Any]:
    return {
        "winners": {
            lot.lot.code: [result.bid.id for result in lot.winners] for lot in evaluation.lots
        },
        "bids": {id: _bid(result) for id, result in evaluation.bids.items()},
    }


def _bid(result: BidResult) -> dict[str, Any]:
    whole = not result.pricing.blanks
    return {
        "status": result.status,
        "rank": result.rank,
        "price": _amount(result.price),
        "score": _amount(result.score),
        "rows": {code: _amount(amount) for code, amount in result.pricing.rows.items()},
        "month": _totals(result.pricing.month, whole),
        "contract": _totals(result.pricing.contract, whole),
        "findings": [_finding(finding) for finding in result.findings],
    }


def _totals(totals: Totals, whole: bool) -> dict[str, Any]:
    """A bid with a blank price has no totals: a sum of the rest would pass for its price."""
    if not whole:
        return {"net": None, "vat": None, "gross": None, "sections": {}}
    return {
        **_price(totals),
        "sections": {name: _price(price) for name, price in totals.sections.items()},
    }


def _price(price: Price) -> dict[str, str]:
    return {"net": plain(price.net), "vat": plain(price.vat), "gross": plain(price.gross)}


def _finding(finding: Finding) -> dict[str, Any]:
    item = {"item": finding.item} if finding.item is not None else {}
    return {"kind": finding.kind, **item, "message": finding.message}


def _amount(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)
