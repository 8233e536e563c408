"""The files behind a review's values: the originals, their pages and pieces of those."""

from dataclasses import dataclass

from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.documents.arrivals import Format
from offers.documents.content import Box, Place
from offers.documents.pictures import PICTURED, page_picture
from offers.models.bids import BidFile
from offers.models.inbox import WaitingFile
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import files
from offers.services.inbox.prices import page_of
from offers.services.inbox.readings import reading_of
from offers.services.inbox.review import Review
from offers.services.inbox.waiting import files_of
from offers.views.access import Request, tender_view
from offers.views.responses import stored_file

_LARGEST = 100_000


@dataclass(frozen=True)
class Evidence:
    """A place as the page shows it: a `picture` if it has one, and otherwise its `text`."""

    where: str
    url: str
    text: str = ""
    picture: str = ""


def evidence(review: Review, place: Place) -> Evidence:
    file = review.files[place.file]
    args, name = [review.tender.pk, file.pk], file.name.rpartition("/")[2]
    if not place.page or review.format_of(place.file) not in PICTURED:
        where = " · ".join(filter(None, [name, place.sheet, place.cell]))
        return Evidence(where, reverse("inbox_file", args=args), place.text)
    query = {"page": str(place.page)}
    if place.box:
        query["box"] = ",".join(f"{side:.1f}" for side in place.box)
    return Evidence(
        f"{name} · " + _("p. %(page)s") % {"page": place.page},
        reverse("inbox_page", args=args, query=query),
        place.text,
        reverse("inbox_picture", args=args, query=query) if place.box else "",
    )


@tender_view(Role.OFFICER)
def original(request: Request, tender: Tender, waitingfile_id: int) -> HttpResponseBase:
    return stored_file(tender, get_object_or_404(files_of(tender), pk=waitingfile_id), view=True)


@tender_view(Role.OFFICER)
def page(request: Request, tender: Tender, waitingfile_id: int) -> HttpResponse:
    file = get_object_or_404(files_of(tender), pk=waitingfile_id)
    if not _format_of(tender, file):
        return redirect("inbox_file", tender.pk, file.pk)
    number, _box = _asked(request)
    return render(request, "inbox/page.html", {"file": file, "number": number})


@tender_view(Role.OFFICER)
def picture(request: Request, tender: Tender, waitingfile_id: int) -> HttpResponse:
    """The piece around the box or, with `whole`, the page with the box marked."""
    file = get_object_or_404(files_of(tender), pk=waitingfile_id)
    if not (kind := _format_of(tender, file)):
        return redirect("inbox_file", tender.pk, file.pk)
    (number, box), whole = _asked(request), "whole" in request.GET
    path = files.path_of(tender, file.sha256)
    content = page_picture(path, kind, number, box, marked=whole)
    return HttpResponse(content, content_type="image/png")


@tender_view()
def page_of_cell(request: Request, tender: Tender, file_id: int) -> HttpResponse:
    """Leads to the page of a PDF on which a price of a confirmed bid stands."""
    file = get_object_or_404(BidFile, bid__lot__tender=tender, pk=file_id)
    cell = (request.GET.get("sheet", ""), request.GET.get("cell", ""))
    try:
        number = page_of(tender, file.sha256, cell)
    except InputError:
        number = None
    anchor = f"page={number}" if number else None
    return redirect(reverse("bid_file", args=[tender.pk, file.pk], fragment=anchor))


def _format_of(tender: Tender, file: WaitingFile) -> Format | None:
    """None for a file that has no pages to show."""
    reading = reading_of(tender, file)
    return reading.arrival.format if reading and reading.arrival.format in PICTURED else None


def _asked(request: Request) -> tuple[int, Box | None]:
    try:
        number = int(request.GET.get("page", "1"))
        sides = request.GET.get("box")
        box = Box(*map(float, sides.split(","))) if sides else None
    except (ValueError, TypeError):
        raise Http404 from None
    if not 0 < number < _LARGEST or not all(abs(side) < _LARGEST for side in box or ()):
        raise Http404
    return number, box
