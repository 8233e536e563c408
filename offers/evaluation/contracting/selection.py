"""What is still wanted of a selected supplier, and who follows if it drops out (§ 122, § 125)."""

from dataclasses import dataclass, replace

from offers.evaluation.evaluate import evaluate
from offers.evaluation.obstacles.procedure import fingerprint
from offers.evaluation.qualification import Requirement
from offers.evaluation.qualification.evidence import judge_document
from offers.evaluation.qualification.rules import Cell, assess
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.tender import Bid, Tender


def selection_fingerprint(lot: LotResult) -> str:
    """Changes with anything that the notice of selection announces about the lot."""
    awarded = (
        f"{x.bid.id} {x.bid.supplier.ico or x.bid.supplier.name} {lot.awarded_price(x)}"
        for x in lot.awarded
    )
    return fingerprint(*awarded, *(f"{x.bid.id} {x.rank} {x.price} {x.score}" for x in lot.ranked))


def documents_lacking(tender: Tender, bid: Bid) -> list[Requirement]:
    """The qualification for which the authority holds only a declaration, or nothing in date."""
    return [
        cell.requirement
        for cell in assess(tender, bid).cells
        if cell.requirement.kind not in ("condition", "other") and not _held(tender, cell)
    ]


def _held(tender: Tender, cell: Cell) -> bool:
    states: dict[str, set[str]] = {"evidence": set(), "list_extract": set()}
    for document in cell.evidence.documents:
        judged = judge_document(tender.procedure, cell.requirement, document).state
        states.setdefault(document.kind, set()).add(judged)
    if "met" in states["list_extract"]:
        return True
    if states["evidence"]:
        confirmed = bool(cell.confirmation) and cell.state == "met"
        return states["evidence"] <= ({"met", "to_check"} if confirmed else {"met"})
    listed = [each for each in cell.evidence.references if not each.rejected]
    certified = all(each.proof == "certificate" for each in listed)
    return bool(listed) and (certified or tender.procedure.subject != "works")


@dataclass(frozen=True)
class Succession:
    """A lot as it is evaluated anew, without one of its bids."""

    lot: LotResult
    order_changed: bool
    others: tuple[LotResult, ...]
    """The other lots whose award changes with it, through their allocation."""


def succession(evaluation: Evaluation, bid: Bid) -> Succession:
    tender = evaluation.tender
    bids = tuple(replace(x, excluded="-") if x.id == bid.id else x for x in tender.bids)
    after = evaluate(replace(tender, bids=bids))
    lot = after.lot(bid.lot)
    return Succession(
        lot,
        _order(evaluation.lot(bid.lot), bid) != _order(lot, bid),
        tuple(
            new
            for old, new in zip(evaluation.lots, after.lots, strict=True)
            if new is not lot and [x.bid.id for x in old.awarded] != [x.bid.id for x in new.awarded]
        ),
    )


def _order(lot: LotResult, without: Bid) -> list[set[str]]:
    places: dict[int | None, set[str]] = {}
    for result in lot.ranked:
        if result.bid.id != without.id:
            places.setdefault(result.rank, set()).add(result.bid.id)
    return list(places.values())
