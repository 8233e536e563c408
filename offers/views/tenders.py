"""The list of tenders."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django_tables2 import RequestConfig

from offers.base.errors import quoted
from offers.services.access import visible_tenders
from offers.tables.tenders import TenderTable
from offers.views.access import Request, signed_in


@signed_in
def tender_list(request: Request) -> HttpResponse:
    tenders = visible_tenders(request.user).select_related("authority")
    if words := quoted(request.GET.get("q", ""), 200).strip():
        tenders = tenders.filter(Q(title__icontains=words) | Q(reference__icontains=words))
    table = TenderTable(tenders.annotate(bid_count=Count("lots__bids")), order_by="-changed_at")
    RequestConfig(request, paginate={"per_page": 25}).configure(table)
    return render(request, "tenders/list.html", {"table": table, "words": words})


urlpatterns = [path("", tender_list, name="tenders")]
