"""The obstacles in one lot: its bids, their order, and the bid that would be selected."""

from collections.abc import Iterator

from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation.findings import Group
from offers.evaluation.law import under_act
from offers.evaluation.obstacles.base import Kind, Obstacle, accepted, overridable
from offers.evaluation.obstacles.prices import price_not_scored
from offers.evaluation.pricing import stated_price
from offers.evaluation.qualification.rules import assess
from offers.evaluation.qualification.wording import day
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.sentences import filled, names
from offers.evaluation.ties import rounding_note
from offers.evaluation.wording import stated_total, why_unranked

_NEED_A_REASON: tuple[Kind, ...] = (
    "second_bid",
    "changed_total",
    "different_offer",
    "unrecorded_prices",
    "above_max_price",
    "total_not_positive",
)
"""The findings that keep a ranked bid's lot open until a named person has accepted them."""


def of_lot(lot: LotResult) -> Iterator[Obstacle]:
    yield from _unranked(lot)
    for result in lot.bids:
        for kind in _NEED_A_REASON:
            group = result.group(kind)
            if group and (result.rank or (kind == "changed_total" and result.in_procedure)):
                yield _of_finding(kind, group)
    yield from undecided(lot)
    yield from _other_totals(lot)
    yield from price_not_scored(lot)
    for winner in lot.awarded:
        yield from _low_price(lot, winner)
        yield from _unqualified(lot, winner)


def undecided(lot: LotResult) -> Iterator[Obstacle]:
    """What leaves the order itself open."""
    for find in (_recused_marks, _missing_marks, _unsettled_totals, _tie):
        yield from find(lot)


def _unranked(lot: LotResult) -> Iterator[Obstacle]:
    """No bid is passed over: it is completed, or it is excluded."""
    for result in lot.unranked:
        bid = result.bid
        words = {"name": bid.supplier.name, "why": why_unranked(result).rstrip(".…")}
        if result.status == "noncompliant":
            text = _("%(name)s does not keep the tender's limits. %(why)s. Exclude the bid.")
            yield Obstacle("outside_limit", bid.lot, bid.id, text % words, "outside_limit")
        elif result.status == "incomplete" and not result.lacks_price:
            text = _("%(name)s is not ranked yet. %(why)s.")
            yield Obstacle("incomplete_bid", bid.lot, bid.id, text % words, "missing_value")
        elif result.status == "incomplete":
            text = _("%(name)s: the bid is incomplete. %(why)s. Complete it, or exclude it.")
            message = f"{text % words} {stated_total(result, lot.tender)}".strip()
            cause = "no_items" if result.itemised else "missing_price"
            yield Obstacle("incomplete_bid", bid.lot, bid.id, message, cause)


def _of_finding(kind: Kind, group: Group) -> Obstacle:
    bid, lines = group.bid, group.major
    first = next((line for line in lines if line.state != "accepted"), lines[0])
    # Only these messages give the figures without saying what is wrong with them.
    title = f"{group.title}. " if kind in ("abnormally_low", "total_not_positive") else ""
    message = f"{bid.supplier.name} – {title}{first.finding.message}"
    if more := len(lines) - 1:
        message += " " + _("Further findings of this kind: %(count)s.") % {"count": number(more)}
    return Obstacle(kind, bid.lot, bid.id, message, group.kind, passed=accepted(group))


def _other_totals(lot: LotResult) -> Iterator[Obstacle]:
    """A bid that does not state the evaluated total is held to those that it does state."""
    for result in lot.ranked:
        group = result.group("total_mismatch")
        if not group or stated_price(lot.tender, result.bid) is not None:
            continue
        # Less than one unit of money is the rounding of VAT or of the amount to pay.
        if any((finding.stake or 0) >= 1 for finding in group.findings):
            yield _of_finding("unsettled_total", group)


def _low_price(lot: LotResult, winner: BidResult) -> Iterator[Obstacle]:
    """§ 113(1): the price is assessed before the notice of selection is sent."""
    bid, group = winner.bid, winner.group("abnormally_low")
    requests = [each for each in bid.qualification.clarifications if each.kind == "low_price"]
    if pending := [each for each in requests if each.is_open]:
        message = _(
            "%(name)s is to be selected and was asked to justify its low price by %(day)s. No "
            "answer is recorded."
        ) % {"name": bid.supplier.name, "day": day(max(each.due for each in pending))}
        obstacle = Obstacle("low_price_pending", bid.lot, bid.id, message)
        yield overridable(lot.tender, obstacle, bid.id, *(each.sent_on for each in pending))
    elif under_act(lot.tender) and group and not any(each.answered_on for each in requests):
        yield _of_finding("abnormally_low", group)


def _unqualified(lot: LotResult, winner: BidResult) -> Iterator[Obstacle]:
    bid = winner.bid
    found = assess(lot.tender, bid)
    if found.confirmed:
        return
    if found.verdict == "failed":
        text = _(
            "%(name)s is to be selected but does not meet the requirements. Ask for a "
            "clarification, or exclude the bid."
        )
    else:
        text = _("%(name)s is to be selected. Confirm its qualification.")
    yield Obstacle("unqualified", bid.lot, bid.id, text % {"name": bid.supplier.name})


def _unsettled_totals(lot: LotResult) -> Iterator[Obstacle]:
    for result in lot.ranked:
        bid = result.bid
        if result.disputed_total and not result.total_settled:
            text = _(
                "%(name)s: the stated and computed prices differ. Record which of them stands."
            )
            if result.disputed_total.test == "vat":
                text = _("%(name)s: the prices with and without VAT do not agree. Settle this.")
            finding = "total_mismatch"
        elif (
            result.price_from == "items"
            and not result.itemised
            and not bid.evaluate_on_reason.strip()
        ):
            text = _("%(name)s: some prices are missing. Record why the stated total stands.")
            finding = "missing_price"
        else:
            continue
        message = text % {"name": bid.supplier.name}
        yield Obstacle("unsettled_total", bid.lot, bid.id, message, finding)


def _tie(lot: LotResult) -> Iterator[Obstacle]:
    if lot.tied and not lot.tie_decision:
        text = _("First place is shared (%(names)s). Record how the tie was decided.")
        if lot.tender.suppliers_per_lot > 1:
            text = _(
                "The framework's last place is shared (%(names)s). Record how the tie was decided."
            )
        message = text % {"names": names([result.bid for result in lot.tied])}
        yield Obstacle("tie", lot.lot.code, None, f"{message} {rounding_note(lot)}".strip())


def _missing_marks(lot: LotResult) -> Iterator[Obstacle]:
    """Whoever marks one bid under a criterion must mark them all, or the means are unfair."""
    for criterion in lot.tender.all_criteria:
        everyone = {mark.by for result in lot.contenders for mark in result.marks(criterion)}
        for result in lot.contenders:
            given, marks = result.bid.values.get(criterion.code), result.marks(criterion)
            absent = sorted(everyone - {mark.by for mark in marks} - {""})
            if given in (None, ()) and criterion.method == "points":
                text = _("%(name)s: nobody has given a mark for “%(criterion)s”.")
            elif marks and absent:
                text = _("%(name)s: “%(criterion)s” still needs the mark of %(members)s.")
            else:
                continue
            words = {
                "name": result.bid.supplier.name,
                "criterion": criterion.label,
                "members": ", ".join(absent),
            }
            message = filled(text, words)
            yield Obstacle("missing_marks", lot.lot.code, result.bid.id, message)


def _recused_marks(lot: LotResult) -> Iterator[Obstacle]:
    text = _("%(name)s takes no part in the evaluation, but has given marks. Withdraw them.")
    authors = {
        mark.by
        for criterion in lot.tender.all_criteria
        for result in lot.contenders
        for mark in result.marks(criterion)
    }
    for member in lot.tender.committee:
        if not member.evaluates and member.name in authors:
            yield Obstacle("missing_marks", lot.lot.code, None, text % {"name": member.name})
