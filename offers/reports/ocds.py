"""The result as a release of the Open Contracting Data Standard 1.1, with bids and lots."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any
from uuid import NAMESPACE_URL, uuid5

from offers.base.errors import InputError, quoted
from offers.base.formats import plain
from offers.base.language import current_language
from offers.base.language import gettext as _
from offers.base.values import PRAGUE
from offers.evaluation.contracting import Step, latest
from offers.evaluation.criteria import PRICE
from offers.evaluation.pricing import stated_price
from offers.evaluation.procedure_wording import procedure_kinds
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Authority, Bid, JointBidder, Supplier, Tender
from offers.evaluation.wording import lot_name
from offers.reports.front import Issue

_METHODS = {
    "open": "open",
    "simplified": "open",
    "restricted": "selective",
    "negotiated_with_notice": "selective",
    "negotiated_without_notice": "limited",
    "framework_call_off": "selective",
    "dynamic_call_off": "selective",
}
_METHOD_CODES = ("open", "selective", "limited", "direct")
_EXTENSIONS = [
    f"https://raw.githubusercontent.com/open-contracting-extensions/{name}/v1.1.5/extension.json"
    for name in ("ocds_bid_extension", "ocds_lots_extension")
]
_CATEGORIES = {"services": "services", "supplies": "goods", "works": "works"}
_STATUSES = {
    "ranked": "valid",
    "incomplete": "pending",
    "noncompliant": "pending",
    "excluded": "disqualified",
    "withdrawn": "withdrawn",
}

Json = dict[str, Any]


def ocds_release(
    evaluation: Evaluation,
    issue: Issue | None,
    *,
    prefix: str,
    key: str,
    method: str = "",
    steps: Sequence[Step] = (),
) -> bytes:
    """Totals only, so that it can be published. Awards appear once the evaluation is final.

    `method` is the standard's code, for a kind of procedure that does not tell who could bid.
    """
    return _written(_release(evaluation, issue, prefix, key, method, steps))


def ocds_package(
    evaluation: Evaluation,
    issue: Issue | None,
    *,
    prefix: str,
    key: str,
    method: str = "",
    steps: Sequence[Step] = (),
) -> bytes:
    """The same release in a release package. Its URI does not reveal the server's address."""
    release, authority = (
        _release(evaluation, issue, prefix, key, method, steps),
        evaluation.tender.authority,
    )
    identifier = {"scheme": "CZ-ICO", "uid": authority.ico} if authority.ico else {}
    package = {
        "uri": uuid5(NAMESPACE_URL, f"{release['ocid']}/{release['id']}").urn,
        "version": "1.1",
        "extensions": _EXTENSIONS,
        "publishedDate": release["date"],
        "publisher": {"name": release["buyer"]["name"], **identifier},
        "releases": [release],
    }
    return _written(package)


def method_of(tender: Tender) -> str:
    """Blank where the kind of procedure does not tell: a small-scale contract can be any."""
    return _METHODS.get(tender.procedure.kind, "")


def _release(
    evaluation: Evaluation,
    issue: Issue | None,
    prefix: str,
    key: str,
    method: str,
    steps: Sequence[Step],
) -> Json:
    if method and method not in _METHOD_CODES:
        words = {"value": quoted(method), "allowed": ", ".join(_METHOD_CODES)}
        raise InputError("method: " + _("“%(value)s” is not one of %(allowed)s.") % words)
    tender, ocid = evaluation.tender, f"{prefix}-{key}"
    at = (issue.at if issue else datetime.now(PRAGUE)).replace(microsecond=0)
    winners = [winner for lot in evaluation.lots if issue for winner in lot.awarded]
    awards, contracts = [], []
    id = f"version-{issue.number}" if issue else f"draft-{at:%Y%m%dT%H%M%S}"
    for winner in winners:
        awards.append(award := _award(evaluation.lot(winner.bid.lot), winner))
        if (step := latest(steps, "contract", winner.bid.id)) and step.signed_on:
            signed = datetime.combine(step.signed_on, time(), PRAGUE)
            award["status"], at = "active", max(at, signed)
            contracts.append(
                {"id": award["id"], "awardID": award["id"], "dateSigned": signed.isoformat()}
            )
    if contracts:
        # A release never changes, so other contracts make another one.
        id += f"-contracts-{uuid5(NAMESPACE_URL, json.dumps(contracts)).hex[:8]}"
    timely = [each for each in evaluation.bids.values() if not tender.is_late(each.bid)]
    return {
        "ocid": ocid,
        "id": id,
        "date": at.isoformat(),
        "tag": ["award", "contract"] if contracts else ["award" if awards else "tenderUpdate"],
        "initiationType": "tender",
        "language": current_language(),
        "parties": _parties(tender, winners),
        "buyer": _buyer(tender),
        "tender": _tender(evaluation, key, method, final=bool(issue)),
        "bids": {"details": [_bid(tender, result) for result in timely]},
        "awards": awards,
        "contracts": contracts,
    }


def _written(data: Json) -> bytes:
    # An amount is a JSON number. It is marked and then unquoted, so that no float touches it.
    text = json.dumps(
        _filled(data), ensure_ascii=False, indent=2, default=lambda amount: f"\0{plain(amount)}"
    )
    return (re.sub(r'"\\u0000(-?[0-9.]+)"', r"\1", text) + "\n").encode()


def _tender(evaluation: Evaluation, key: str, method: str, final: bool) -> Json:
    tender, procedure = evaluation.tender, evaluation.tender.procedure
    references = (_reference(bid.supplier) for bid in _timely(tender))
    tenderers = list({each["id"]: each for each in references}.values())
    started = procedure.started_on and datetime.combine(procedure.started_on, time(), PRAGUE)
    return {
        "id": tender.reference or key,
        "title": tender.title,
        "status": _status(evaluation.lots, final),
        "procuringEntity": _buyer(tender),
        "value": _value(tender, tender.estimated_value),
        "procurementMethod": method_of(tender) or method,
        "procurementMethodDetails": procedure_kinds().get(procedure.kind),
        "mainProcurementCategory": _CATEGORIES.get(procedure.subject),
        "awardCriteria": _award_criteria(evaluation.lots),
        "tenderPeriod": {
            "startDate": started and started.isoformat(),
            "endDate": procedure.deadline and procedure.deadline.isoformat(),
        },
        "numberOfTenderers": len(tenderers),
        "tenderers": tenderers,
        "lots": [_lot(tender, lot, final) for lot in evaluation.lots],
    }


def _timely(tender: Tender) -> list[Bid]:
    """A late bid counts as not submitted (§ 28(2)), so its supplier is no tenderer."""
    return [bid for bid in tender.bids if not tender.is_late(bid)]


def _on_price_alone(tender: Tender) -> bool:
    weighed = (each for each in tender.all_criteria if each.weight and not each.criteria)
    return all(each.code == PRICE for each in weighed)


def _award_criteria(lots: Sequence[LotResult]) -> str:
    if all(_on_price_alone(lot.tender) for lot in lots):
        return "priceOnly"
    return "ratedCriteria" if any(lot.tender.price_counts for lot in lots) else "qualityOnly"


def _status(lots: Sequence[LotResult], final: bool) -> str:
    if not final:
        return "active"
    if any(lot.awarded for lot in lots):
        return "complete"
    return "cancelled" if any(lot.ranked and lot.cancelled for lot in lots) else "unsuccessful"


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
        "tenderers": list(map(_reference, _bidders(bid))),
        "value": _bid_value(tender, result),
        "relatedLots": [bid.lot],
    }


def _award(lot: LotResult, result: BidResult) -> Json:
    tender, bid = lot.tender, result.bid
    value = _bid_value(tender, result)
    if value and (price := lot.awarded_price(result)) != result.price:
        # The discount for several lots is known only for the evaluated price.
        same_basis = (tender.compare, tender.period) == ("net", "contract")
        value = _value(tender, price if same_basis else None)
    return {
        "id": bid.lot if tender.suppliers_per_lot == 1 else f"{bid.lot}/{bid.id}",
        "status": "pending",
        "value": value,
        "suppliers": list(map(_reference, _bidders(bid))),
        "relatedBid": result.bid.id,
        "relatedLots": [result.bid.lot],
    }


def _bid_value(tender: Tender, result: BidResult) -> Json:
    """Without VAT, for the whole contract. Where the stated total stands, only a stated one.

    A rate is not the value of a contract.
    """
    if result.price is None or tender.price_unit or tender.disregards(result.bid):
        return {}
    if result.adjustment or not result.itemised:
        whole = replace(tender, compare="net", period="contract")
        return _value(tender, stated_price(whole, result.bid))
    return _value(tender, result.pricing.contract.net)


def _value(tender: Tender, amount: Decimal | None) -> Json:
    return {} if amount is None else {"amount": amount, "currency": tender.currency}


def _parties(tender: Tender, winners: Sequence[BidResult]) -> list[Json]:
    parties: dict[str, Json] = {}

    def add(reference: Json, party: Authority | Supplier | JointBidder, role: str) -> None:
        identifier = party.ico and {"scheme": "CZ-ICO", "id": party.ico, "legalName": party.name}
        known = parties.setdefault(
            reference["id"], {**reference, "identifier": identifier, "roles": []}
        )
        known["roles"] = list(dict.fromkeys([*known["roles"], role]))

    for role in ("buyer", "procuringEntity"):
        add(_buyer(tender), tender.authority, role)
    for role, bids in (("tenderer", _timely(tender)), ("supplier", [each.bid for each in winners])):
        for bidder in (bidder for bid in bids for bidder in _bidders(bid)):
            add(_reference(bidder), bidder, role)
    return list(parties.values())


def _buyer(tender: Tender) -> Json:
    authority = tender.authority
    id = f"CZ-ICO-{authority.ico}" if authority.ico else "buyer"
    return {"id": id, "name": authority.name or _("Authority not stated")}


def _bidders(bid: Bid) -> list[Supplier | JointBidder]:
    """The supplier and those who bid with it, each once."""
    found: dict[str, Supplier | JointBidder] = {_reference(bid.supplier)["id"]: bid.supplier}
    for member in bid.supplier.members:
        found.setdefault(_reference(member)["id"], member)
    return list(found.values())


def _reference(supplier: Supplier | JointBidder) -> Json:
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
