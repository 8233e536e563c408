"""The matrix of requirements by suppliers."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from offers.evaluation.qualification.rules import (
    Assessment,
    assess,
    bids_to_check,
    requirements_of,
)
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Clarification
from offers.models.tenders import Tender
from offers.services import qualification as services
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import chosen_lot
from offers.views.qualification.requirements import requirement_ids


def proposals_of(assessments: Sequence[Assessment]) -> dict[str, Any]:
    """What the form that confirms all proposals needs."""
    return {
        "count": sum(len(services.bulk_proposals(each)) for each in assessments),
        "seen": services.proposals_checksum(assessments),
    }


def confirm_all(request: Request, tender: Tender, bids: Sequence[Bid]) -> None:
    seen = request.POST.get("seen", "")
    count = services.confirm_proposals(tender=tender, user=request.user, bids=bids, seen=seen)
    done = ngettext(
        "You have confirmed %(count)s proposal.", "You have confirmed %(count)s proposals.", count
    )
    messages.success(request, done % {"count": count})


@tender_view()
def matrix(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    facts, lot = evaluation.tender, chosen_lot(request, evaluation)
    checked = {result.bid.id for result in bids_to_check(evaluation)}
    rows = Bid.objects.filter(lot__tender=tender, lot__code=lot.lot.code)
    bids = {bid.code: bid for bid in rows.select_related("supplier")}
    every: list[dict[str, Any]] = [
        {
            "result": result,
            "bid": bids[result.bid.id],
            "assessment": assess(facts, result.bid, lot.rules),
        }
        for result in lot.bids
        if result.bid.id in bids
    ]
    columns = [column for column in every if column["bid"].code in checked]
    if request.method == "POST":
        confirm_all(request, tender, [column["bid"] for column in columns])
        return redirect(request.get_full_path())
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "columns": columns,
        "others": [column for column in every if column["bid"].code not in checked],
        "rows": [
            (requirement, [(each["bid"], each["assessment"].cells[index]) for each in columns])
            for index, requirement in enumerate(requirements_of(facts, lot.lot.code))
        ],
        "ids": requirement_ids(tender),
        "proposals": proposals_of([column["assessment"] for column in columns]),
        "clarifications": Clarification.objects.filter(bid__in=rows)
        .select_related("bid__supplier")
        .prefetch_related("requirements"),
    }
    return render(request, "qualification/matrix.html", context)


@tender_view(Role.OFFICER)
@require_POST
def scope(request: Request, tender: Tender) -> HttpResponse:
    winner_only = request.POST.get("scope") == "winner"
    services.set_scope(tender=tender, user=request.user, winner_only=winner_only)
    query = f"?{urlencode({'lot': lot})}" if (lot := request.POST.get("lot")) else ""
    return redirect(reverse("qualification", args=[tender.pk]) + query)
