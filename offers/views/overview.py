"""A tender's home page: the task list."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.evaluation import scorecard
from offers.evaluation.result import Evaluation
from offers.models.tenders import Tender
from offers.services.contracting_tasks import contracting_tasks
from offers.services.reading import evaluation_of
from offers.services.scoring import seats_of
from offers.services.tasks import task_list
from offers.views.access import Request, tender_view
from offers.views.notes import Links
from offers.views.scoring import full_name

NOTES_SHOWN = 4
TO_DO = ("not_started", "in_progress")


def _duties(request: Request, evaluation: Evaluation) -> list[dict[str, str]]:
    """What the user owes as a member of the committee, and nobody else can do."""
    tender = request.tender
    seat = seats_of(tender, request.user, request.role).filter(user=request.user).first()
    if not seat or tender.locked or not evaluation.bids:
        return []
    duties = []
    if not seat.made_on:
        text = _("Declare whether you have a conflict of interest.")
        duties.append({"text": text, "url": reverse("declaration", args=[tender.pk])})
    owed = {
        (None if lot.lot.criteria is None else lot.lot.code, table.criterion.code)
        for lot in evaluation.lots
        for table in scorecard.tables(lot)
        if table.takes_marks and seat.name in table.waiting_for
    }
    for criterion in tender.criteria.select_related("lot", "group"):
        if (criterion.lot.code if criterion.lot else None, criterion.code) in owed:
            text = _("Give your marks for “%(criterion)s”.") % {"criterion": full_name(criterion)}
            url = reverse("criterion_marks", args=[tender.pk, criterion.pk])
            duties.append({"text": text, "url": url})
    return duties


@tender_view()
def overview(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    tasks = task_list(evaluation, finalised=tender.locked) + contracting_tasks(tender, evaluation)
    links = Links(request, evaluation)
    context = {
        "steps": [
            {
                "task": task,
                "url": reverse(task.page or task.route, args=[tender.pk]),
                "more_url": reverse("contracting" if tender.locked else "report", args=[tender.pk]),
                "blockers": links.of(task.blockers[:NOTES_SHOWN]),
                "advice": links.of(task.advice[:NOTES_SHOWN]),
                "options": links.of(task.options if request.can_edit else ()),
                "more": len(task.blockers[NOTES_SHOWN:]) + len(task.advice[NOTES_SHOWN:]),
            }
            for task in tasks
        ],
        "duties": _duties(request, evaluation),
        "deletable": request.can_edit and not tender.versions.exists(),
        "next": next((task for task in tasks if task.state in TO_DO), None),
    }
    return render(request, "overview/overview.html", context)
