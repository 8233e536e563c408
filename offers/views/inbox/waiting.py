"""The list of waiting bids, the drop of files, and moving or discarding them."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.forms.inbox.files import DISCARD, DropForm, PlaceForm
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import jobs
from offers.services.inbox import sorting, waiting
from offers.services.inbox.review import arrived
from offers.views.access import Request, tender_view
from offers.views.grids import refuse_if_locked
from offers.views.responses import form_page, posted


@tender_view(Role.OFFICER)
def inbox(request: Request, tender: Tender) -> HttpResponse:
    """The page's script sends a large drop in parts, each with `more`, and then asks to read it."""
    form = DropForm(**posted(request))
    if "more" in request.POST and form.is_valid():
        waiting.receive(tender=tender, user=request.user, uploads=form.uploads())
        return HttpResponse(status=204)

    def save() -> str:
        waiting.receive(tender=tender, user=request.user, uploads=form.uploads())
        return sorting.start_reading(tender=tender, user=request.user).get_absolute_url()

    running = tender.jobs.filter(state__in=jobs.UNENDED, work__startswith=sorting.__name__)
    bids = [arrived(tender, each) for each in tender.inbox.all()]
    job = running.filter(user=request.user).first()
    return form_page(request, form, save, "inbox/inbox.html", bids=bids, job=job)


@tender_view(Role.OFFICER)
@require_POST
def read(request: Request, tender: Tender) -> HttpResponse:
    return redirect(sorting.start_reading(tender=tender, user=request.user))


@tender_view(Role.OFFICER)
def discard(request: Request, tender: Tender, waitingbid_id: int) -> HttpResponse:
    refuse_if_locked(request)
    if not (bid := tender.inbox.filter(pk=waitingbid_id).first()):
        return render(request, "inbox/gone.html", status=404)
    back = reverse("inbox", args=[tender.pk])

    def save() -> str:
        waiting.discard_bid(tender=tender, user=request.user, waiting=bid)
        messages.success(request, _("“%(name)s” was discarded.") % {"name": bid})
        return back

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Discard “%(name)s”?") % {"name": bid},
        intro=_(
            "Discard only what is no bid for this tender. A bid that really came must be in the "
            "report, even if it is late or faulty, so confirm it instead. The history keeps the "
            "names and checksums of discarded files."
        ),
        submit=_("Discard the files"),
        danger=True,
        back=back,
    )


@tender_view(Role.OFFICER)
def move(request: Request, tender: Tender, waitingfile_id: int) -> HttpResponse:
    refuse_if_locked(request)
    file = get_object_or_404(waiting.files_of(tender), pk=waitingfile_id)
    form, back = PlaceForm(file, **posted(request)), file.waiting.get_absolute_url()

    def save() -> str:
        if form.cleaned_data["to"] == DISCARD:
            waiting.discard_file(tender=tender, user=request.user, file=file)
            messages.success(request, _("“%(name)s” was discarded.") % {"name": file})
        else:
            waiting.move_file(tender=tender, user=request.user, file=file, to=form.destination())
            messages.success(request, _("“%(name)s” was moved.") % {"name": file})
        return reverse("inbox", args=[tender.pk])

    intro = _("An archive or an e-mail takes along all that it holds.")
    return form_page(request, form, save, title=file.name, intro=intro, back=back)
