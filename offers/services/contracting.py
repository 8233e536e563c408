"""Records the steps from a selection to the contract. None of them alters an issued version."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.db import transaction
from django.forms import ModelForm
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import law
from offers.evaluation.contracting import REPEATABLE, Step, in_lot, latest
from offers.evaluation.contracting.progress import Progress
from offers.evaluation.contracting.selection import Succession, selection_fingerprint, succession
from offers.evaluation.result import Evaluation
from offers.evaluation.sentences import filled
from offers.models.bids import Bid
from offers.models.contracting import ContractingStep
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import clarifications, registers, reports
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from offers.services.steps import rows_of, standing_rows, standing_steps

_OF_A_WINNER = ("call", "owner", "sanctions", "contract")


def require_act(tender: Tender) -> None:
    if not law.act_applies(tender.kind, tender.started_on):
        raise InputError(_("These steps belong only to a procedure under the procurement act."))


def progress(
    tender: Tender, evaluation: Evaluation, steps: Sequence[Step] | None = None
) -> list[Progress]:
    """`steps` are the standing ones, if the caller has read them."""
    steps = standing_steps(tender) if steps is None else steps
    first = tender.versions.first()
    issued_on = timezone.localdate(first.issued_at) if first else None
    found = registers.findings(tender, [x.bid for lot in evaluation.lots for x in lot.awarded])
    today = timezone.localdate()
    return [
        Progress(lot, in_lot(steps, lot.lot.code), tender.locked, today, issued_on, found)
        for lot in evaluation.lots
    ]


def existing(row: ContractingStep) -> ContractingStep | None:
    """The step that a new one would repeat, of a kind that is recorded once."""
    if row.kind in REPEATABLE:
        return None
    return row.tender.steps.filter(kind=row.kind, bid=row.bid, lot=row.lot, void=False).first()


def check_new(tender: Tender, row: ContractingStep) -> None:
    require_act(tender)
    evaluation = evaluation_of(tender)
    if row.bid and row.kind in _OF_A_WINNER:
        _require_selected(tender, evaluation, row.bid)
    if row.bid and row.kind == "exclusion_notice" and not row.bid.excluded:
        raise InputError(_("This bid is not excluded, so there is no notice of exclusion."))
    if row.kind == "cancellation" and not (row.lot and evaluation.lot(row.lot.code).cancelled):
        raise InputError(_("Give the reasons for cancelling in the report's conclusion first."))


def _require_selected(tender: Tender, evaluation: Evaluation, bid: Bid) -> None:
    awarded = evaluation.lot(bid.lot.code).awarded
    if not tender.locked or bid.code not in {each.bid.id for each in awarded}:
        raise InputError(_("This step is for a supplier that the final report selects."))


def save_step(*, tender: Tender, user: User, form: "ModelForm[ContractingStep]") -> ContractingStep:
    with editing(tender, user, even_if_locked=True) as writer:
        row = form.instance
        if not row.pk:
            check_new(writer.tender, row)
            if existing(row):
                raise InputError(_("Someone has just recorded this step. Open it and check it."))
        return writer.save_form(form)


def delete_step(*, tender: Tender, user: User, step: ContractingStep) -> None:
    with editing(tender, user, even_if_locked=True) as writer:
        writer.delete(step)


def notices_of(tender: Tender, lot: str) -> dict[str, ContractingStep]:
    """The standing notices of selection, by bid."""
    return {
        step.bid: row
        for step, row in standing_rows(rows_of(tender))
        if step.kind == "selection_notice" and step.lot == lot and step.bid
    }


def save_deliveries(
    *,
    tender: Tender,
    user: User,
    lot: str,
    sent_on: date,
    days: Mapping[str, tuple[date | None, date | None]],
) -> None:
    """`days` has, by bid, the day of delivery and that of a waiver of objections."""
    with editing(tender, user, even_if_locked=True) as writer:
        require_act(writer.tender)
        result = evaluation_of(writer.tender).lot(lot)
        if not (writer.tender.locked and result.awarded):
            raise InputError(_("No selection is final."))
        saved = notices_of(tender, lot)
        for bid in Bid.objects.filter(lot__tender=tender, lot__code=lot, code__in=days):
            delivered_on, waived_on = days[bid.code]
            values = {"sent_on": sent_on, "delivered_on": delivered_on, "waived_on": waived_on}
            if row := saved.get(bid.code):
                writer.change(row, **values)
            else:
                values_of_new = {"selection": selection_fingerprint(result), **values}
                writer.add(
                    ContractingStep(
                        tender=tender, kind="selection_notice", bid=bid, **values_of_new
                    )
                )
        if days.keys() - notices_of(tender, lot).keys():
            raise InputError(
                _("The selection was set aside after that day. Record the new notice instead.")
            )


def drop_winner(*, tender: Tender, user: User, bid: Bid, ground: str, reasons: str) -> Succession:
    """Reopens the evaluation and excludes the selected supplier, both or neither."""
    with transaction.atomic():
        current = Tender.objects.select_for_update().get(pk=tender.pk)
        evaluation = check_droppable(current, bid)
        following = succession(evaluation, evaluation.bids[bid.code].bid)
        reason = _("The selected supplier was excluded: %(name)s.")
        reports.reopen(tender=tender, user=user, reason=filled(reason, {"name": str(bid)}))
        clarifications.exclude(tender=tender, user=user, bid=bid, ground=ground, reasons=reasons)
        with editing(tender, user) as writer:
            writer.add(
                ContractingStep(
                    tender=tender,
                    kind="dropout",
                    bid=bid,
                    decided_on=timezone.localdate(),
                    outcome="new_order" if following.order_changed else "same_order",
                )
            )
    return following


def check_droppable(tender: Tender, bid: Bid) -> Evaluation:
    require_act(tender)
    evaluation = evaluation_of(tender)
    _require_selected(tender, evaluation, bid)
    if latest(standing_steps(tender), "contract", bid.code):
        raise InputError(_("The contract with this supplier is recorded as signed."))
    return evaluation
