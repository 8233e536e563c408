"""The shipped price lists, and the editor of a bid's tariff or a lot's price list."""

from io import BytesIO

from django import forms
from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.forms.calls.tariffs import TariffForm, TariffImportForm
from offers.forms.conflicts import Record
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.tenders import Lot, Tender
from offers.services.calls import directions_of
from offers.services.reading import evaluation_of
from offers.services.tariffs import Holder, set_tariff, shipped, tariff_of
from offers.tariffs import comparison
from offers.tariffs import tariff as files
from offers.tariffs.description import describe
from offers.tariffs.tariff import Tariff
from offers.views.access import Request, signed_in, tender_view
from offers.views.responses import download, form_page, posted


@signed_in
def published(request: Request) -> HttpResponse:
    lists = [(key, prices, describe(prices)) for key, prices in shipped().items()]
    return render(request, "calls/tariffs.html", {"lists": lists})


@signed_in
def published_file(request: Request, name: str) -> HttpResponseBase:
    if name not in shipped():
        raise Http404
    content = BytesIO(files.write(shipped()[name]).encode())
    return FileResponse(content, as_attachment=True, filename=f"{name}.json")


def _holder(tender: Tender, bid_id: int | None = None, lot_id: int | None = None) -> Holder:
    if bid_id is not None:
        return get_object_or_404(Bid, lot__tender=tender, pk=bid_id)
    return get_object_or_404(Lot, tender=tender, pk=lot_id)


def _urls(holder: Holder) -> dict[str, str]:
    lot, route = (holder.lot, "bid_tariff") if isinstance(holder, Bid) else (holder, "price_list")
    urls = {
        action: reverse(f"{route}_{action}", args=[lot.tender_id, holder.pk])
        for action in ("edit", "import", "file", "remove")
    }
    overview = reverse("real_calls", args=[lot.tender_id])
    return urls | {"back": f"{overview}?{urlencode({'lot': lot.code})}"}


def _title(holder: Holder) -> str:
    if isinstance(holder, Bid):
        return _("Tariff of %(supplier)s") % {"supplier": holder}
    return _("Your own reference price list")


def _currency(holder: Holder) -> str:
    return (holder.currency if isinstance(holder, Bid) else "") or holder.owner.currency


def _draft(tender: Tender, holder: Holder) -> Tariff:
    """What the editor starts from: the prefix table and, for a bid, its call rates."""
    directions = directions_of(tender)
    if isinstance(holder, Lot):
        return Tariff(directions={row.code: tuple(row.prefixes) for row in directions})
    evaluation = evaluation_of(tender)
    return comparison.tariff_of(evaluation.tender, evaluation.bids[holder.code].bid, directions)


@tender_view(Role.OFFICER)
def edit(request: Request, tender: Tender, **key: int) -> HttpResponse:
    holder = _holder(tender, **key)
    stored, urls = tariff_of(holder), _urls(holder)
    form = TariffForm(stored or _draft(tender, holder), _currency(holder), **posted(request))

    def save() -> str:
        set_tariff(user=request.user, holder=holder, tariff=form.tariff)
        messages.success(request, _("The tariff is saved."))
        return urls["edit" if "more" in request.POST else "back"]

    context = {"title": _title(holder), "urls": urls, "stored": stored}
    kept = Record(_("A tariff is saved"), _("yes") if stored else _("no"))
    return form_page(request, form, save, "calls/tariff_edit.html", replaces=kept, **context)


@tender_view(Role.OFFICER)
def import_file(request: Request, tender: Tender, **key: int) -> HttpResponse:
    holder = _holder(tender, **key)
    form, editor = TariffImportForm(_currency(holder), **posted(request)), _urls(holder)["edit"]

    def save() -> str:
        set_tariff(user=request.user, holder=holder, tariff=form.tariff)
        messages.success(request, _("The tariff is saved."))
        return editor

    intro = _("This replaces the whole tariff. You can edit it afterwards.")
    return form_page(request, form, save, title=_title(holder), intro=intro, back=editor)


@tender_view()
def export_file(request: Request, tender: Tender, **key: int) -> HttpResponseBase:
    if not (stored := tariff_of(_holder(tender, **key))):
        raise Http404
    return download(tender, files.write(stored).encode(), pgettext("file name", "tariff") + ".json")


@tender_view(Role.OFFICER)
def remove(request: Request, tender: Tender, **key: int) -> HttpResponse:
    holder = _holder(tender, **key)
    urls = _urls(holder)

    def save() -> str:
        set_tariff(user=request.user, holder=holder, tariff=None)
        return urls["back"]

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_title(holder),
        intro=_("Removing the tariff changes neither the bids’ prices nor the ranking."),
        submit=_("Remove the tariff"),
        danger=True,
        back=urls["edit"],
    )
