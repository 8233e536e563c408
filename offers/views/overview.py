"""A tender's home page: the task list."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path, reverse

from offers.models.bids import Bid
from offers.models.tenders import Tender
from offers.services.reading import evaluation_of
from offers.services.tasks import Note, task_list
from offers.views.access import Request, tender_view

NOTES_SHOWN = 4
TO_DO = ("not_started", "in_progress")


@tender_view()
def overview(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    tasks = task_list(evaluation, finalised=tender.locked)
    bids = dict(Bid.objects.filter(lot__tender=tender).values_list("code", "pk"))

    def link(note: Note) -> dict[str, Any]:
        """Only an officer is led to the page on which a thing is put right."""
        if not request.can_edit or (note.bid and note.bid not in bids):
            return {"text": note.text}
        args = [tender.pk, bids[note.bid]] if note.bid else [tender.pk]
        query = {"lot": note.lot} if note.lot and len(evaluation.lots) > 1 else None
        return {"text": note.text, "url": reverse(note.route, args=args, query=query)}

    context = {
        "steps": [
            {
                "task": task,
                "url": reverse(task.route, args=[tender.pk]),
                "blockers": [link(note) for note in task.blockers[:NOTES_SHOWN]],
                "advice": [link(note) for note in task.advice[:NOTES_SHOWN]],
                "options": [link(note) for note in task.options if request.can_edit],
                "more": len(task.blockers[NOTES_SHOWN:]) + len(task.advice[NOTES_SHOWN:]),
            }
            for task in tasks
        ],
        "next": next((task for task in tasks if task.state in TO_DO), None),
    }
    return render(request, "setup/overview.html", context)


urlpatterns = [path("tenders/<int:tender_id>/", overview, name="tender")]
