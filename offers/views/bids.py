"""The list of bids, and the forms that record, correct and delete one."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from offers.forms.bids import BidForm, SupplierForm
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services.bids import delete_bid, repeated_bids, save_bid
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.bid_detail import bid_or_404
from offers.views.grids import correction_page, officers_post_in_turn, refuse_if_locked
from offers.views.responses import form_page, posted


@tender_view()
def bids(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    stored = Bid.objects.filter(lot__tender=tender).select_related("lot")
    rows = {bid.code: bid for bid in stored}
    context = {
        "evaluation": evaluation,
        "tender": evaluation.tender,
        "bids": [
            (rows[bid.id], evaluation.bids[bid.id])
            for bid in evaluation.tender.bids
            if bid.id in rows
        ],
        "repeated": repeated_bids(evaluation.tender),
        "has_items": any(evaluation.tender.entries.values()),
    }
    return render(request, "bids/list.html", context)


@tender_view(Role.OFFICER)
@officers_post_in_turn
def bid_edit(request: Request, tender: Tender, bid_id: int | None = None) -> HttpResponse:
    refuse_if_locked(request)
    bid = None if bid_id is None else bid_or_404(tender, bid_id)
    form = BidForm(tender, request.user, instance=bid, **posted(request))

    def save() -> str:
        saved = save_bid(
            tender=tender,
            user=request.user,
            bid=bid,
            supplier=form.chosen_supplier(),
            details=form.details(),
            uploads=form.cleaned_data["uploads"],
            removed=list(form.cleaned_data.get("removed", ())),
        )
        messages.success(request, _("The bid of %(bid)s was saved.") % {"bid": saved})
        late = tender.deadline and saved.received_at and saved.received_at > tender.deadline
        if late:
            messages.warning(request, _("The bid came after the deadline, so it is disregarded."))
        if bid or late:
            return reverse("bids", args=[tender.pk])
        return reverse("prices", args=[tender.pk, saved.pk])

    return form_page(
        request,
        form,
        save,
        "bids/edit.html",
        bid=bid,
        title=_("Details of the bid") if bid else _("New bid"),
        submit=_("Save") if bid else _("Save and enter the prices"),
        back=reverse("bids", args=[tender.pk]),
    )


@tender_view(Role.OFFICER)
@officers_post_in_turn
def supplier_edit(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    form, back = SupplierForm(instance=bid.supplier, **posted(request)), bid.get_absolute_url()

    title = _("Details of the supplier")
    intro = _("A correction shows in all unfinalised tenders of which you are an officer.")
    return correction_page(request, form, title=title, intro=intro, back=back)


@tender_view(Role.OFFICER)
def bid_delete(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    refuse_if_locked(request)
    bid = bid_or_404(tender, bid_id)

    def save() -> str:
        delete_bid(tender=tender, user=request.user, bid=bid)
        messages.success(request, _("The bid of %(bid)s was deleted.") % {"bid": bid})
        return reverse("bids", args=[tender.pk])

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete the bid of %(bid)s?") % {"bid": bid},
        intro=_(
            "Its prices, files and qualification go with it. Delete only a bid that was recorded "
            "by mistake. A bid that really came must stay in the report, so exclude it instead."
        ),
        submit=_("Delete the bid"),
        danger=True,
        back=bid.get_absolute_url(),
    )


urlpatterns = [
    path("tenders/<int:tender_id>/bids/", bids, name="bids"),
    path("tenders/<int:tender_id>/bids/new/", bid_edit, name="bid_new"),
    path("tenders/<int:tender_id>/bids/<int:bid_id>/edit/", bid_edit, name="bid_edit"),
    path(
        "tenders/<int:tender_id>/bids/<int:bid_id>/supplier/", supplier_edit, name="supplier_edit"
    ),
    path("tenders/<int:tender_id>/bids/<int:bid_id>/delete/", bid_delete, name="bid_delete"),
]
