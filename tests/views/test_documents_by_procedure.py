"""Which documents each kind of procedure is offered, and what each cites under its title."""

import re
from datetime import date
from io import BytesIO

import docx
import pytest
from django.urls import reverse

from offers.evaluation.procedure_wording import procedure_kinds
from offers.models import Bid, Clarification, ContractingStep
from offers.services.editing import editing, lock
from tests.factories import one_item

# A dash is a document that is not offered, and "own" one that cites no section.
TABLE = """
kind                      report selection written request low_price exclusion declaration
small_scale               own    own       -       own     own       own       own
simplified                119(2) 50        217     46      113       48        44
open                      119(2) 123       217     46      113       48        44
restricted                119(2) 123       217     46      113       48        44
negotiated                119(2) 123       217     46      113       48        44
negotiated_with_notice    119(2) 123       217     46      113       48        44
negotiated_without_notice 119(2) 123       217     46      113       48        44
framework_call_off        135    135(1)    -       46(1),130 135     135       44,130
dynamic_call_off          141    141(4)    -       46(1),130 141     141       44,130
"""
AFTERWARDS = """
kind                      call   cancellation figures
small_scale               -      -            -
simplified                122(3) 53(8)        109(3)
open                      122(3) 128(1)       109(3)
restricted                122(3) 128(1)       109(3)
negotiated                122(3) 128(1)       109(3)
negotiated_with_notice    122(3) 128(1)       109(3)
negotiated_without_notice 122(3) 127(3)       109(3)
framework_call_off        135    135          135
dynamic_call_off          141    141          -
"""


def read(table):
    head, *rows = (line.split() for line in table.strip().splitlines())
    return {kind: dict(zip(head[1:], cells, strict=True)) for kind, *cells in rows}


NEEDED = {kind: cells | read(AFTERWARDS)[kind] for kind, cells in read(TABLE).items()}


def test_the_table_has_every_kind_of_procedure():
    assert set(NEEDED) == set(procedure_kinds())


def cited(response):
    paragraphs = docx.Document(BytesIO(b"".join(response.streaming_content))).paragraphs
    return ",".join(re.findall(r"§\s(\d+a?(?:\(\d\))?)", paragraphs[1].text)) or "own"


def offered(client, tender, route, *ids):
    address = reverse(route, args=[tender.pk, *ids])
    after = route in ("call_letter", "cancellation_letter", "figures_letter")
    page = client.get(reverse("contracting" if after else "report", args=[tender.pk]))
    linked = re.search(rf'"{address}(\?progress)?"', page.content.decode())
    return cited(client.get(address)) if linked else "-"


@pytest.mark.slow
@pytest.mark.parametrize("kind", NEEDED)
def test_the_page_offers_the_documents_that_apply_and_each_cites_its_section(
    kind, client, make_tender, officer
):
    data = one_item("5", "6", "7", procedure={"kind": kind}, committee=[{"name": "Jana"}])
    for bid, asked in zip(data["bids"], ("clarification", "low_price"), strict=False):
        request = {"kind": asked, "text": "Why?", "deadline": "2099-03-10"}
        bid["qualification"] = {"clarifications": [request]}
    data["bids"][2] |= {"excluded": "No sample.", "exclusion_ground": "conditions"}
    tender = make_tender(data)
    request, low_price = Clarification.objects.all()
    call = ContractingStep.objects.create(
        tender=tender, kind="call", bid=request.bid, text="An extract.", due=date(2099, 3, 10)
    )
    with editing(tender, officer) as writer:
        lock(writer)
    routes = {
        "report": ["report_docx"],
        "selection": ["selection_letter"],
        "written": ["written_report"],
        "request": ["clarification_letter", request.pk],
        "low_price": ["clarification_letter", low_price.pk],
        "exclusion": ["exclusion_letter", Bid.objects.get(code="C").pk],
        "declaration": ["declaration_letter", tender.committee.get().pk],
    }
    routes |= {"call": ["call_letter", call.pk], "figures": ["figures_letter"]}
    found = {name: offered(client, tender, *route) for name, route in routes.items()}
    cancelled = make_tender(data | {"conclusion": {"why_cancelled": "No funds."}})
    assert offered(client, cancelled, "selection_letter") == "-"
    assert offered(client, tender, "cancellation_letter") == "-"
    found["cancellation"] = offered(client, cancelled, "cancellation_letter")
    assert found == NEEDED[kind]
