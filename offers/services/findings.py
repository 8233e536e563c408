"""The committee's decisions: on findings, on which total stands, and on a tie."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import sentences
from offers.evaluation.criteria import Outcome
from offers.evaluation.findings import Finding, Group, fingerprint, is_evaluated_total
from offers.evaluation.pricing import stated_price
from offers.evaluation.result import Evaluation
from offers.models.bids import Bid
from offers.models.findings import Settlement, Thresholds, TieDecision
from offers.models.people import User
from offers.models.qualification import Clarification
from offers.models.tenders import Tender
from offers.services.clarifications import request_clarification
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from offers.services.writer import Writer


class ChangedError(InputError):
    def __init__(self) -> None:
        super().__init__(
            _("The figures have changed since you opened this page. Check them and try again.")
        )


def set_thresholds(*, tender: Tender, user: User, values: Mapping[str, Decimal]) -> None:
    with editing(tender, user) as writer:
        writer.change(Thresholds.objects.get_or_create(tender=tender)[0], **values)


def accept(
    *,
    tender: Tender,
    user: User,
    bid: Bid,
    kind: str,
    figures: str,
    note: str,
    subjects: Collection[str] = (),
) -> None:
    """Settle the named findings of a kind or, if none is named, the unsettled ones.

    `figures` is the fingerprint of the group that the user saw.
    """
    with editing(tender, user) as writer:
        group = _current(writer, bid, kind, figures)
        chosen = _chosen(group, subjects)
        a_choice = any(map(is_evaluated_total, chosen)) and not _on_total(writer, bid)
        if kind in ("tie", "outside_limit") or a_choice:
            raise InputError(_("A note does not settle this finding. Record the decision."))
        _record(writer, bid, group, chosen, "accepted", _required(note))


def decide_total(
    *, tender: Tender, user: User, bid: Bid, figures: str, evaluate_on: str, reason: str
) -> None:
    """Record whether the stated or the computed price stands. That settles all the bid's totals."""
    with editing(tender, user) as writer:
        group = _current(writer, bid, "total_mismatch", figures)
        if _on_total(writer, bid) or not any(map(is_evaluated_total, group.findings)):
            raise ChangedError
        writer.change(bid, evaluate_on=evaluate_on, evaluate_on_reason=_required(reason))
        # Which figure stands is one of the finding's figures.
        findings = tuple(
            replace(f, price=getattr(f, evaluate_on)) if is_evaluated_total(f) else f
            for f in group.findings
        )
        _record(writer, bid, replace(group, findings=findings), findings, "accepted", reason)


def let_stated_total_stand(
    *, tender: Tender, user: User, bid: Bid, figures: str, reason: str
) -> None:
    """Rank a bid that lacks some prices on the total that it states."""
    with editing(tender, user) as writer:
        group = _current(writer, bid, "missing_price", figures)
        if stated_price(_seen(writer).tender, group.bid) is None:
            raise ChangedError
        writer.change(bid, evaluate_on=Bid.EvaluateOn.STATED, evaluate_on_reason=_required(reason))
        _record(writer, bid, group, group.findings, "accepted", reason)


def ask_supplier(
    *,
    tender: Tender,
    user: User,
    bid: Bid,
    kind: str,
    figures: str,
    note: str = "",
    subjects: Collection[str] = (),
) -> Clarification:
    """Draft a request about the named findings or, if none is named, about the unsettled ones."""
    with editing(tender, user) as writer:
        group = _current(writer, bid, kind, figures)
        if kind not in sentences.ASKABLE:
            raise InputError(_("There is nothing to ask the supplier about this finding."))
        chosen = _chosen(group, subjects)
        request = request_clarification(
            tender=tender,
            user=user,
            bid=bid,
            text=sentences.request(chosen),
            kind="low_price" if kind == "abnormally_low" else "clarification",
        )
        _record(writer, bid, group, chosen, "clarification", note)
    return request


def reopen(*, tender: Tender, user: User, bid: Bid, kind: str) -> None:
    """Take back the decisions on a bid's findings of one kind. The history keeps them."""
    with editing(tender, user) as writer:
        on_total = ("total_mismatch", "missing_price")
        kinds = on_total if kind in on_total else (kind,)
        writer.delete_all(list(bid.settlements.filter(kind__in=kinds)))
        if kind in on_total:
            writer.change(bid, evaluate_on=Bid.EvaluateOn.COMPUTED, evaluate_on_reason="")
        elif kind == "tie":
            writer.delete_all(list(TieDecision.objects.filter(bid__lot=bid.lot)))


def decide_tie(
    *,
    tender: Tender,
    user: User,
    bid: Bid,
    among: Collection[str],
    method: str,
    reason: str,
    on: date,
    also_selected: Sequence[str] = (),
) -> None:
    """Select from the bids that tie as many as there are places left.

    `among` names those that the user saw.
    """
    with editing(tender, user) as writer:
        lot = _seen(writer).lot(bid.lot.code)
        tied = sorted(result.bid.id for result in lot.tied)
        chosen = {bid.code, *also_selected}
        fits = chosen < set(tied) and len(chosen) == lot.contest.places_left
        if tied != sorted(among) or not fits:
            raise ChangedError
        writer.delete_all(list(TieDecision.objects.filter(bid__lot=bid.lot)))
        writer.add(
            TieDecision(
                bid=bid,
                also_selected=list(also_selected),
                among=tied,
                method=method,
                reason=_required(reason),
                by=str(user),
                on=on,
            )
        )


def _seen(writer: Writer) -> Evaluation:
    """The tender is locked for others and nothing is written yet, so the kept result is current."""
    return evaluation_of(writer.tender)


def _on_total(writer: Writer, bid: Bid) -> bool:
    """The stated total always stands, so there is no figure to choose."""
    return _seen(writer).bids[bid.code].price_from == "total"


def _current(writer: Writer, bid: Bid, kind: str, figures: str) -> Group:
    result = _seen(writer).bids.get(bid.code)
    group = result.group(kind) if result else None
    if not group or group.figures != figures:
        raise ChangedError
    return group


def _chosen(group: Group, subjects: Collection[str]) -> Sequence[Finding]:
    """The named findings; else those not yet settled; else all, to decide them anew."""
    if not (wanted := set(subjects)):
        lines = group.major or group.lines
        unsettled = [line for line in lines if line.state != "accepted"]
        return [line.finding for line in unsettled or lines]
    chosen = [finding for finding in group.findings if finding.subject in wanted]
    if len(chosen) < len(wanted):
        raise ChangedError
    return chosen


def _required(note: str) -> str:
    if not note.strip():
        raise InputError(_("Write down the reason, so that the decision can be defended later."))
    return note


def _record(
    writer: Writer, bid: Bid, group: Group, chosen: Sequence[Finding], outcome: Outcome, note: str
) -> None:
    """A decision replaces the earlier ones on the same findings. One row covers a whole group."""
    earlier = list(bid.settlements.filter(kind=group.kind))
    if len(chosen) == len(group.findings):
        figures = {"": group.figures}
    else:
        figures = {finding.subject: fingerprint([finding]) for finding in chosen}
        earlier = [row for row in earlier if row.subject in figures]
    writer.delete_all(earlier)
    made = {"outcome": outcome, "note": note, "by": str(writer.user), "on": timezone.localdate()}
    writer.add_all(
        [
            Settlement(bid=bid, kind=group.kind, subject=subject, figures=own, **made)
            for subject, own in figures.items()
        ]
    )
