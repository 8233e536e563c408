"""The report for the participants has what § 119(2) asks for, and no unit price."""

from copy import deepcopy
from decimal import Decimal
from io import BytesIO
from itertools import count

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader

from offers.base.formats import number
from offers.reports import contracting_letters, letters
from offers.reports.report import full_report, participants_report
from offers.services import reports
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from tests.factories import case, text_of
from tests.reports.samples import MEMBERS, body_of, docx_text, evaluated, furniture, kinds, pdf_text
from tests.reports.test_report import ISSUE, found_in

pytestmark = pytest.mark.slow

CASES = (
    "price-fire-brigade",
    "price-lots-rates-and-fees",
    "price-other-currency",
    "guard-correction-changes-total",
    "guard-correction-keeps-total",
    "guard-new-offer",
    "guard-incomplete-bid",
    "guard-cancelled-lot",
    "guard-below-minimum",
    "finding-wrong-sum",
)
KINDS = (
    "adjusted-price",
    "combined-discount",
    "deduction",
    "discount-off-list",
    "several-prices",
    "sub-criteria",
    "framework",
    "allocation-scored",
    "every-key",
)
TENDERS = (
    {name: case(name)["tender"] for name in CASES}
    | {name: kinds()[name] for name in KINDS}
    | {"furniture": furniture()}
)
FREE_TEXT = {"reason", "note", "notes", "text", "answer", "recommendation", "conflict", "measure"}
FREE_TEXT |= {"excluded", "cancelled", "why_cancelled", "evaluate_on_reason"}


def planted(data):
    """Every bid gets distinctive prices and every free text quotes some. Each section gets one
    more item, so that no evaluated total is itself a unit price."""
    data, prices = deepcopy(data), []
    supply = (str(Decimal("7001.13") + Decimal("137.07") * n) for n in count(1))
    items = data["items"]
    sections = {(x.get("lot", "1"), x.get("section", "items")): x for x in items}
    extras = [x | {"code": f"extra{n}", "quantity": "3"} for n, x in enumerate(sections.values())]
    items += extras
    for bid in data["bids"]:
        own = [x["code"] for x in extras if x.get("lot", "1") == bid.get("lot", "1")]
        bid["prices"] = bid.get("prices", {}) | dict.fromkeys(own, "1")
        for offer in (bid, *bid.get("corrections", [])):
            rates = [rate for rate in offer.get("call_rates", {}).values() if rate]
            for figures in (offer.get("prices", {}), *rates):
                for key in (key for key in figures if figures[key] is not None):
                    figures[key] = next(supply)
                    prices.append(figures[key])
    with translation.override("cs"):
        words = f" {number(Decimal(prices[0]))} Kč, {prices[-1]}."

    def quote(value):
        for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(entry, dict | list):
                quote(entry)
            elif key in FREE_TEXT and entry:
                value[key] += words

    data["conclusion"] = data.get("conclusion", {}) | {"recommendation": "Ověřeno:"}
    quote(data)
    return data, prices


@pytest.mark.parametrize("name", TENDERS)
def test_no_unit_price_is_anywhere_in_the_file(name):
    data, prices = planted(TENDERS[name])
    with translation.override("cs"):
        report = participants_report(evaluated(data), ISSUE)
    assert found_in(report, prices) == []
    assert not PdfReader(BytesIO(report)).attachments
    assert "Ověřeno: […] Kč, […]." in pdf_text(report)


def with_a_note():
    data = furniture()
    data["bids"][0]["qualification"]["confirmations"][0]["note"] = "Ověřeno:"
    return data


@pytest.mark.parametrize(
    ("data", "write"),
    [
        (with_a_note(), letters.selection_notice),
        (kinds()["allocation-scored"], letters.selection_notice),
        (kinds()["allocation-scored"], letters.written_report),
        (TENDERS["guard-cancelled-lot"], letters.written_report),
        (
            TENDERS["guard-cancelled-lot"],
            lambda x, _: contracting_letters.cancellation_letter(x, [], True),
        ),
    ],
)
def test_no_unit_price_is_in_a_letter_that_everyone_reads(data, write):
    data, prices = planted(data)
    text = docx_text(write(evaluated(data), ISSUE))
    assert "[…] Kč, […]." in text
    assert [price for price in prices if price in text or number(Decimal(price)) in text] == []


def test_the_same_search_finds_every_price_in_the_full_report():
    data, prices = planted(furniture())
    assert found_in(full_report(evaluated(data), ISSUE), prices) == prices


def test_it_has_the_evaluators_their_reasons_and_each_criterion():
    text = pdf_text(participants_report(evaluated(furniture()), ISSUE))
    for phrase in (
        "VZ-2026/7",
        f"{MEMBERS[2]} Invited expert",
        f"{MEMBERS[1]}: 9 Podle předloženého vzorku.",
        "36 měs. 10 × 36 / 36 = 10.00",
        "1. Alfa nábytek (fiktivní) 148,120.25 97.00",
    ):
        assert phrase in text
    assert "nebyla ani na žádost" not in text


def test_it_is_stored_verified_and_archived(client, make_tender, officer):
    tender = make_tender(furniture(reference=""))
    assert "seems to quote a unit price" in text_of(
        client.get(reverse("finalise", args=[tender.pk]))
    )
    address = reverse("participants_pdf", args=[tender.pk])
    assert "DRAFT" in pdf_text(body_of(client.get(address)))
    version = reports.finalise(tender=tender, user=officer)
    content = body_of(client.get(address))
    assert content == reports.content_of(version, "participants.pdf")
    checked = client.post(reverse("verify"), {"report": SimpleUploadedFile("a.pdf", content)})
    assert "This installation issued this file" in text_of(checked)
    tender.refresh_from_db()
    write_archive(tender, archive := BytesIO())
    loaded = load_archive(source=archive, user=officer)
    assert reports.content_of(loaded.versions.get(), "participants.pdf") == content
