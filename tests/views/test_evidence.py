"""What a supplier's file said is not lost in reading it, or by a later edit."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from offers.models.bids import Bid
from offers.models.tenders import Item
from offers.services import reports
from offers.services.clarifications import request_clarification
from offers.services.corrections import delete_correction
from offers.services.editing import editing
from offers.services.prices import Figures, save_figures
from tests.factories import case, one_item, text_of
from tests.forms import OpenForm
from tests.reports.samples import body_of, page_texts, pdf_text
from tests.sheets.books import xlsx
from tests.views.paving import (
    ALFA,
    CHEAPER,
    CORRECTION,
    HEADER,
    TENDER,
    alfa,
    alfa_url,
    obstacle_kinds,
    preview,
    workbook,
)

pytestmark = pytest.mark.slow


@pytest.fixture
def tender(make_tender):
    return make_tender(TENDER)


@pytest.fixture
def imported(client, tender):
    assert preview(client, tender, workbook(ALFA, total=False)).send()
    return tender


def below(*rows):
    return workbook(ALFA, total=False, more=[[None, name, None, None, None, x] for name, x in rows])


def messages(tender):
    return [each.message for each in alfa(tender).findings]


def report(client, tender):
    return pdf_text(body_of(client.get(reverse("report_pdf", args=[tender.pk]))))


@pytest.mark.parametrize(
    "rows",
    [
        [("Celkem bez DPH", 272000), ("Doprava", 25000), ("K úhradě", 297000)],
        [("Celkem", 272000), ("Sleva 10 %", -27200), ("Celkem po slevě bez DPH", 244800)],
    ],
)
def test_an_amount_below_the_items_is_a_deviation(client, tender, rows):
    assert preview(client, tender, below(*rows)).send()
    assert "different_offer" in obstacle_kinds(tender)
    assert any(rows[1][0] in message for message in messages(tender))


def test_sums_vat_and_rounding_below_the_items_are_none(client, tender):
    rows = [("Základ", 272000), ("DPH 21 %", 57120), ("Zaokrouhlení", 0.4), ("K úhradě", 329120)]
    assert preview(client, tender, below(*rows)).send()
    assert alfa(tender).bid.deviations == ()


@pytest.mark.parametrize(
    ("above", "label", "asked"),
    [
        ("Všechny ceny jsou v EUR bez DPH", "Celkem", True),
        ("Nabídka", "Celkem EUR", True),
        ("Účet v EUR: 123/0100", "Celkem", False),
    ],
)
def test_a_currency_named_beside_the_table_is_noticed(client, tender, above, label, asked):
    rows = [
        [above],
        HEADER,
        ["B1", "Dlažba", "m2", 200, 36, 7200],
        [None, label, *[None] * 3, 7200],
    ]
    assert preview(client, tender, xlsx(rows)).send() != asked


@pytest.mark.parametrize(("column", "typed"), [("quantity", "8"), ("unit", "ks")])
def test_an_item_changed_after_the_import_no_longer_fits_the_bid(client, imported, column, typed):
    cell, address = (
        f"c-{Item.objects.get(code='B2').pk}-{column}",
        reverse("items", args=[imported.pk]),
    )
    was = OpenForm(client, address)[cell]
    assert OpenForm(client, address).send({cell: typed})
    assert "different_offer" in obstacle_kinds(imported)
    assert OpenForm(client, address).send({cell: was})
    assert "different_offer" not in obstacle_kinds(imported)


def test_a_deleted_item_stays_with_the_bids_that_priced_it(imported, officer):
    with editing(imported, officer) as writer:
        writer.delete(Item.objects.get(code="B1"))
    assert messages(imported) == [
        "The bid prices the row “B1 Dlažba”, which is not in the tender and is not counted."
    ]


def test_a_deleted_bid_is_told_in_the_report(client, imported):
    assert OpenForm(client, alfa_url(imported, "bid_delete")).send()
    assert preview(client, imported, workbook(CHEAPER), "Alfa 2.xlsx").send()
    assert "deleted as made by mistake. Its files: Fiktivní Alfa.xlsx – officer" in report(
        client, imported
    )


def ask(tender, officer, **more):
    today = timezone.localdate()
    return request_clarification(
        tender=tender, user=officer, bid=Bid.objects.get(), text="Why?", sent_on=today, **more
    )


def test_an_answers_prices_block_until_they_are_imported(client, imported, officer):
    address = reverse("clarification_answer", args=[imported.pk, ask(imported, officer).pk])
    file = SimpleUploadedFile("a.xlsx", workbook(CHEAPER))
    sent = client.post(address, {"answered_on": timezone.localdate(), "uploads": [file]})
    assert "unrecorded_prices" in obstacle_kinds(imported)
    assert OpenForm(client, sent.url).send(CORRECTION)
    assert {"unrecorded_prices", "changed_total"} & set(obstacle_kinds(imported)) == {
        "changed_total"
    }


def test_nobody_is_excluded_for_silence_while_the_deadline_runs(client, imported, officer):
    ask(imported, officer, kind="low_price", deadline=timezone.localdate() + timedelta(days=5))
    form = OpenForm(client, alfa_url(imported, "exclude"))
    assert not form.send(ground="low_price", reasons="No answer.")
    assert "Wait, or record its answer first." in text_of(form.response)


def test_a_new_version_names_the_winner_of_the_one_before(client, make_tender, officer):
    tender = make_tender(one_item("5", "6"))
    reports.finalise(tender=tender, user=officer)
    reports.reopen(tender=tender, user=officer, reason="To complete the data")
    cheaper = Figures(prices={"X": 4})
    save_figures(tender=tender, user=officer, bid=Bid.objects.get(code="B"), figures=cheaper)
    reports.finalise(tender=tender, user=officer, language="en")
    assert "That version selected Supplier A, with an evaluated price of 5.00." in report(
        client, tender
    )


def test_a_recommendation_is_read_again_when_the_winner_changes(client, make_tender):
    tender = make_tender(one_item("5", "6"))
    address = reverse("conclusion", args=[tender.pk])
    assert OpenForm(client, address).send(recommendation="We recommend A.")
    assert obstacle_kinds(tender) == []
    exclusion = OpenForm(client, reverse("exclude", args=[tender.pk, Bid.objects.get(code="A").pk]))
    assert exclusion.send(ground="unfit", reasons="Unfit.")
    assert obstacle_kinds(tender) == ["outdated_recommendation"]
    assert OpenForm(client, address).send(recommendation="We recommend B.")
    assert obstacle_kinds(tender) == []


def test_a_decision_on_totals_that_now_agree_is_not_printed_and_can_be_taken_back(
    client, make_tender
):
    data = one_item("5")
    decided = {"evaluate_on": "stated", "evaluate_on_reason": "Only rounding."}
    data["bids"][0] |= {"id": "1", "stated": {"contract": {"net": "5"}}, **decided}
    tender = make_tender(data)
    assert "Only rounding." not in report(client, tender)
    address = alfa_url(tender, "reopen_findings")
    assert address.encode() in client.get(alfa_url(tender)).content
    client.post(address, {"kind": "total_mismatch"})
    assert alfa(tender).bid.evaluate_on == "computed"


def test_a_deleted_corrections_reason_passes_no_later_one(client, imported, officer):
    assert preview(client, imported, workbook(CHEAPER, total=False)).send(CORRECTION)
    finding = alfa_url(imported, "bid_findings") + "?kind=changed_total"
    assert OpenForm(client, finding).send(note="Disregarded.")
    assert "changed_total" not in obstacle_kinds(imported)
    delete_correction(tender=imported, user=officer, correction=Bid.objects.get().corrections.get())
    assert preview(client, imported, workbook(CHEAPER, total=False)).send(CORRECTION)
    assert "changed_total" in obstacle_kinds(imported)


def test_a_new_offer_is_told_on_the_first_page(client, make_tender):
    tender = make_tender(case("guard-new-offer")["tender"])
    first = page_texts(body_of(client.get(reverse("report_pdf", args=[tender.pk]))))[0]
    assert "New offer no. 1" in first and "from 230,000.00" in first


@pytest.mark.parametrize(("name", "remarked"), [("Odvoz zeminy", True), ("Dlazba", False)])
def test_an_item_that_becomes_other_work_is_remarked_on(imported, officer, name, remarked):
    with editing(imported, officer) as writer:
        writer.change(Item.objects.get(code="B1"), name=name)
    assert any("was named “Dlažba”" in message for message in messages(imported)) == remarked
