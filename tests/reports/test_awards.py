"""Each way of awarding, in each document. The DOCX has the report's blocks and is quick to make."""

import json
from datetime import datetime
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import translation
from pypdf import PdfWriter

from offers.base.values import PRAGUE
from offers.evaluation.obstacles import obstacles
from offers.models.tenders import Tender
from offers.reports import letters
from offers.reports.front import Issue
from offers.reports.law import legal_basis
from offers.reports.ocds import ocds_release
from offers.reports.report import editable_report, full_report, published_report, report_attachments
from offers.reports.text import ranking_text
from offers.reports.verification import verify_report
from offers.services import reports, versions
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from tests.factories import bid, one_item, tender_from, text_of
from tests.reports.samples import (
    MEMBERS,
    body_of,
    docx_text,
    evaluated,
    kinds,
    laptops,
    page_texts,
    pdf_text,
    tender_file,
)
from tests.reports.test_verification import assembled, files_of, pages_of, problems

KINDS = kinds()
ISSUE = Issue(1, datetime(2026, 3, 12, 10, tzinfo=PRAGUE))
BLOCKED = ("total-only", "not-positive", "framework-tie", "allocation-tie", "every-key")
"""These have an obstacle, so they get only a draft."""

SAID = {
    "laptops": (
        ["Beta, a.s. * 239,000.00 50,190.00 289,190.00", "The PDF is the report that can be"],
        ["qualification", "Exclusions", "Findings", "Appendix", "row's price"],
    ),
    "rate-joint-withdrawn": (
        ["a rate for one unit (hodina)", "joint bid of: Fiktivní Delta", "withdrew the bid on"],
        ["239,000.00", "Kind of contract", "§ 119"],
    ),
    "no-price": (["The price is not evaluated.", "1. Supplier B 90.00"], [" 0.00", "CZK"]),
    "discount-off-list": (["Supplier A All sections 3.5 %", "38.90 − 3.5 %"], []),
    "deduction": (["−42,000.11", "A deduction is a row"], []),
    "not-positive": (["1. Supplier A −1,250.50 – 2. Supplier B 0.00 +1,250.50 3."], []),
    "criteria-by-lot": (["The only criterion is the lowest", "30 × 12 / 36 = 10.00"], []),
    "sub-criteria": (["“q – s1”, weight 50", "(50.00 + 25.00) / 100 = 0.75"], []),
    "bands": (["from 5: 7", "30 × 7 / 10 = 21.00"], []),
    "capped-value": (["240 (counts as 120)"], []),
    "adjusted-price": (["81,000.00 − 4,500.00 = 76,500.00", "lowest adjusted price, 76,5"], []),
    "price-per-point": (["81,000.00 / 4,500.00 = 18.00"], ["most points"]),
    "framework": (["these suppliers: Supplier B – 100.00", "Supplier A – 130.00"], ["ranks first"]),
    "framework-tie": (["has not been decided: Supplier B; Supplier C"], ["is recommended"]),
    "framework-decided": (["they go to: Supplier A; Supplier C.", "Los před"], ["ranks first"]),
    "combined-discount": (
        ["its price is 92.40 CZK", "belongs to: Alfa.", "Total 294.80 300.00 294.80"],
        ["ranks first"],
    ),
    "allocation-tie": (["Total 310.00 310.00 300.00 300.00"], ["is recommended", "lot goes to"]),
    "allocation-decided": (["select Beta s.r.o. Its price", "Los před"], ["ranks first", "o.."]),
    "every-key": (["Discount in per cent: Phones 4 % 5 %"], []),
}


@pytest.mark.parametrize("kind", SAID)
def test_the_report_says_what_decides_and_nothing_untrue(kind):
    text = docx_text(editable_report(evaluated(KINDS[kind]), ISSUE))
    said, unsaid = SAID[kind]
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_finalised_and_its_report_verifies(kind, make_tender):
    tender = make_tender(KINDS[kind])
    evaluation = evaluation_of(tender)
    assert bool(obstacles(evaluation)) == (kind in BLOCKED)
    with translation.override("cs"):
        texts = [ranking_text(evaluation), docx_text(letters.written_report(evaluation, None))]
    if kind in BLOCKED:
        report = full_report(evaluation)
    else:
        report = reports.content_of(reports.finalise(tender=tender, user=None), "report.pdf")
    assert problems(report) == ""
    assert not any(".." in text or "None" in text for text in (*texts, pdf_text(report)))


@pytest.fixture(scope="module")
def small():
    with translation.override("cs"):
        return full_report(evaluated(laptops()), ISSUE)


@pytest.mark.slow
def test_a_small_purchase_takes_two_pages_and_prints_no_checksum(small):
    first, second = page_texts(small)
    assert "podal účastník Fiktivní počítače Alfa" in first and "Za zadavatele" in second
    assert "SHA-256" not in first + second
    printed = full_report(evaluated(laptops(conclusion={"appendix": "printed"})))
    assert "SHA-256" in pdf_text(printed) and "runner-up" in pdf_text(printed)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tender.json", "result.json", "comparison.xlsx", "added.txt"])
def test_without_the_appendix_an_altered_attachment_still_fails(small, name):
    files = files_of(small)
    assert problems(assembled(pages_of(small), files)) == ""
    files[name] = files.get(name, b"") + b" "
    assert f"attachment {name} does not have" in problems(assembled(pages_of(small), files))


@pytest.mark.slow
def test_without_the_appendix_an_altered_checksum_is_a_changed_page(small):
    writer = PdfWriter(clone_from=BytesIO(small))
    drawing = writer.pages[0].get_contents()
    drawing.set_data(drawing.get_data().replace(b" comparison.xlsx", b" other.xlsx"))
    writer.pages[0].replace_contents(drawing)
    found = problems(assembled(writer.pages, files_of(small)))
    assert "changed after the report was made: 1." in found


@pytest.mark.slow
@pytest.mark.parametrize(
    ("true", "shown", "row"),
    [
        (one_item("-5", "9"), one_item("5", "9"), "1. | Supplier A | −5.00"),
        (one_item("-5", "9"), one_item("-6", "9"), "1. | Supplier A | −5.00"),
        (
            KINDS["combined-discount"],
            KINDS["combined-discount"]
            | {"combinations": [{"bids": ["B1", "B2"], "percent": "20"}]},
            "Beta | 92.40",
        ),
    ],
)
def test_a_wrong_sign_or_discount_on_the_pages_fails(true, shown, row):
    forged = full_report(evaluated(shown), attachments=report_attachments(evaluated(true)))
    assert row in " ".join(verify_report(forged).problems)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "secrets"),
    [
        ("discount-off-list", ["38.90", "3.5 %", "37,538.50"]),
        ("several-prices", ["1,000.00", "1,920.00", "40.00"]),
        ("allocation-decided", ["Los před notářem", MEMBERS[0]]),
        ("every-key", ["89.63", "310.50", "4 %"]),
    ],
)
def test_the_published_report_hides_discounts_partial_prices_and_reasons(kind, secrets):
    evaluation = evaluated(KINDS[kind])
    full, published = docx_text(editable_report(evaluation)), pdf_text(published_report(evaluation))
    assert [each for each in secrets if each in full and each not in published] == secrets


def test_the_letters_name_every_selected_supplier_and_no_withdrawn_price():
    notice = docx_text(letters.selection_notice(evaluated(KINDS["framework"]), ISSUE))
    assert "these suppliers: Supplier B Supplier C Supplier A Reasons" in notice
    notice = docx_text(letters.selection_notice(evaluated(KINDS["combined-discount"]), ISSUE))
    assert "this supplier: Beta" in notice and "its price is 202.40 CZK" in notice
    call_off = evaluated(KINDS["rate-joint-withdrawn"])
    assert "Enclosure" not in docx_text(letters.selection_notice(call_off, ISSUE))
    written = docx_text(letters.written_report(call_off, ISSUE))
    assert "withdrawn bid" in written and "239,000" not in written
    negotiated = evaluated(laptops(procedure={"kind": "negotiated_without_notice"}))
    assert "Why a negotiated procedure" in docx_text(letters.written_report(negotiated, ISSUE))


@pytest.mark.parametrize(
    ("kind", "section", "cited"),
    [
        ("simplified", "123", "under § 50 of"),
        ("negotiated_with_notice", "123", "under § 123 of"),
        ("framework_call_off", "123", "under § 135(1) of"),
        ("framework_call_off", "217", "for a contract awarded under § 135 of"),
        ("dynamic_call_off", "123", "under § 141(4) of"),
        ("dynamic_call_off", "46", "under § 46(1) and § 130 of"),
        ("dynamic_call_off", "113", "for a contract awarded under § 141 of"),
    ],
)
def test_each_kind_of_procedure_cites_its_own_section(kind, section, cited):
    assert legal_basis(tender_from({"procedure": {"kind": kind}}), section).startswith(cited)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("framework", {"1/B": "100.00", "1/C": "120.00", "1/A": "130.00"}),
        ("combined-discount", {"1": "92.40", "2": "202.40"}),
        ("total-only", {"1": "250000.00"}),
        ("not-positive", {"1": "-1250.50"}),
        ("no-price", {"1": None}),
        ("rate-joint-withdrawn", {"1": None}),
    ],
)
def test_open_data_gives_each_award_the_value_that_is_known(kind, expected):
    content = ocds_release(evaluated(KINDS[kind]), ISSUE, prefix="ocds-abc123", key="7")
    found = json.loads(content, parse_float=Decimal)
    values = {each["id"]: each.get("value", {}).get("amount") for each in found["awards"]}
    assert values == {id: amount and Decimal(amount) for id, amount in expected.items()}
    suppliers = {party["id"] for party in found["parties"] if "supplier" in party["roles"]}
    assert {each["id"] for award in found["awards"] for each in award["suppliers"]} == suppliers


def test_the_commands_text_has_the_allocation_and_no_price_of_zero():
    assert "Cheapest allocation: 294.80 CZK" in ranking_text(evaluated(KINDS["combined-discount"]))
    assert "CZK" not in ranking_text(evaluated(KINDS["no-price"]))
    assert "76,500.00 CZK" in ranking_text(evaluated(KINDS["adjusted-price"]))


@pytest.mark.slow
def test_the_command_writes_the_editable_copy_and_the_annex(tmp_path):
    copy, annex = tmp_path / "report.docx", tmp_path / "annex.pdf"
    with pytest.raises(CommandError, match="no priced items"):
        call_command("evaluate", tender_file(tmp_path, laptops()), annex=annex, lang="en")
    source = tender_file(tmp_path, KINDS["discount-off-list"])
    call_command("evaluate", source, docx=copy, annex=annex)
    assert "NÁVRH" in docx_text(copy.read_bytes())
    assert "38,90 − 3,5 %" in pdf_text(annex.read_bytes())


@pytest.mark.slow
def test_a_new_version_shows_a_changed_discount_and_downloads_have_czech_names(
    client, make_tender, officer
):
    tender = make_tender(KINDS["combined-discount"])
    first = reports.finalise(tender=tender, user=officer, language="en")
    reports.reopen(tender=tender, user=officer, reason="No discount was offered.")
    with editing(Tender.objects.get(pk=tender.pk), officer) as writer:
        writer.delete(tender.combinations.get())
    second = reports.finalise(tender=tender, user=officer, language="en")
    before = [old for old, _new in versions.changed_standings(first, second) if old.selected]
    assert [old.discounted for old in before] == [Decimal("92.40"), Decimal("202.40")]
    page = client.get(reverse("version", args=[tender.pk, second.pk]))
    assert "after a discount for several lots 92.40 CZK" in text_of(page)
    client.cookies["django_language"] = "cs"
    copy = client.get(reverse("report_docx", args=[tender.pk]))
    assert copy.filename == "case-v2-zprava-o-hodnoceni.docx"
    assert "selected Beta, with an evaluated price of 92.40" in docx_text(body_of(copy))
    old = client.get(reverse("version_docx", args=[tender.pk, first.pk]))
    assert "its price is 92.40 CZK" in docx_text(body_of(old))


def test_the_choice_of_the_appendix_is_stored_and_outlives_a_form_without_it(client, make_tender):
    tender = make_tender(laptops())
    for sent in ({"appendix": "printed"}, {"recommendation": "Ours."}):
        client.post(reverse("conclusion", args=[tender.pk]), sent)
    draft = client.get(reverse("report_docx", args=[tender.pk]))
    assert draft.filename == "vzmr-2026-12-draft-report.docx"
    assert "Appendix How safe the result is" in docx_text(body_of(draft))


def test_each_document_of_a_discount_tender_says_the_discount():
    item = {"code": "1", "name": "Books", "quantity": "1", "list_price": "500000"}
    bids = [bid("A", discounts={"*": "14"}), bid("B", discounts={"*": "5"})]
    evaluation = evaluated({"items": [item], "bids": bids})
    report = docx_text(editable_report(evaluation, ISSUE))
    for text in (report, docx_text(letters.written_report(evaluation, ISSUE))):
        assert (
            "430,000.00 CZK without VAT for the contract (list prices less a discount of 14 %)"
            in text
        )
    assert "500,000.00 CZK without VAT, less its discount" in report
    assert "+45,000.00 (10.5 %) 5 %" in report and "as the supplier wrote" not in report


def test_a_rate_with_more_decimals_than_the_tables_is_quoted_whole():
    bids = [bid(id, stated={"contract": {"net": x}}) for id, x in (("A", "0.354"), ("B", "0.40"))]
    data = {"pricing": "total", "price_unit": "page", "bids": bids}
    text = docx_text(editable_report(evaluated(data), ISSUE))
    assert "Supplier A states 0.354 CZK without VAT" in text and "Supplier B states" not in text


@pytest.mark.parametrize(("places", "same"), [(1, "The winner is the"), (2, "First place is the")])
def test_a_differing_total_is_not_called_harmless_where_more_than_first_place_wins(places, same):
    data = one_item("100", "110", "120", suppliers_per_lot=places)
    data["bids"][1]["stated"] = {"contract": {"net": "130"}}
    text = docx_text(editable_report(evaluated(data), ISSUE))
    assert same in text and ("The winner is the same" in text) == (places == 1)


def test_a_lots_price_is_not_called_the_whole_contracts():
    text = docx_text(editable_report(evaluated(KINDS["one-lot-each"])))
    assert "105.00 CZK without VAT for the lot" in text and "for the contract" not in text


def test_a_framework_with_one_bid_recommends_one_supplier():
    text = docx_text(editable_report(evaluated(one_item("100", suppliers_per_lot=2))))
    assert "recommended to select Supplier A, whose" in text and "these suppliers" not in text
