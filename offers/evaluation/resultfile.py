"""An `Evaluation` as the JSON that `evaluate --json` prints."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.formats import plain
from offers.base.language import gettext as _
from offers.evaluation import versions
from offers.evaluation.allocation import Allocation, Offer
from offers.evaluation.cautions import vat_basis
from offers.evaluation.findings import Line
from offers.evaluation.money import Price
from offers.evaluation.obstacles import Obstacle, obstacles, passed_obstacles
from offers.evaluation.qualification.rules import assess
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.scorecard import ScoreLine, score_lines
from offers.evaluation.sensitivity import Sensitivity
from offers.evaluation.tender import Bid, Period

_WORDS = ("item", "test", "period", "basis", "unit", "stated_unit")
_FIGURES = ("stated", "computed", "implied", "price", "reference", "percent", "factor", "stake")


def result_json(evaluation: Evaluation) -> dict[str, Any]:
    lots = {lot.lot.code: lot for lot in evaluation.lots}
    return {
        "rules": evaluation.rules,
        "winners": {code: [r.bid.id for r in lot.winners] for code, lot in lots.items()},
        "selected": {code: lot.selected and lot.selected.bid.id for code, lot in lots.items()},
        "awarded": {code: [r.bid.id for r in lot.awarded] for code, lot in lots.items()},
        "tie_decisions": {
            code: jsonfile.unstructure(lot.tie_decision)
            for code, lot in lots.items()
            if lot.tie_decision
        },
        "allocation": evaluation.allocation and _allocation(evaluation.allocation),
        "bids": {r.bid.id: _bid(lot, r) for lot in evaluation.lots for r in lot.bids},
        "break_even": [entry for lot in evaluation.lots for entry in _break_evens(lot)],
        "sensitivity": {code: _sensitivity(lot.sensitivity) for code, lot in lots.items()},
        "obstacles": [_obstacle(each) for each in obstacles(evaluation)],
        "passed": [_obstacle(each) for each in passed_obstacles(evaluation)],
        "warnings": [
            {"kind": each.kind, "message": each.message} for each in vat_basis(evaluation.tender)
        ],
    }


def rules_of(stored: Any) -> int:
    """The version of the rules that a stored result was made under."""
    rules = stored.get("rules", versions.FIRST) if isinstance(stored, dict) else versions.FIRST
    if type(rules) is not int or not versions.FIRST <= rules <= versions.CURRENT:
        raise InputError(
            _("The result was made under rules “%(rules)s”, which this version does not know.")
            % {"rules": quoted(rules)}
        )
    return rules


def _obstacle(obstacle: Obstacle) -> dict[str, Any]:
    found = {key: getattr(obstacle, key) for key in ("kind", "lot", "bid", "message")}
    reasons = [
        {"by": each.by, "on": each.on and each.on.isoformat(), "reason": each.reason}
        for each in obstacle.passed
    ]
    return found | ({"reasons": reasons} if reasons else {})


def _allocation(allocation: Allocation) -> dict[str, Any]:
    def offer(found: Offer | None) -> dict[str, Any] | None:
        return {"bids": list(found.bids), "total": plain(found.total)} if found else None

    return {
        "state": allocation.state,
        "lots": list(allocation.lots),
        "total": _amount(allocation.total),
        "prices": {id: plain(price) for id, price in allocation.prices.items()},
        "own_winners": offer(allocation.own_winners),
        "single_supplier": offer(allocation.single_supplier),
        "decision": allocation.decision and jsonfile.unstructure(allocation.decision),
    }


def _bid(lot: LotResult, result: BidResult) -> dict[str, Any]:
    tender = lot.tender
    lines = (each for line in score_lines(tender, result) for each in (line, *line.lines))
    found = {
        "status": result.status,
        "rank": result.rank,
        "price": _amount(result.price),
        "score": _amount(result.score),
        "ranked_on": _amount(result.ranked_on),
        "criteria": {line.criterion.code: _score(line) for line in lines},
        "rows": {code: _amount(amount) for code, amount in result.pricing.rows.items()},
        "month": _totals(result, "month"),
        "contract": _totals(result, "contract"),
        "findings": [_finding(line) for group in result.groups for line in group.lines],
        "qualification": {
            cell.requirement.code: cell.state
            for cell in assess(tender, result.bid, lot.rules).cells
        },
    }
    if result.corrections:
        found["submitted_price"] = _amount(result.submitted_price)
        found["corrections"] = [{"stands": step.stands} for step in result.corrections]
    return found


def _totals(result: BidResult, period: Period) -> dict[str, Any]:
    """A bid with a blank price has no totals: a sum of the rest would pass for its price."""
    if period in result.totals:
        return {**_price(result.totals[period]), "sections": {}}
    if not result.itemised:
        return {"net": None, "vat": None, "gross": None, "sections": {}}
    totals = result.pricing.of(period)
    return {
        **_price(totals),
        "sections": {name: _price(price) for name, price in totals.sections.items()},
    }


def _price(price: Price) -> dict[str, str]:
    return {"net": plain(price.net), "vat": plain(price.vat), "gross": plain(price.gross)}


def _score(line: ScoreLine) -> dict[str, Any]:
    marks = {"marks": [jsonfile.unstructure(mark) for mark in line.marks]} if line.marks else {}
    counted = {} if line.counted is None else {"counted": plain(line.counted)}
    return {"value": plain(line.value), **counted, "points": plain(line.points), **marks}


def _finding(line: Line) -> dict[str, Any]:
    finding = line.finding
    found: dict[str, Any] = {"kind": finding.kind}
    found |= {key: word for key in _WORDS if (word := getattr(finding, key))}
    found |= {key: plain(x) for key in _FIGURES if (x := getattr(finding, key)) is not None}
    if finding.others:
        found["others"] = _ids(finding.others)
    if finding.kind == "unbalanced_price":
        found["minor"] = finding.minor
    found |= {"message": finding.message, "state": line.state}
    if line.settlement and line.is_decided:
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
