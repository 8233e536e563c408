"""An `Evaluation` as the JSON that `evaluate --json` prints."""

from collections.abc import Iterable
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from offers.base import jsonfile
from offers.base.formats import plain
from offers.evaluation.findings import Line
from offers.evaluation.money import Price
from offers.evaluation.obstacles import obstacles
from offers.evaluation.pricing import Totals
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.scorecard import ScoreLine, score_lines
from offers.evaluation.sensitivity import Sensitivity
from offers.evaluation.tender import Bid, Tender

_WORDS = ("item", "test", "period", "basis")
_FIGURES = ("stated", "computed", "implied", "price", "reference", "percent", "factor", "stake")


def result_json(evaluation: Evaluation) -> dict[str, Any]:
    lots = {lot.lot.code: lot for lot in evaluation.lots}
    return {
        "winners": {code: [r.bid.id for r in lot.winners] for code, lot in lots.items()},
        "selected": {code: lot.selected and lot.selected.bid.id for code, lot in lots.items()},
        "tie_decisions": {
            code: jsonfile.unstructure(lot.tie_decision)
            for code, lot in lots.items()
            if lot.tie_decision
        },
        "bids": {id: _bid(evaluation.tender, result) for id, result in evaluation.bids.items()},
        "break_even": [entry for lot in evaluation.lots for entry in _break_evens(lot)],
        "sensitivity": {code: _sensitivity(lot.sensitivity) for code, lot in lots.items()},
        "obstacles": [asdict(obstacle) for obstacle in obstacles(evaluation)],
    }


def _bid(tender: Tender, result: BidResult) -> dict[str, Any]:
    whole = not result.pricing.blanks
    return {
        "status": result.status,
        "rank": result.rank,
        "price": _amount(result.price),
        "score": _amount(result.score),
        "criteria": {line.criterion.code: _score(line) for line in score_lines(tender, result)},
        "rows": {code: _amount(amount) for code, amount in result.pricing.rows.items()},
        "month": _totals(result.pricing.month, whole),
        "contract": _totals(result.pricing.contract, whole),
        "findings": [_finding(line) for group in result.groups for line in group.lines],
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


def _score(line: ScoreLine) -> dict[str, Any]:
    marks = {"marks": [jsonfile.unstructure(mark) for mark in line.marks]} if line.marks else {}
    return {"value": plain(line.value), "points": plain(line.points), **marks}


def _finding(line: Line) -> dict[str, Any]:
    finding = line.finding
    found: dict[str, Any] = {"kind": finding.kind}
    found |= {key: word for key in _WORDS if (word := getattr(finding, key))}
    found |= {key: plain(x) for key in _FIGURES if (x := getattr(finding, key)) is not None}
    if finding.others:
        found["others"] = _ids(finding.others)
    found |= {"message": finding.message, "state": line.state}
    if line.settlement and not line.is_open:
        found["note"] = line.settlement.note
    return found


def _break_evens(lot: LotResult) -> list[dict[str, str]]:
    return [
        {"lot": lot.lot.code, "section": margin.section, "factor": plain(turn.at), "to": turn.to.id}
        for margin in lot.sensitivity.break_evens
        if (turn := margin.nearest)
    ]


def _sensitivity(found: Sensitivity) -> dict[str, Any]:
    needed = found.needed
    return {
        "weights": [
            {"criterion": margin.criterion.code, "weight": plain(turn.at), "to": turn.to.id}
            for margin in found.weights
            for turn in margin.turns
        ],
        "without": {drop.bid.id: _ids(drop.leaders) for drop in found.drop_outs},
        "needed_price": needed and {"bid": needed.bid.id, "price": _amount(needed.price)},
        "winner_depends_on_total": {doubt.bid.id: doubt.matters for doubt in found.doubts},
    }


def _ids(bids: Iterable[Bid]) -> list[str]:
    return [bid.id for bid in bids]


def _amount(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)
