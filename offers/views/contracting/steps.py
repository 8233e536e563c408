"""The pages that record a step, the deliveries, and the exclusion of a selected supplier."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.base.errors import InputError
from offers.evaluation.contracting import FIELDS, OF_A_BID
from offers.evaluation.contracting.selection import succession
from offers.evaluation.contracting.wording import outcomes
from offers.evaluation.wording import in_lot
from offers.forms.conflicts import Record
from offers.forms.contracting import DeliveriesForm, step_form
from offers.forms.qualification.exclusion import ExclusionForm
from offers.models.bids import Bid
from offers.models.contracting import ContractingStep
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.reports.contracting_letters import documents_to_call_for
from offers.services import contracting as services
from offers.services.clarifications import suggested_deadline
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_or_404, chosen_lot
from offers.views.responses import changed_meanwhile, form_page, posted

_ON_OTHER_PAGES = ("dropout", "selection_notice")


def _home(tender: Tender) -> str:
    return reverse("contracting", args=[tender.pk])


def _refused(request: Request, error: InputError) -> HttpResponse:
    messages.error(request, str(error))
    return redirect(_home(request.tender))


@tender_view(Role.OFFICER)
def step_new(request: Request, tender: Tender) -> HttpResponse:
    """The step that `?kind=` names, of the bid or the lot that `?bid=` or `?lot=` names."""
    services.require_act(tender)
    kind = request.GET.get("kind", "objection")
    if kind not in FIELDS or kind in _ON_OTHER_PAGES:
        raise Http404
    row, evaluation = ContractingStep(tender=tender, kind=kind), evaluation_of(tender)
    if kind in OF_A_BID:
        if (code := request.GET.get("bid", "")) not in evaluation.bids:
            raise Http404
        row.bid = get_object_or_404(Bid, lot__tender=tender, code=code)
    elif kind == "cancellation":
        row.lot = get_object_or_404(tender.lots, code=chosen_lot(request, evaluation).lot.code)
    if request.method == "GET":
        if same := services.existing(row):
            return redirect("step_edit", tender.pk, same.pk)
        try:
            services.check_new(tender, row)
        except InputError as error:
            return _refused(request, error)
    initial: dict[str, Any] = {}
    if kind == "call" and row.bid:
        text = documents_to_call_for(evaluation.tender, evaluation.bids[row.bid.code].bid)
        initial = {"text": text, "due": suggested_deadline()}
    return _step_page(request, row, initial)


@tender_view(Role.OFFICER)
def step_edit(request: Request, tender: Tender, contractingstep_id: int) -> HttpResponse:
    return _step_page(request, _standing(tender, contractingstep_id, "selection_notice"), {})


def _standing(tender: Tender, pk: int, *but: str) -> ContractingStep:
    return get_object_or_404(tender.steps.exclude(kind__in=but), pk=pk, void=False)


def _as_saved(row: ContractingStep) -> Record:
    values = (getattr(row, name) for name in FIELDS[row.kind])
    return Record(row.get_kind_display(), "; ".join(str(value) for value in values if value))


def _step_page(request: Request, row: ContractingStep, initial: dict[str, Any]) -> HttpResponse:
    tender, title = request.tender, str(row)
    form = step_form(row, initial=initial, **posted(request))
    saved = _as_saved(row) if row.pk and request.method == "GET" else None

    def save() -> str:
        services.save_step(tender=tender, user=request.user, form=form)
        messages.success(request, _("The changes were saved."))
        return _home(tender)

    context = {"title": title, "step": row, "back": _home(tender), "replaces": saved}
    return form_page(request, form, save, "contracting/step.html", **context)


@tender_view(Role.OFFICER)
@require_POST
def step_delete(request: Request, tender: Tender, contractingstep_id: int) -> HttpResponse:
    row = _standing(tender, contractingstep_id, *_ON_OTHER_PAGES)
    if not changed_meanwhile(request, _as_saved(row)):
        services.delete_step(tender=tender, user=request.user, step=row)
        messages.success(request, _("The step was deleted. The history keeps it."))
    return redirect(_home(tender))


@tender_view(Role.OFFICER)
def deliveries(request: Request, tender: Tender) -> HttpResponse:
    services.require_act(tender)
    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    progress = next(each for each in services.progress(tender, evaluation) if each.lot is lot)
    if not progress.winners:
        return _refused(request, InputError(_("No selection is final.")))
    code = lot.lot.code
    form = DeliveriesForm(
        tender, code, progress.participants, services.notices_of(tender, code), **posted(request)
    )

    def save() -> str:
        sent_on, days = form.cleaned_data["sent_on"], form.days()
        services.save_deliveries(
            tender=tender, user=request.user, lot=code, sent_on=sent_on, days=days
        )
        messages.success(request, _("The changes were saved."))
        return _home(tender)

    return form_page(
        request,
        form,
        save,
        title=in_lot(evaluation.tender, code, _("Delivery of the notice of selection")),
        intro=_(
            "Take each day from the delivery receipt. Where a simplified procedure reserved "
            "publication on the authority's profile, it is the day of publication (§ 53(5) of the "
            "act)."
        ),
        back=_home(tender),
        replaces=Record(_("Report"), str(tender.versions.last())),
    )


@tender_view(Role.OFFICER)
def drop_winner(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    try:
        evaluation = services.check_droppable(tender, bid)
    except InputError as error:
        return _refused(request, error)
    result = evaluation.bids[bid.code]
    progress = next(x for x in services.progress(tender, evaluation) if bid.code in x.checks)
    ground = next((check.ground for check in progress.checks[bid.code] if check.ground), "")
    form = ExclusionForm(result, evaluation, initial={"ground": ground}, **posted(request))

    def save() -> str:
        choice = {"ground": form.cleaned_data["ground"], "reasons": form.all_reasons()}
        after = services.drop_winner(tender=tender, user=request.user, bid=bid, **choice)
        order = outcomes("dropout")["new_order" if after.order_changed else "same_order"]
        then = _("Check the next supplier, and finalise the evaluation again.")
        messages.success(request, f"{_('The bid is excluded.')} {order}. {then}")
        return tender.get_absolute_url()

    return form_page(
        request,
        form,
        save,
        "contracting/drop.html",
        title=_("Exclude the selected supplier"),
        submit=_("Exclude it and reopen the evaluation"),
        danger=True,
        back=_home(tender),
        bid=bid,
        after=succession(evaluation, result.bid),
        replaces=Record(_("Report"), str(tender.versions.last())),
    )
