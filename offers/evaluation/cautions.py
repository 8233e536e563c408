"""What the officer should know before finalising, but may leave as it is."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from offers.base.formats import money
from offers.base.language import gettext as _
from offers.evaluation import law, scorecard
from offers.evaluation.compliance import alike_names
from offers.evaluation.money import ZERO
from offers.evaluation.obstacles.procedure import nobody_evaluates
from offers.evaluation.qualification.rules import assess
from offers.evaluation.qualification.wording import day
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.sentences import filled
from offers.evaluation.tender import Tender


@dataclass(frozen=True)
class Caution:
    kind: Literal[
        "vat_basis",
        "no_kind",
        "no_estimate",
        "no_receipt",
        "no_committee",
        "open_request",
        "failed_bid",
        "silent_members",
        "open_findings",
        "empty_places",
        "alike_names",
        "earlier_rules",
        "unreasoned_marks",
        "price_in_marks",
        "price_in_words",
        "single_price",
    ]
    message: str
    lot: str | None = None
    bid: str | None = None


def cautions(evaluation: Evaluation) -> list[Caution]:
    """In the language that is in use."""
    tender, found = evaluation.tender, [*vat_basis(evaluation.tender)]
    for lot in evaluation.lots:
        found += [
            *_no_receipt(lot),
            *_empty_places(lot),
            *_unfinished_bids(lot),
            *_earlier_rules(lot),
            *_silent_members(lot),
            *_open_findings(lot),
        ]
    if not law.under_act(tender) and (message := nobody_evaluates(tender)):
        found.append(Caution("no_committee", message))
    if not tender.procedure.kind:
        message = _(
            "The kind of procedure is not stated, so the documents cite no section of the act."
        )
        found.append(Caution("no_kind", message))
    return [*found, *_no_estimate(evaluation), *_alike_names(evaluation)]


def vat_basis(tender: Tender) -> Iterator[Caution]:
    if not tender.authority.vat_payer and tender.compare == "net":
        yield Caution(
            "vat_basis",
            _(
                "The authority is not a VAT payer, but prices are compared without VAT. Unless the "
                "tender's conditions say so, compare them with VAT (§ 115(3) of the act)."
            ),
        )


def _no_estimate(evaluation: Evaluation) -> Iterator[Caution]:
    """The checks of the procedure's kind and of the committee's size go by the estimate."""
    tender, procedure = evaluation.tender, evaluation.tender.procedure
    if law.estimate_in_czk(tender) or tender.currency != "CZK":
        return
    limit: int | None = law.LARGE_CONTRACT
    if not law.under_act(tender):
        limit = law.small_scale_limit(procedure.subject, procedure.started_on or date.max)
    winners = (lot.selected for lot in evaluation.lots if lot.selected)
    if limit and sum((each.total("contract", "net") or ZERO for each in winners), ZERO) > limit:
        message = _(
            "The contract costs over %(limit)s, and no estimated value is entered. Enter it, so "
            "that the kind of procedure and the size of the committee can be checked."
        )
        yield Caution("no_estimate", message % {"limit": money(limit)})


def _alike_names(evaluation: Evaluation) -> Iterator[Caution]:
    if not (evaluation.allocation and evaluation.tender.max_lots_per_supplier):
        return
    ranked = [result.bid for lot in evaluation.lots for result in lot.ranked]
    for one, other, same in dict.fromkeys(alike_names(ranked)):
        message = _(
            "The cap on lots counts “%(one)s” and “%(other)s” as two suppliers. Enter their IČO "
            "to be sure."
        )
        if same:
            message = _(
                "The cap on lots counts “%(one)s” and “%(other)s” as one supplier. Enter their "
                "IČO to be sure."
            )
        yield Caution("alike_names", message % {"one": one, "other": other})


def _empty_places(lot: LotResult) -> Iterator[Caution]:
    places = lot.tender.suppliers_per_lot
    if lot.ranked and not (lot.cancelled or lot.undecided) and len(lot.awarded) < places:
        message = _("Suppliers to be selected: %(places)s. Only %(count)s can be.")
        if not lot.awarded:
            message = _("Nobody gets this lot: its bidders have as many lots as one may win.")
        values = {"places": places, "count": len(lot.awarded)}
        yield Caution("empty_places", message % values, lot.lot.code)


def _no_receipt(lot: LotResult) -> Iterator[Caution]:
    timed = lot.tender.procedure.deadline and any(result.bid.received_at for result in lot.bids)
    for winner in lot.awarded:
        if timed and not winner.bid.received_at:
            message = _(
                "%(name)s is to be selected, and its bid has no time of receipt. It may be late."
            )
            yield Caution("no_receipt", message % {"name": winner.bid.supplier.name}, lot.lot.code)


def _unfinished_bids(lot: LotResult) -> Iterator[Caution]:
    for result in (result for result in lot.bids if result.status != "excluded"):
        bid, requests = result.bid, result.bid.qualification.clarifications
        name = {"name": bid.supplier.name}
        if due := min((each.due for each in requests if each.is_open), default=None):
            message = _("%(name)s has not yet answered a request that is due by %(day)s.")
            yield Caution("open_request", message % (name | {"day": day(due)}), bid.lot, bid.id)
        if any(not each.sent_on for each in requests):
            message = _("%(name)s: a drafted request was never sent, so the report leaves it out.")
            yield Caution("open_request", message % name, bid.lot, bid.id)
        if (
            result.rank
            and not any(result is each for each in lot.awarded)
            and assess(lot.tender, bid).verdict == "failed"
        ):
            message = _(
                "%(name)s does not meet the requirements. Ask for clarification, or exclude the "
                "bid."
            )
            yield Caution("failed_bid", message % name, bid.lot, bid.id)


def _earlier_rules(lot: LotResult) -> Iterator[Caution]:
    """A confirmation stands when the rules change, but its author relied on the old proposal."""
    for bid in (result.bid for result in lot.awarded):
        for cell in assess(lot.tender, bid, lot.rules).cells:
            if cell.confirmed_earlier and cell.proposed_earlier == cell.state != cell.proposed:
                message = _(
                    "%(name)s: “%(requirement)s” was confirmed under the app's earlier rules for "
                    "references, and stands. Today's rules give another proposal. %(reason)s"
                ) % {
                    "name": bid.supplier.name,
                    "requirement": cell.requirement.name,
                    "reason": cell.reason,
                }
                yield Caution("earlier_rules", message, bid.lot, bid.id)


def _silent_members(lot: LotResult) -> Iterator[Caution]:
    for table in scorecard.tables(lot):
        if table.takes_marks and 0 < len(table.waiting_for) < len(table.members):
            message = _("These members have given no mark for “%(criterion)s”: %(members)s.")
            values = {"criterion": table.criterion.label, "members": ", ".join(table.waiting_for)}
            yield Caution("silent_members", filled(message, values), lot.lot.code)


def _open_findings(lot: LotResult) -> Iterator[Caution]:
    groups = [group for group in lot.groups if group.kind != "missing_value"]
    if count := sum(bool(group.open_count) for group in groups):
        message = _(
            "Findings that nobody has settled: %(count)s. The report will show them as open."
        )
        yield Caution("open_findings", message % {"count": count}, lot.lot.code)
    asked = (group.bid.qualification for group in groups if group.state == "clarification")
    if count := sum(all(each.answered_on for each in held.clarifications) for held in asked):
        message = _("Findings that were put to the supplier and need a decision: %(count)s.")
        yield Caution("open_findings", message % {"count": count}, lot.lot.code)
