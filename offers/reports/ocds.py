"""The result as a release of the Open Contracting Data Standard 1.1, with bids and lots."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from offers.base.formats import plain
from offers.base.language import current_language
from offers.base.language import gettext as _
from offers.base.values import PRAGUE
from offers.evaluation.pricing import stated_price
from offers.evaluation.procedure_wording import procedure_kinds
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Authority, Bid, Supplier, Tender
from offers.evaluation.wording import lot_name
from offers.reports.front import Issue
from offers.reports.sections.outcome import awarded

_METHODS = {"open": "open", "simplified": "open", "restricted": "selective"}
_CATEGORIES = {"services": "services", "supplies": "goods", "works": "works"}
_STATUSES = {
    "ranked": "valid",
    "incomplete": "pending",
    "noncompliant": "pending",
    "excluded": "disqualified",
    "late": "disqualified",
    "withdrawn": "withdrawn",
}

Json = dict[str, Any]


def ocds_release(evaluation: Evaluation, issue: Issue | None, *, prefix: str, key: str) -> bytes:
    """Totals only, so that it can be published. Awards appear once the evaluation is final."""
    tender, ocid = evaluation.tender, f"{prefix}-{key}"
    at = (issue.at if issue else datetime.now(PRAGUE)).replace(microsecond=0)
    winners = [winner for lot in evaluation.lots if issue and (winner := awarded(lot))]
    awards = [_award(tender, winner) for winner in winners]
    release = {
        "ocid": ocid,
        "id": f"version-{issue.number}" if issue else f"draft-{at:%Y%m%dT%H%M%S}",
        "date": at.isoformat(),
        "tag": ["award" if awards else "tenderUpdate"],
        "initiationType": "tender",
        "language": current_language(),
        "parties": _parties(tender, winners),
        "buyer": _buyer(tender),
        "tender": _tender(evaluation, key, final=bool(issue)),
        "bids": {"details": [_bid(tender, result) for result in evaluation.bids.values()]},
        "awards": awards,
    }
    # An amount is a JSON number. It is marked and then unquoted, so that no float touches it.
    text = json.dumps(
        _filled(release), ensure_ascii=False, indent=2, default=lambda amount: f"\0{plain(amount)}"
    )
    return (re.sub(r'"\\u0000([0-9.]+)"', r"\1", text) + "\n").encode()


def _tender(evaluation: Evaluation, key: str, final: bool) -> Json:
    tender, procedure = evaluation.tender, evaluation.tender.procedure
    tenderers = list({each["id"]: each for each in map(_tenderer, tender.bids)}.values())
    started = procedure.started_on and datetime.combine(procedure.started_on, time(), PRAGUE)
    return {
        "id": tender.reference or key,
        "title": tender.title,
        "status": _status(evaluation.lots, final),
        "procuringEntity": _buyer(tender),
        "value": _value(tender, tender.estimated_value),
        "procurementMethod": _METHODS.get(procedure.kind),
        "procurementMethodDetails": procedure_kinds().get(procedure.kind),
        "mainProcurementCategory": _CATEGORIES.get(procedure.subject),
        "awardCriteria": "ratedCriteria" if tender.criteria else "priceOnly",
        "tenderPeriod": {
            "startDate": started and started.isoformat(),
            "endDate": procedure.deadline and procedure.deadline.isoformat(),
        },
        "numberOfTenderers": len(tenderers),
        "tenderers": tenderers,
        "lots": [_lot(tender, lot, final) for lot in evaluation.lots],
    }


def _status(lots: Sequence[LotResult], final: bool) -> str:
    if not final:
        return "active"
    if any(lot.awarded for lot in lots):
        return "complete"
    return "cancelled" if any(lot.ranked for lot in lots) else "unsuccessful"


def _lot(tender: Tender, lot: LotResult, final: bool) -> Json:
    return {
        "id": lot.lot.code,
        "title": lot.lot.name or lot_name(lot.lot),
        "status": _status([lot], final),
        "value": _value(tender, lot.lot.estimated_value),
    }


def _bid(tender: Tender, result: BidResult) -> Json:
    bid = result.bid
    return {
        "id": bid.id,
        "date": bid.received_at and bid.received_at.isoformat(),
        "status": _STATUSES[result.status],
        "tenderers": [_tenderer(bid)],
        "value": _bid_value(tender, result),
        "relatedLots": [bid.lot],
    }


def _award(tender: Tender, result: BidResult) -> Json:
    """Pending: the app does not know whether a contract was signed."""
    return {
        "id": result.bid.lot,
        "status": "pending",
        "value": _bid_value(tender, result),
        "suppliers": [_tenderer(result.bid)],
        "relatedBid": result.bid.id,
        "relatedLots": [result.bid.lot],
    }


def _bid_value(tender: Tender, result: BidResult) -> Json:
    """Without VAT, for the whole contract. Where the stated total stands, only a stated one."""
    if result.price is None or tender.is_late(result.bid):
        return {}
    if result.adjustment or not result.itemised:
        whole = replace(tender, compare="net", period="contract")
        return _value(tender, stated_price(whole, result.bid))
    return _value(tender, result.pricing.contract.net)


def _value(tender: Tender, amount: Decimal | None) -> Json:
    return {} if amount is None else {"amount": amount, "currency": tender.currency}


def _parties(tender: Tender, winners: Sequence[BidResult]) -> list[Json]:
    parties: dict[str, Json] = {}

    def add(reference: Json, party: Authority | Supplier, role: str) -> None:
        identifier = party.ico and {"scheme": "CZ-ICO", "id": party.ico, "legalName": party.name}
        known = parties.setdefault(
            reference["id"], {**reference, "identifier": identifier, "roles": []}
        )
        known["roles"] = list(dict.fromkeys([*known["roles"], role]))

    for role in ("buyer", "procuringEntity"):
        add(_buyer(tender), tender.authority, role)
    for bid in tender.bids:
        add(_tenderer(bid), bid.supplier, "tenderer")
    for winner in winners:
        add(_tenderer(winner.bid), winner.bid.supplier, "supplier")
    return list(parties.values())


def _buyer(tender: Tender) -> Json:
    authority = tender.authority
    id = f"CZ-ICO-{authority.ico}" if authority.ico else "buyer"
    return {"id": id, "name": authority.name or _("Authority not stated")}


def _tenderer(bid: Bid) -> Json:
    supplier = bid.supplier
    id = f"CZ-ICO-{supplier.ico}" if supplier.ico else f"name-{supplier.name}"
    return {"id": id, "name": supplier.name}


def _filled(value: Any) -> Any:
    """The standard asks publishers to leave out what they do not know."""
    if isinstance(value, list):
        return [_filled(entry) for entry in value]
    if not isinstance(value, dict):
        return value
    entries = ((key, _filled(entry)) for key, entry in value.items())
    return {key: entry for key, entry in entries if entry not in (None, "", [], {})}
