"""The exclusion of a bid, and taking it back."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.forms.qualification.exclusion import ExclusionForm
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import clarifications as services
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_or_404
from offers.views.qualification.clarifications import listed_shortfalls
from offers.views.qualification.dossier import dossier_context, dossier_url, exclusion_of
from offers.views.responses import changed_meanwhile, form_page, posted


@tender_view(Role.OFFICER)
def exclude(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    context = dossier_context(tender, bid)
    # What the app only proposes, such as a document that nobody has looked for, is no reason.
    confirmed = (cell for cell in context["assessment"].shortfalls if cell.confirmation)
    shortfalls = listed_shortfalls(confirmed)
    initial = {
        "ground": bid.exclusion_ground or (shortfalls and "conditions"),
        "reasons": bid.excluded or shortfalls,
    }
    evaluation = evaluation_of(tender)
    form = ExclusionForm(evaluation.bids[bid.code], evaluation, initial=initial, **posted(request))
    context |= {
        "title": _("Edit the exclusion") if bid.excluded else _("Exclude the bid"),
        "submit": _("Save") if bid.excluded else _("Exclude the bid"),
        "clarifications": bid.clarifications.filter(sent_on__isnull=False, answered_on=None),
        "replaces": exclusion_of(bid),
    }

    def save() -> str:
        ground, reasons = form.cleaned_data["ground"], form.all_reasons()
        services.exclude(tender=tender, user=request.user, bid=bid, ground=ground, reasons=reasons)
        _announce(request, bid, _("The bid is excluded."))
        return dossier_url(bid)

    template = "qualification/exclude.html"
    return form_page(request, form, save, template, danger=True, back=dossier_url(bid), **context)


@tender_view(Role.OFFICER)
@require_POST
def readmit(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    if changed_meanwhile(request, exclusion_of(bid)):
        return redirect(dossier_url(bid))
    services.readmit(tender=tender, user=request.user, bid=bid)
    _announce(request, bid, _("The exclusion is taken back."))
    return redirect(dossier_url(bid))


def _announce(request: Request, bid: Bid, done: str) -> None:
    winners = evaluation_of(request.tender).lot(bid.lot.code).winners
    names = ", ".join(result.bid.supplier.name for result in winners)
    ranking = _("In first place: %(names)s") % {"names": names} if names else _("No bid is ranked.")
    messages.success(request, f"{done} {ranking}")
