"""A tender's history. It is only ever read."""

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from offers.forms.history import HistoryFilter
from offers.models.tenders import Tender
from offers.services import history
from offers.views.access import Request, tender_view
from offers.views.responses import download

SAVES_ON_A_PAGE = 25
ENTRIES_ON_A_PAGE = 100


def _filtered(request: Request, tender: Tender) -> tuple[HistoryFilter, history.Entries]:
    form = HistoryFilter(tender, request.GET)
    if not form.is_valid():
        return form, tender.history.none()
    return form, history.matching(tender, **form.cleaned_data)


@tender_view()
def saves(request: Request, tender: Tender) -> HttpResponse:
    form, entries = _filtered(request, tender)
    page = Paginator(history.batches(entries), SAVES_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {"form": form, "page": page, "saves": history.folded(entries, list(page))}
    return render(request, "history/history.html", context)


@tender_view()
def one_save(request: Request, tender: Tender, historyentry_id: int) -> HttpResponse:
    """All that was saved together with this entry, within the list's filter."""
    batch = get_object_or_404(tender.history, pk=historyentry_id).batch
    form, entries = _filtered(request, tender)
    paginator = Paginator(entries.filter(batch=batch).order_by("pk"), ENTRIES_ON_A_PAGE)
    if not paginator.count:
        raise Http404
    page = paginator.get_page(request.GET.get("page"))
    context = {"form": form, "page": page, "save": history.save_of(list(page), paginator.count)}
    return render(request, "history/save.html", context)


@tender_view()
def export(request: Request, tender: Tender) -> HttpResponseBase:
    return download(tender, history.history_csv(tender), _("history.csv"))
