"""The values and marks under criteria, and the scores that they give."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.base.formats import number
from offers.evaluation import criteria as core
from offers.evaluation import scorecard
from offers.evaluation.wording import lot_name
from offers.forms.criteria.setups import offered_setups
from offers.forms.scoring import MarksForm, RoundingForm, ValuesForm, WithdrawForm
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.scoring import Criterion, Mark, ScoreRules
from offers.models.tenders import Lot, Tender
from offers.services import scoring as service
from offers.services.criteria import Scope
from offers.services.reading import evaluation_of
from offers.services.transfer.scoring import criterion_record
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_urls, chosen_lot
from offers.views.notes import Links
from offers.views.responses import form_page, posted


def page_url(request: Request, lot: Lot | None = None) -> str:
    """The scoring page of this lot, or else of the one that the user came from."""
    code = lot.code if lot else request.GET.get("lot")
    return reverse("scoring", args=[request.tender.pk], query={"lot": code} if code else None)


@tender_view()
def scoring(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    own = lot.lot.criteria is not None
    row = tender.lots.filter(code=lot.lot.code).first()
    scope = Scope(tender, row if own else None)
    keys = dict(scope.rows.values_list("code", "pk"))
    context = {
        "evaluation": evaluation,
        "tender": lot.tender,
        "own": own,
        "lot_key": row and row.pk,
        "setups": [] if keys else offered_setups(scope),
        "in_lot": urlencode({"lot": lot.lot.code}),
        "lot": lot,
        "urls": bid_urls(tender),
        "keys": keys,
        "tables": scorecard.tables(lot),
        "has_price": core.PRICE in keys,
        "has_marks": Mark.objects.filter(criterion__tender=tender).exists(),
        "seats": [] if tender.locked else service.seats_of(tender, request.user, request.role),
        "blockers": Links(request, evaluation).of_page("scoring", lot),
    }
    return render(request, "scoring/scoring.html", context)


def full_name(criterion: Criterion) -> str:
    """With its lot and its group, where it has them."""
    return " – ".join(str(each) for each in (criterion.lot, criterion.group, criterion) if each)


def _assessed(tender: Tender, criterion_id: int) -> Criterion:
    criterion = get_object_or_404(tender.criteria, pk=criterion_id)
    if not criterion_record(criterion).is_entered:
        raise Http404
    return criterion


def _labelled_bids(criterion: Criterion, but: Any) -> list[tuple[Bid, str]]:
    """The bids that compete under the criterion, without those whose keys are in `but`."""
    evaluation = evaluation_of(criterion.tender)
    rows = Bid.objects.filter(lot__tender=criterion.tender, lot__own_criteria=bool(criterion.lot))
    rows = (rows.filter(lot=criterion.lot) if criterion.lot else rows).exclude(pk__in=but)
    found = []
    for bid in rows.select_related("supplier", "lot"):
        result = evaluation.bids.get(bid.code)
        if result and result.in_procedure:
            lot = f" ({lot_name(evaluation.lot(result.bid.lot).lot)})"
            found.append((bid, f"{bid}{lot if len(evaluation.lots) > 1 else ''}"))
    return found


@tender_view(Role.OFFICER)
def values(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    criterion = _assessed(tender, criterion_id)
    bids = _labelled_bids(criterion, criterion.mark_set.values("bid"))
    form = ValuesForm(criterion, bids, **posted(request))

    def save() -> str:
        service.set_values(
            tender=tender, user=request.user, criterion=criterion, values=form.values()
        )
        return f"{page_url(request, criterion.lot)}#criterion-{criterion.pk}"

    if criterion.max:
        intro = _("Enter the one mark from 0 to %(max)s that the whole committee agreed on.")
    else:
        intro = _("Enter the value that each bid offers.")
    intro %= {"max": number(criterion.max or 0)}
    context = {
        "title": full_name(criterion),
        "intro": intro,
        "back": page_url(request, criterion.lot),
    }
    return form_page(request, form, save, "scoring/values.html", criterion=criterion, **context)


@tender_view(Role.COMMITTEE)
def marks(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    """The user's own marks or, for an officer, those of the member that `?member=` names."""
    criterion = _assessed(tender, criterion_id)
    seats = {str(seat.pk): seat for seat in service.seats_of(tender, request.user, request.role)}
    own = next((key for key, seat in seats.items() if seat.user_id == request.user.pk), "")
    if not (member := seats.get(request.GET.get("member", own))):
        raise Http404 if "member" in request.GET else PermissionDenied
    bids = _labelled_bids(criterion, criterion.criterionvalue_set.values("bid"))
    form = MarksForm(criterion, bids, service.marks_of(member, criterion), **posted(request))

    def save() -> str:
        service.give_marks(
            tender=tender, user=request.user, member=member, criterion=criterion, marks=form.marks()
        )
        messages.success(request, _("The marks are saved."))
        return page_url(request, criterion.lot)

    context = {
        "title": full_name(criterion),
        "member": member,
        "back": page_url(request, criterion.lot),
    }
    return form_page(request, form, save, "scoring/marks.html", criterion=criterion, **context)


@tender_view(Role.OFFICER)
def withdraw(request: Request, tender: Tender) -> HttpResponse:
    authors = Mark.objects.filter(criterion__tender=tender).values_list("by", flat=True)
    form = WithdrawForm(sorted(set(authors)), tender.lots.all(), **posted(request))

    def save() -> str:
        service.withdraw_marks(tender=tender, user=request.user, **form.cleaned_data)
        return page_url(request)

    return form_page(
        request,
        form,
        save,
        title=_("Withdraw a member's marks"),
        intro=_("The member's marks stop counting under every criterion. The history keeps them."),
        submit=_("Withdraw the marks"),
        danger=True,
        back=page_url(request),
    )


@tender_view(Role.OFFICER)
def rounding(request: Request, tender: Tender) -> HttpResponse:
    form = RoundingForm(
        instance=ScoreRules.objects.filter(tender=tender).first(), **posted(request)
    )

    def save() -> str:
        service.set_rounding(tender=tender, user=request.user, values=form.cleaned_data)
        return page_url(request)

    title = _("How scores are rounded")
    intro = _("Bids are ranked on the rounded score, so fewer decimals make a tie more likely.")
    return form_page(request, form, save, title=title, intro=intro, back=page_url(request))
