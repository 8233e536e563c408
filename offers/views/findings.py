"""The findings of a lot and of one bid, and the committee's decisions about them."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.formats import localize
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.evaluation import sentences
from offers.evaluation.findings import GROUNDS_FOR_EXCLUSION, Group
from offers.evaluation.obstacles import obstacles
from offers.evaluation.pricing import computed_price, stated_price
from offers.evaluation.ties import rounding_note
from offers.forms.conflicts import Record
from offers.forms.findings import GroupForm, StatedTotalForm, ThresholdsForm, TieForm, TotalForm
from offers.models.bids import Bid
from offers.models.findings import Thresholds, TieDecision
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import findings as decisions
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_or_404, chosen_lot
from offers.views.notes import Links
from offers.views.responses import (
    ROWS_ON_A_PAGE,
    changed_meanwhile,
    form_page,
    posted,
    repeat_typing,
)

GROUPS_ON_A_PAGE = 20
_NO_NOTE_SETTLES = ("outside_limit", "missing_price", "missing_value", "no_items")


def _list_url(tender: Tender, lot: str) -> str:
    return reverse("findings", args=[tender.pk], query={"lot": lot})


def _decision_on(bid: Bid, kind: str) -> Record:
    if kind == "tie":
        return _tie_decision(bid.owner, bid.lot.code)
    rows = bid.settlements.filter(kind=kind)
    return _decided([row.subject, row.get_outcome_display(), row.note, row.by] for row in rows)


def _tie_decision(tender: Tender, lot: str) -> Record:
    rows = TieDecision.objects.filter(bid__lot__tender=tender, bid__lot__code=lot)
    return _decided(
        [
            str(row.bid),
            *row.also_selected,
            row.get_method_display(),
            localize(row.on),
            row.reason,
            row.by,
        ]
        for row in rows
    )


def _decided(rows: Iterable[list[Any]]) -> Record:
    text = "; ".join(", ".join(filter(None, parts)) for parts in rows)
    return Record(_("The committee's decision"), text)


@tender_view()
def findings(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    context = {
        "evaluation": evaluation,
        "tender": lot.tender,
        "lot": lot,
        "page": Paginator(lot.groups, GROUPS_ON_A_PAGE).get_page(request.GET.get("page")),
        "blockers": Links(request, evaluation).of_page("findings", lot),
    }
    return render(request, "findings/findings.html", context)


@tender_view()
def bid_findings(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    """A bid's findings of the kind that `?kind=` names, or of the gravest kind that it has."""
    bid, evaluation = bid_or_404(tender, bid_id), evaluation_of(tender)
    if not (result := evaluation.bids.get(bid.code)):
        raise Http404
    kind, back = request.GET.get("kind"), _list_url(tender, result.bid.lot)
    group = result.group(kind) if kind else next(iter(result.groups), None)
    if not group:
        messages.info(request, _("The bid has no such finding now."))
        repeat_typing(request)
        return redirect(back)
    a_choice = group.kind == "total_mismatch" and result.price_from != "total"
    total = result.disputed_total if a_choice else None
    unpriced = group.kind == "missing_price"
    stated = stated_price(evaluation.tender, result.bid) if unpriced else None
    bound = posted(request)
    form: GroupForm
    if total:
        form = TotalForm(group, total, **bound)
    else:
        form = (GroupForm if stated is None else StatedTotalForm)(group, **bound)
    return form_page(
        request,
        form,
        lambda: _decide(request, bid, group, form) or back,
        "findings/group.html",
        replaces=_decision_on(bid, group.kind),
        bid=bid,
        lot=evaluation.lot(result.bid.lot),
        group=group,
        tender=evaluation.tender,
        result=result,
        blocks=any(
            (x.bid, x.kind) == (bid.code, group.kind) and x.finding
            for x in obstacles(evaluation)
            if x.kind != "outside_limit"
        ),
        total=total,
        stated=stated,
        priced=computed_price(evaluation.tender, result.pricing),
        acceptable=stated is not None or group.kind not in _NO_NOTE_SETTLES,
        excludable=group.kind in GROUNDS_FOR_EXCLUSION and result.in_procedure,
        page=Paginator(group.major + group.minor, ROWS_ON_A_PAGE).get_page(request.GET.get("page")),
        askable=group.kind in sentences.ASKABLE,
        back=back,
    )


def _decide(request: Request, bid: Bid, group: Group, form: GroupForm) -> str | None:
    """Returns the address of the drafted request, if one was asked for."""
    tender, data = request.tender, form.cleaned_data
    common = {"tender": tender, "user": request.user, "bid": bid, "figures": data["figures"]}
    about = {"kind": group.kind, "note": data["note"], "subjects": form.ticked}
    if form.asking:
        draft = decisions.ask_supplier(**common, **about)
        return reverse("clarification", args=[tender.pk, draft.pk])
    if isinstance(form, TotalForm):
        decisions.decide_total(**common, evaluate_on=data["evaluate_on"], reason=data["note"])
    elif isinstance(form, StatedTotalForm) and request.POST.get("action") == "stated":
        decisions.let_stated_total_stand(**common, reason=data["note"])
    else:
        decisions.accept(**common, **about)
    messages.success(request, _("The decision is recorded."))
    return None


@tender_view(Role.OFFICER)
@require_POST
def reopen(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    if changed_meanwhile(request, _decision_on(bid, request.POST.get("kind", ""))):
        return redirect(_list_url(tender, bid.lot.code))
    decisions.reopen(tender=tender, user=request.user, bid=bid, kind=request.POST.get("kind", ""))
    messages.success(request, _("The decision was taken back."))
    return redirect(_list_url(tender, bid.lot.code))


@tender_view(Role.OFFICER)
def tie(request: Request, tender: Tender) -> HttpResponse:
    lot = chosen_lot(request, evaluation_of(tender))
    back = _list_url(tender, lot.lot.code)
    if lot.allocation:
        repeat_typing(request)
        return redirect("allocation", tender.pk)
    if not lot.tied:
        messages.info(request, _("There is no tie to decide now."))
        repeat_typing(request)
        return redirect(back)
    form = TieForm(lot, **posted(request))

    def save() -> str:
        data = form.cleaned_data
        decisions.decide_tie(
            tender=tender,
            user=request.user,
            bid=get_object_or_404(Bid, lot__tender=tender, code=data["selected"][0]),
            also_selected=data["selected"][1:],
            among=data["tied"],
            **{name: data[name] for name in ("method", "reason", "on")},
        )
        messages.success(request, _("The decision is recorded."))
        return reverse("comparison", args=[tender.pk], query={"lot": lot.lot.code})

    title = _("Record how the tie was decided")
    intro = _("The bids keep their shared rank. The report names the selected bid and this record.")
    intro = f"{rounding_note(lot)} {intro}".strip()
    decided = _tie_decision(tender, lot.lot.code)
    return form_page(request, form, save, replaces=decided, title=title, intro=intro, back=back)


@tender_view(Role.OFFICER)
def thresholds(request: Request, tender: Tender) -> HttpResponse:
    kept = Thresholds.objects.filter(tender=tender).first()
    form, back = (
        ThresholdsForm(instance=kept, **posted(request)),
        reverse("findings", args=[tender.pk]),
    )

    def save() -> str:
        decisions.set_thresholds(tender=tender, user=request.user, values=form.cleaned_data)
        return back

    intro = _(
        "A price is flagged as abnormally low when it is at least this far below. The Act sets no "
        "percentage, and a flag never excludes a bid."
    )
    return form_page(
        request, form, save, title=_("When a price is flagged"), intro=intro, back=back
    )
