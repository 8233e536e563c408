"""A tender's home page."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path

from offers.models.tenders import Tender
from offers.views.access import Request, tender_view


@tender_view()
def overview(request: Request, tender: Tender) -> HttpResponse:
    return redirect("comparison", tender.pk)


urlpatterns = [path("tenders/<int:tender_id>/", overview, name="tender")]
