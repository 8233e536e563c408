"""Which documents each kind of procedure is offered, and what each cites under its title."""

import re
from io import BytesIO

import docx
import pytest
from django.urls import reverse

from offers.evaluation.procedure_wording import procedure_kinds
from offers.models import Bid, Clarification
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
HEAD, *ROWS = (line.split() for line in TABLE.strip().splitlines())
NEEDED = {kind: dict(zip(HEAD[1:], cells, strict=True)) for kind, *cells in ROWS}


def test_the_table_has_every_kind_of_procedure():
    assert set(NEEDED) == set(procedure_kinds())


def cited(response):
    paragraphs = docx.Document(BytesIO(b"".join(response.streaming_content))).paragraphs
    return ",".join(re.findall(r"§\s(\d+a?(?:\(\d\))?)", paragraphs[1].text)) or "own"


@pytest.mark.slow
@pytest.mark.parametrize("kind", NEEDED)
def test_the_page_offers_the_documents_that_apply_and_each_cites_its_section(
    kind, client, make_tender
):
    data = one_item("5", "6", "7", procedure={"kind": kind}, committee=[{"name": "Jana"}])
    for bid, asked in zip(data["bids"], ("clarification", "low_price"), strict=False):
        request = {"kind": asked, "text": "Why?", "deadline": "2099-03-10"}
        bid["qualification"] = {"clarifications": [request]}
    data["bids"][2] |= {"excluded": "No sample.", "exclusion_ground": "conditions"}
    tender = make_tender(data)
    request, low_price = Clarification.objects.all()
    routes = {
        "report": ["report_docx"],
        "selection": ["selection_letter"],
        "written": ["written_report"],
        "request": ["clarification_letter", request.pk],
        "low_price": ["clarification_letter", low_price.pk],
        "exclusion": ["exclusion_letter", Bid.objects.get(code="C").pk],
        "declaration": ["declaration_letter", tender.committee.get().pk],
    }
    page = client.get(reverse("report", args=[tender.pk])).content.decode()
    found = {}
    for name, (route, *ids) in routes.items():
        address = reverse(route, args=[tender.pk, *ids])
        found[name] = cited(client.get(address)) if f'"{address}"' in page else "-"
    assert found == NEEDED[kind]
