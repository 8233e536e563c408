"""The list of tenders, and the page that starts one."""

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from offers.base.errors import InputError, quoted
from offers.forms.tenders import NewTenderForm
from offers.services.access import visible_tenders
from offers.services.setup import start_tender
from offers.tables.tenders import TenderTable
from offers.views.access import Request, signed_in
from offers.views.responses import form_page, posted


@signed_in
def tender_list(request: Request) -> HttpResponse:
    tenders = visible_tenders(request.user).select_related("authority")
    if words := quoted(request.GET.get("q", ""), 200).strip():
        tenders = tenders.filter(Q(title__icontains=words) | Q(reference__icontains=words))
    table = TenderTable(tenders.annotate(bid_count=Count("lots__bids")), order_by="-changed_at")
    RequestConfig(request, paginate={"per_page": 25}).configure(table)
    return render(request, "tenders/list.html", {"table": table, "words": words})


@signed_in
def tender_new(request: Request) -> HttpResponse:
    user = request.user
    if not (user.authority or user.is_superuser):
        raise InputError(
            _("Your account belongs to no authority yet. Ask your administrator to add you to one.")
        )
    form = NewTenderForm(user, **posted(request))

    def save() -> str:
        authority, way = form.chosen_authority(), form.cleaned_data["way"]
        facts = form.tender(authority)
        tender = start_tender(user=user, tender=facts, authority=authority, way=way)
        messages.success(request, _("The tender was created."))
        if way == "file" and facts.authority.name not in ("", authority.name):
            names = {"named": facts.authority.name, "own": authority}
            messages.warning(
                request,
                _("The file names the authority %(named)s. The tender now belongs to %(own)s.")
                % names,
            )
        return tender.get_absolute_url()

    words = {"title": _("New tender"), "submit": _("Create the tender")}
    return form_page(request, form, save, "tenders/new.html", back=reverse("tenders"), **words)
