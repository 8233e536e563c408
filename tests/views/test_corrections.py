"""A submitted bid stays as it was, whichever way new figures reach it."""

from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect
from pypdf import PdfReader

from offers.models.bids import Bid, UnitPrice
from offers.services.clarifications import request_clarification
from offers.views import imports
from tests.browser.test_grids import violations
from tests.factories import bid, large, one_item, text_of
from tests.forms import OpenForm
from tests.views.paving import (
    ALFA,
    BETA,
    CHEAPER,
    CORRECTION,
    MEND,
    SHIFTED,
    TENDER,
    alfa,
    alfa_url,
    evaluation,
    obstacle_kinds,
    preview,
    workbook,
)

pytestmark = pytest.mark.slow

TYPED_CORRECTION = {"change": "correction", "reason": "By letter", "on": "2026-03-02"}


@pytest.fixture
def imported(client, make_tender):
    def imported(total=True, **more):
        tender = make_tender(TENDER | more)
        assert preview(client, tender, workbook(ALFA, total=total)).send()
        assert preview(client, tender, workbook(BETA), "Fiktivní Beta.xlsx").send()
        return tender

    return imported


def grid(client, tender):
    return OpenForm(client, alfa_url(tender, "prices"))


def stored_prices():
    return dict(UnitPrice.objects.filter(bid__code="1").values_list("item__code", "price"))


def ask(tender, officer):
    sent = {"sent_on": date(2026, 2, 20), "deadline": date(2026, 3, 5)}
    row = Bid.objects.get(code="1")
    request = request_clarification(tender=tender, user=officer, bid=row, text="Why?", **sent)
    return reverse("clarification_answer", args=[tender.pk, request.pk])


def pdf_text(client, tender, route="report_pdf"):
    content = b"".join(client.get(reverse(route, args=[tender.pk])).streaming_content)
    return " ".join(" ".join(p.extract_text() for p in PdfReader(BytesIO(content)).pages).split())


def test_a_second_import_is_not_saved_without_an_answer(client, imported):
    form = preview(client, imported(), workbook(CHEAPER))
    assert not form.send()
    assert "change-0" not in form.values
    shown = text_of(form.response)
    assert "B1 Dlažba 900.00 800.00" in shown
    assert "from 272,000.00 CZK to 252,000.00 CZK, so the bid is evaluated without it" in shown
    assert not form.send({"change-0": "correction"})
    assert "Give the reason." in text_of(form.response)
    assert "Give the day." in text_of(form.response)
    assert not form.send(CORRECTION | {"change-0": "new_offer"})
    assert stored_prices() == ALFA


def test_a_supplier_named_again_as_a_new_bid_is_asked_about_too(client, imported):
    form = preview(client, imported(), workbook(CHEAPER), "scan.xlsx")
    assert not form.send(CORRECTION | {"name-0": "Fiktivní Alfa"})
    assert "B1 Dlažba 900.00 800.00" in text_of(form.response)
    assert form.send()
    assert stored_prices() == ALFA


@pytest.mark.parametrize("total", [True, False])
def test_a_cheaper_correction_does_not_win(client, imported, total):
    tender = imported(total)
    assert preview(client, tender, workbook(CHEAPER, total=total)).send(CORRECTION)
    assert (stored_prices(), alfa(tender).price, alfa(tender).rank) == (ALFA, 272000, 2)
    assert "changed_total" in obstacle_kinds(tender)


@pytest.mark.parametrize("as_job", [False, True])
def test_a_correction_that_keeps_the_total_stands(client, imported, monkeypatch, as_job):
    tender, data = imported(), workbook(SHIFTED)
    monkeypatch.setattr(imports, "QUICK_ROWS", 0 if as_job else 100)
    assert preview(client, tender, data).send(CORRECTION)
    assert (stored_prices(), alfa(tender).bid.prices) == (ALFA, SHIFTED)
    [step] = alfa(tender).corrections
    assert (step.correction.prices, step.correction.on) == (
        {"A1": 800, "B1": 800},
        date(2026, 3, 2),
    )
    page = client.get(alfa_url(tender))
    assert "B1 Dlažba List1!E3 900.00 800.00" in text_of(page)
    assert "stays at 272,000.00 CZK" in text_of(page)
    file = Bid.objects.get(code="1").corrections.get().correctionfile_set.get()
    url = reverse("correction_file", args=[tender.pk, file.pk])
    assert url in page.content.decode()
    assert b"".join(client.get(url).streaming_content) == data


def test_a_correction_with_only_some_rows_leaves_the_others(client, imported):
    tender = imported()
    form = preview(client, tender, workbook({"A1": 800, "B1": 800}))
    assert "If it comes from the supplier" in text_of(form.response)
    assert form.send(CORRECTION)
    assert (alfa(tender).bid.prices, alfa(tender).price) == (SHIFTED, 272000)


def test_a_second_correction_holds_what_differs_from_the_evaluated_bid(client, imported):
    tender = imported()
    assert preview(client, tender, workbook(SHIFTED)).send(CORRECTION)
    again = preview(client, tender, workbook(SHIFTED))
    assert not again.send(CORRECTION)
    assert preview(client, tender, workbook(ALFA)).send(CORRECTION)
    assert alfa(tender).corrections[1].correction.prices == {"A1": 600, "B1": 900}


def test_a_new_offer_counts_where_the_procedure_allows_one(client, imported):
    tender = imported(procedure={"kind": "negotiated"})
    assert preview(client, tender, workbook(CHEAPER)).send(CORRECTION | {"change-0": "new_offer"})
    assert (stored_prices(), alfa(tender).price, alfa(tender).rank) == (ALFA, 252000, 1)


def test_mending_an_imported_bid_needs_a_reason_and_is_reported(client, imported):
    tender = imported()
    form = preview(client, tender, workbook(CHEAPER))
    assert not form.send({"change-0": "mend"})
    assert form.send(MEND)
    assert stored_prices() == CHEAPER
    told = (
        "Reason for the change The wrong file Evaluated price before 272,000.00 CZK "
        "Evaluated price after 252,000.00 CZK"
    )
    assert told in text_of(client.get(alfa_url(tender)))
    assert told in pdf_text(client, tender)
    assert "The wrong file" not in pdf_text(client, tender, "published_pdf")


def test_the_grid_asks_and_a_mend_of_an_imported_price_is_recorded(client, imported):
    tender = imported()
    form = grid(client, tender)
    assert not form.send({"c-prices-B1": "800"})
    assert "B1 Dlažba 900.00 800.00" in text_of(form.response)
    assert not form.send(change="mend")
    assert not form.send({"c-prices-B2": "1"}, reason="Misread"), "this figure was not shown yet"
    assert stored_prices() == ALFA
    assert form.send()
    [reentry] = alfa(tender).bid.reentries
    assert (reentry.by, reentry.old_price, reentry.new_price) == ("officer", 272000, 220080)


def test_the_grid_records_a_correction_and_goes_on_showing_the_submitted_bid(client, imported):
    tender = imported()
    form = grid(client, tender)
    assert not form.send({"c-prices-A1": "800", "c-prices-B1": "800"})
    assert form.send(TYPED_CORRECTION)
    assert (stored_prices(), alfa(tender).bid.prices) == (ALFA, SHIFTED)
    form = grid(client, tender)
    assert form["c-prices-B1"] == "900"
    assert "figures as the bid was submitted" in text_of(form.response)


def test_a_corrected_rate_keeps_the_other_rate_of_its_direction(client, tender):
    row = Bid.objects.get()
    before = evaluation(tender).tender.bids[0].call_rates
    form = OpenForm(client, reverse("prices", args=[tender.pk, row.pk]))
    assert not form.send({"c-per_minute-mobile": "9"})
    assert form.send(TYPED_CORRECTION)
    after = evaluation(tender).tender.bids[0]
    rate = after.corrections[0].call_rates["mobile"]
    assert (rate.per_minute, rate.per_second) == (9, before["mobile"].per_second)
    assert after.call_rates == before


def test_blanks_are_filled_freely_until_a_request_is_sent(client, make_tender, officer):
    tender = make_tender(TENDER | {"bids": [bid("1")]})
    assert grid(client, tender).send({"c-prices-A1": "600"})
    assert grid(client, tender).send({"c-prices-B1": "900"})
    ask(tender, officer)
    form = grid(client, tender)
    assert not form.send({"c-prices-B2": "400"})
    assert form.send(change="mend")
    assert (stored_prices(), alfa(tender).bid.reentries) == (ALFA, ())


def test_filling_a_blank_of_an_imported_bid_is_asked_about(client, make_tender):
    tender = make_tender(TENDER)
    assert preview(client, tender, workbook({"A1": 600, "B1": 900})).send()
    assert not grid(client, tender).send({"c-prices-B2": "400"})
    assert not preview(client, tender, workbook(ALFA, total=False)).send()


def test_a_correction_that_was_recorded_by_mistake_is_deleted(client, imported):
    tender = imported()
    assert preview(client, tender, workbook(SHIFTED)).send(CORRECTION)
    row = Bid.objects.get(code="1").corrections.get()
    assert OpenForm(client, reverse("correction_delete", args=[tender.pk, row.pk])).send()
    assert (alfa(tender).bid.prices, alfa(tender).corrections) == (ALFA, ())


def test_the_report_tells_a_correction_and_publishes_only_its_outcome(client, make_tender):
    data = large(25, 1)
    prices = dict.fromkeys(data["bids"][0]["prices"], "77.77")
    data["bids"][0]["corrections"] = [{"reason": "Private words", "prices": prices}]
    tender = make_tender(data)
    full, published = (pdf_text(client, tender, each) for each in ("report_pdf", "published_pdf"))
    assert (full.count("77.77"), "tender.json: 5." in full) == (20, True)
    assert "Private words" in full
    assert "Correction no. 1: Supplier b0 It would change the price" in published
    assert "77.77" not in published
    assert "Private words" not in published


def test_an_answer_with_no_new_prices_leads_to_no_import(client, imported, officer):
    tender = imported()
    uploads = [SimpleUploadedFile("a.xlsx", workbook(ALFA))]
    sent = {"answered_on": "2026-03-02", "uploads": uploads}
    page = client.post(ask(tender, officer), sent, follow=True)
    assert "No changed price was found in “a.xlsx”" in text_of(page)
    assert "import" not in page.wsgi_request.path


@pytest.mark.browser
def test_a_correction_is_imported_from_the_answer(page, sign_in, officer, imported):
    tender = imported()
    sign_in(officer)
    page.goto(ask(tender, officer))
    files = {"odpověď.xlsx": workbook(SHIFTED), "dopis.pdf": b"%PDF-1.4"}
    page.get_by_label("Soubory").set_input_files(
        [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
    )
    page.get_by_role("button", name="Uložit").click()
    expect(page.locator("[name=bid-0]")).to_have_value("bid-1")
    expect(page.locator("[value=correction]")).to_be_checked()
    expect(page.get_by_role("row", name="B1 Dlažba 900,00 800,00")).to_be_visible()
    assert not violations(page)
    page.get_by_role("button", name="Načíst nabídky").click()
    expect(page.get_by_text("Byla zaznamenána 1 oprava nabídky.")).to_be_visible()
    page.goto(alfa_url(tender))
    expect(page.get_by_role("link", name="odpověď.xlsx")).to_be_visible()
    assert not violations(page)
    assert (stored_prices(), alfa(tender).bid.prices) == (ALFA, SHIFTED)


@pytest.mark.parametrize("way", ["price", "list", "inline", "total", "delete", "delete many"])
def test_the_admin_refuses_to_change_a_submitted_figure(client, make_tender, way):
    tender = make_tender(one_item("5"))
    price = UnitPrice.objects.get()
    name, row, typed = {
        "price": ("unitprice_change", price, {"price": "4"}),
        "list": ("unitprice_changelist", None, {"form-0-price": "4", "_save": "1"}),
        "inline": ("bid_change", price.bid, {"prices-0-DELETE": "on"}),
        "total": ("bid_change", price.bid, {"stated_contract_net": ""}),
        "delete": ("unitprice_delete", price, {"post": "yes"}),
        "delete many": (
            "unitprice_changelist",
            None,
            {"action": "delete_selected", "_selected_action": price.pk, "post": "yes"},
        ),
    }[way]
    assert OpenForm(client, reverse("prices", args=[tender.pk, price.bid_id])).send(
        {"c-contract-net": "5"}
    )
    before = evaluation(tender).tender
    url = reverse(f"admin:offers_{name}", args=[row.pk] if row else [])
    form = OpenForm(client, url)
    form.values.pop("_save", None)
    page = client.post(url, form.data(typed), follow=True)
    assert "Use “Edit the prices”" in text_of(page)
    assert evaluation(tender).tender == before
    assert UnitPrice.objects.get().price == 5


def test_the_admin_shows_corrections_and_new_entries_read_only(client, imported):
    tender = imported()
    assert preview(client, tender, workbook(CHEAPER)).send(MEND)
    assert preview(client, tender, workbook(ALFA)).send(CORRECTION)
    form = OpenForm(client, reverse("admin:offers_bid_change", args=[Bid.objects.first().pk]))
    assert "A swapped price B1 Dlažba: 900" in text_of(form.response)
    assert "The wrong file" in text_of(form.response)
    member = {"members-TOTAL_FORMS": "1", "members-0-name": "Fiktivní partner"}
    assert form.send(member | {"corrections-0-DELETE": "on", "reentries-0-reason": "Other"})
    stored = evaluation(tender).tender.bids[0]
    assert (len(stored.corrections), stored.reentries[0].reason) == (1, "The wrong file")
    assert stored.supplier.members[0].name == "Fiktivní partner"
