"""A bid's register checks, the look-ups that forms make, and the administrator's switch."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from offers.base.errors import InputError
from offers.base.formats import HARD_SPACE, money, number
from offers.base.identifiers import check_currency, check_ico
from offers.base.values import check_day
from offers.forms.conflicts import SHOWN
from offers.forms.registers import SwitchForm
from offers.models.fields import typed_number
from offers.models.people import Role
from offers.models.registers import RegisterCheck
from offers.models.tenders import Tender
from offers.registers.checks import standing_of, state_of
from offers.registers.wording import outcomes
from offers.services import registers
from offers.services.transfer.copying import grouped
from offers.views.access import Request, only, tender_view
from offers.views.lookups import bid_or_404
from offers.views.responses import form_page, posted, stored_file


@tender_view()
def checks(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    """A check stands for a bidder only while its name and IČO are those that were checked."""
    bid = bid_or_404(tender, bid_id)
    supplier = registers.supplier_of(tender, bid)
    rows = bid.register_checks.order_by("-checked_at", "pk")
    runs = grouped(rows, lambda row: (row.company, row.ico, row.checked_at))
    bidders = []
    for bidder in registers.bidders_of(supplier):
        latest = next((key for key in runs if key[:2] == (bidder.name, bidder.ico)), None)
        bidders.append((bidder, _run(runs.pop(latest)) if latest else None))
    on = registers.lookups_are_on()
    context = {
        "bid": bid,
        "supplier": supplier,
        "bidders": bidders,
        "earlier": [_run(each) for each in runs.values()],
        "on": on,
        "can_check": on and request.role == Role.OFFICER and any(x.ico for x, _last in bidders),
    }
    return render(request, "registers/checks.html", context)


def _run(rows: Sequence[RegisterCheck]) -> dict[str, Any]:
    replies = {row.name: row for row in rows if row.sha256}
    return {"first": rows[0], "rows": rows, "replies": list(replies.values())}


@tender_view(Role.OFFICER)
@require_POST
def check_now(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    # This field makes `tender_view` hold the tender's lock. The page never sends it.
    if SHOWN in request.POST:
        return HttpResponseBadRequest()
    try:
        registers.check_bid(tender=tender, user=request.user, bid=bid)
    except InputError as error:
        messages.error(request, str(error))
    return redirect("register_checks", tender.pk, bid.pk)


@tender_view()
def reply(request: Request, tender: Tender, registercheck_id: int) -> HttpResponseBase:
    answered = RegisterCheck.objects.filter(bid__lot__tender=tender).exclude(sha256="")
    return stored_file(tender, get_object_or_404(answered, pk=registercheck_id))


@tender_view(Role.OFFICER)
@require_GET
def company(request: Request, tender: Tender) -> HttpResponse:
    try:
        if not (ico := check_ico(request.GET.get("ico", ""))):
            raise InputError(_("This must not be empty."))
        found = registers.find_company(ico)
    except InputError as error:
        return JsonResponse({"text": str(error), "warning": True})
    warnings = [
        outcomes()[answer.outcome]
        for answer in standing_of(found)
        if state_of(answer.outcome) in ("look", "found")
    ]
    vat = {
        True: _("ARES has it as a VAT payer."),
        False: _("ARES does not have it as a VAT payer."),
        None: _("ARES does not say whether it is a VAT payer."),
    }
    return JsonResponse(
        {
            "text": " ".join([*warnings, vat[found.pays_vat]]),
            "warning": bool(warnings),
            "values": {"name": found.name, "dic": found.dic, "address": found.address},
        }
    )


@tender_view(Role.OFFICER)
@require_GET
def rate(request: Request, tender: Tender) -> HttpResponse:
    try:
        if not (request.GET.get("currency") and request.GET.get("day")):
            raise InputError(_("Enter the bid's currency and the day of the rate first."))
        currency, day = check_currency(request.GET["currency"]), check_day(request.GET["day"])
        offer = registers.offer_rate(tender=tender, currency=currency, day=day)
    except InputError as error:
        return JsonResponse({"text": str(error), "warning": True})
    quotes = "; ".join(
        f"{number(quote.amount)}{HARD_SPACE}{code} = {money(quote.crowns)}"
        for code, quote in offer.quotes.items()
    )
    said = [
        _("ČNB's list of %(day)s: %(quotes)s.") % {"day": date_format(offer.day), "quotes": quotes}
    ]
    if offer.day != day:
        said.append(
            _("That is not the day you chose. ČNB issues a list only on working days, after 14:30.")
        )
    if offer.rounded:
        said.append(_("The rate is rounded to six decimal places."))
    equation = f"1{HARD_SPACE}{currency} = {money(offer.rate, tender.currency)}"
    return JsonResponse(
        {
            "text": " ".join(said),
            "warning": offer.day != day,
            "rate": typed_number(offer.rate),
            "accept": _("Use the rate %(rate)s") % {"rate": equation},
        }
    )


@only("is_superuser")
def switch(request: Request) -> HttpResponse:
    form = SwitchForm(initial={"enabled": registers.lookups_are_on()}, **posted(request))

    def save() -> str:
        registers.switch_lookups(user=request.user, on=form.cleaned_data["enabled"])
        messages.success(request, _("The changes were saved."))
        return reverse("registers")

    addresses = [
        ("ARES", "TENDERAPP_ARES_URL", settings.ARES_URL),
        (_("List of unreliable VAT payers"), "TENDERAPP_VAT_PAYERS_URL", settings.VAT_PAYERS_URL),
        (_("ČNB exchange rates"), "TENDERAPP_CNB_URL", settings.CNB_URL),
    ]
    intro = _(
        "With look-ups on, the server sends suppliers' IČO and DIČ to the registers, and asks ČNB "
        "for rates. Leave them off if it has no access to the internet."
    )
    context = {"title": _("Public registers"), "intro": intro, "addresses": addresses}
    return form_page(request, form, save, "registers/switch.html", **context)
