"""The list of tenders, and the pages that start and delete one."""

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from offers.base.errors import InputError, quoted
from offers.forms.conflicts import Record
from offers.forms.tenders import DELETED_WITH_IT, NewTenderForm
from offers.models.people import Role
from offers.models.search import containing
from offers.models.tenders import Tender
from offers.services.access import visible_tenders
from offers.services.deadlines import deadlines_by_tender
from offers.services.deleting import check_deletable, delete_tender
from offers.services.setup import start_tender
from offers.services.tasks import takes_bids_in_a_table
from offers.tables.tenders import TenderTable
from offers.views.access import Request, signed_in, tender_view
from offers.views.responses import form_page, posted


@signed_in
def tender_list(request: Request) -> HttpResponse:
    tenders = visible_tenders(request.user).select_related("authority")
    if words := quoted(request.GET.get("q", ""), 200).strip():
        tenders = tenders.filter(containing(words, "title", "reference"))
    table = TenderTable(tenders.annotate(bid_count=Count("lots__bids")), order_by="-changed_at")
    RequestConfig(request, paginate={"per_page": 25}).configure(table)
    shown = [row.record for row in table.paginated_rows]
    table.deadlines = deadlines_by_tender(shown)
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
        key = form.key(facts, request.session.session_key or "")
        repeated = Tender.objects.filter(key=key).exists()
        tender = start_tender(user=user, tender=facts, authority=authority, way=way, key=key)
        if repeated:
            messages.info(request, _("You have already created this tender. Here it is."))
            return tender.get_absolute_url()
        messages.success(request, _("The tender was created."))
        if way == "file" and facts.authority.name not in ("", authority.name):
            names = {"named": facts.authority.name, "own": authority}
            messages.warning(
                request,
                _("The file names the authority %(named)s. The tender now belongs to %(own)s.")
                % names,
            )
        if way not in ("copy", "file") and takes_bids_in_a_table(facts):
            return reverse("bid_table", args=[tender.pk])
        return tender.get_absolute_url()

    words = {"title": _("New tender"), "submit": _("Create the tender")}
    return form_page(request, form, save, "tenders/new.html", back=reverse("tenders"), **words)


@tender_view(Role.OFFICER)
def tender_delete(request: Request, tender: Tender) -> HttpResponse:
    try:
        check_deletable(tender)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(tender)

    def save() -> str:
        delete_tender(tender=tender, user=request.user)
        messages.success(request, _("The tender “%(title)s” was deleted.") % {"title": tender})
        return reverse("tenders")

    changed = date_format(timezone.localtime(tender.changed_at), "j. n. Y H:i:s")
    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete the tender “%(title)s”?") % {"title": tender},
        intro=f"{DELETED_WITH_IT} "
        + _("If the procedure really took place, cancel it in the report's conclusion instead."),
        submit=_("Delete the tender"),
        danger=True,
        back=tender.get_absolute_url(),
        replaces=Record(_("Last change"), changed),
    )
