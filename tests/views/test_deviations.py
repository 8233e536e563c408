"""A bid that prices something other than was asked for does not win unnoticed."""

import pytest
from django.urls import reverse

from offers.models.bids import Bid
from tests.factories import text_of
from tests.forms import OpenForm
from tests.views.paving import (
    ALFA,
    CORRECTION,
    MEND,
    TENDER,
    alfa,
    kinds,
    obstacle_kinds,
    preview,
    workbook,
)

pytestmark = pytest.mark.slow

BLOCKS = "cannot be finalised until this is settled"


@pytest.fixture
def tender(make_tender):
    return make_tender(TENDER)


@pytest.mark.parametrize(
    ("file", "stored"),
    [
        ({"B2": ("ks", 160)}, ("B2", "ks", 160, "")),
        ({"B2": ("m2", 80)}, ("B2", "m2", None, "")),
        ({"B2": ("bm", 79.5)}, ("B2", "", 79.5, "")),
        ({"more": [["X", "Doprava", "km", 10, 5, 50]]}, (None, "", None, "X Doprava")),
        ({"more": [["X", "Sleva", "kpl", 1, -500, None]]}, (None, "", None, "X Sleva")),
    ],
)
def test_a_deviation_is_stored_and_blocks_finalising(client, tender, file, stored):
    form = preview(client, tender, workbook(ALFA, total=False, **file))
    assert BLOCKS in text_of(form.response)
    assert form.send()
    assert [(x.item, x.unit, x.quantity, x.added) for x in alfa(tender).bid.deviations] == [stored]
    assert kinds(alfa(tender).findings).count("different_offer") == 1
    assert "import_remark" not in kinds(alfa(tender).findings)
    assert "different_offer" in obstacle_kinds(tender)


@pytest.mark.parametrize(
    ("asked", "written"),
    [
        ("ks", ("Kus", 80)),
        ("Ks.", ("pcs", 80)),
        ("m2", ("m²", 80)),
        ("hod", ("h", 80)),
        ("ks/měs.", ("kus za měsíc", 80)),
        ("m", (None, 80)),
        ("m", ("m", None)),
        ("m", ("m", 80.00000001)),
    ],
)
def test_a_spelling_or_a_blank_is_no_deviation(client, make_tender, asked, written):
    *others, last = TENDER["items"]
    tender = make_tender({"items": [*others, last | {"unit": asked}]})
    form = preview(client, tender, workbook(ALFA, total=False, B2=written))
    assert "Matches the tender" in text_of(form.response)
    assert form.send()
    assert kinds(alfa(tender).findings) == []


def test_an_added_row_that_costs_nothing_is_only_a_remark(client, tender):
    assert preview(client, tender, workbook(ALFA, more=[["X", "Úklid", "kpl", 1, 0, 0]])).send()
    assert kinds(alfa(tender).findings) == ["import_remark"]


@pytest.mark.parametrize(("answer", "submitted"), [(MEND, 0), (CORRECTION, 1)])
def test_a_deviation_goes_only_with_an_answer(client, tender, answer, submitted):
    assert preview(client, tender, workbook(ALFA, B2=("ks", 80))).send()
    form = preview(client, tender, workbook(ALFA))
    assert "No longer so:" in text_of(form.response)
    assert not form.send()
    assert form.send(answer)
    assert kinds(alfa(tender).findings) == []
    assert len(alfa(tender).submitted.deviations) == submitted


def test_a_correction_brings_its_own_deviation(client, tender):
    assert preview(client, tender, workbook(ALFA)).send()
    assert preview(client, tender, workbook(ALFA, B2=("ks", 80))).send(CORRECTION)
    assert alfa(tender).submitted.deviations == ()
    assert kinds(alfa(tender).findings) == ["different_offer"]


def test_the_admin_does_not_remove_an_imported_deviation(client, tender):
    assert preview(client, tender, workbook(ALFA, B2=("ks", 80))).send()
    form = OpenForm(client, reverse("admin:offers_bid_change", args=[Bid.objects.get().pk]))
    assert not form.send({"deviations-0-DELETE": "on"})
    assert "Settle its finding" in text_of(form.response)
    assert kinds(alfa(tender).findings) == ["different_offer"]
