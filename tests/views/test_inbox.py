"""The inbox: nothing is evaluated unconfirmed, overwritten in silence or recorded twice."""

import io
import re
import zipfile
from decimal import Decimal
from email.message import EmailMessage
from pathlib import Path

import pypdf
import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.base.errors import InputError
from offers.documents.proposals import Document
from offers.evaluation.obstacles import obstacles
from offers.evaluation.qualification.usual import usual_requirements
from offers.models.bids import Bid
from offers.models.inbox import WaitingFile
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.services.demo import load_demo
from offers.services.inbox.matching import would_prove
from offers.services.reading import evaluation_of
from offers.services.reports import finalise
from tests.documents import made
from tests.factories import text_of
from tests.forms import OpenForm

DEMO = Path(settings.FIXTURES_DIR) / "demo" / "0-inbox"
ITEMS = [
    {"code": code, "name": name, "unit": unit, "quantity": quantity}
    for code, name, unit, quantity in (
        ("A1", "Výkop", "m3", "100"),
        ("A2", "Zásyp", "m3", "50"),
        ("B1", "Dlažba", "m2", "200"),
        ("B2", "Obrubník", "m", "80"),
    )
]
BETA = {"name": "Smyšlené cesty Beta a.s.", "ico": "22222227"}
PRICE = {"code": "price", "weight": "70", "method": "lowest_ratio"}
slow = pytest.mark.slow


def warranty(unit):
    own = {"code": "w", "name": "Délka záruky", "weight": "30", "method": "highest_ratio"}
    return [PRICE, own | {"unit": unit}]


@pytest.fixture
def drop(client, make_tender, authority):
    """Drops files, by name or as a name and bytes, into a tender or into one made from JSON."""
    authority.ico = "99999994"
    authority.save()

    def drop(tender, *files):
        tender = make_tender(tender) if isinstance(tender, dict) else tender
        pairs = (x if isinstance(x, tuple) else (x, (DEMO / x).read_bytes()) for x in files)
        uploads = [SimpleUploadedFile(*pair) for pair in pairs]
        drop.page = client.post(reverse("inbox", args=[tender.pk]), {"files": uploads}, follow=True)
        return tender

    return drop


def review(client, tender, query=""):
    return OpenForm(client, tender.inbox.first().get_absolute_url() + query)


def ticks(form):
    return {name: "on" for name in form.response.context["form"].fields if "checked-" in name}


def facts(tender):
    tender.refresh_from_db()
    return evaluation_of(tender).tender


@slow
def test_a_waiting_bid_stops_finalising_and_is_saved_once_with_its_pages(client, drop):
    tax = {"code": "tax", "name": "Daně", "kind": "basic"}
    data = {"items": ITEMS, "criteria": warranty("měs."), "requirements": [tax]}
    tender = drop(data, "beta.pdf", "beta.pdf")
    assert not facts(tender).bids
    with pytest.raises(InputError, match=r"wait in the inbox.*Beta"):
        finalise(tender=tender, user=None)
    drop(tender, ("copy.pdf", (DEMO / "beta.pdf").read_bytes()))
    assert "make no second bid: copy.pdf" in text_of(drop.page)

    form = review(client, tender)
    assert form.send(ticks(form))
    assert b"no longer waits" in client.post(form.url, form.values).content
    (bid,) = facts(tender).bids
    assert (bid.supplier.ico, bid.received_at, bid.values) == ("22222227", None, {"w": 60})
    assert (bid.prices["B1"], bid.stated.contract.gross) == (850, 317_020)
    proof = bid.qualification.documents[2]
    assert (proof.first_page, str(proof.issued_on), proof.requirements) == (
        3,
        "2026-01-09",
        ("tax",),
    )
    row = Bid.objects.get()
    assert "#page=3" in client.get(row.get_absolute_url()).content.decode()
    price = row.prices.get(item__code="B1")
    cell = {"sheet": price.source_sheet, "cell": price.source_cell}
    found = client.get(reverse("bid_file_cell", args=[tender.pk, price.source_file_id]), cell)
    assert found.url.endswith("#page=5")
    assert not drop(tender, "beta.pdf").inbox.exists()
    assert "waiting_bids" not in [each.kind for each in obstacles(evaluation_of(tender))]


@slow
def test_a_doubt_needs_its_tick_or_a_correction_and_any_value_can_change(client, drop):
    tender = drop({"items": ITEMS, "criteria": warranty("let")}, "beta.pdf")
    form = review(client, tender)
    assert form["value-0"] == ""
    assert not form.send()
    assert set(form.response.context["form"].errors) == set(ticks(form))
    others = {name: "on" for name in ticks(form) if name != "checked-value-0"}
    assert not form.send(others)
    assert not Bid.objects.exists()
    assert form.send({"value-0": "5", "gross": "", "prices-0-2": "851", "document-0-kind": ""})
    (bid,) = facts(tender).bids
    assert (bid.values, bid.stated.contract.gross, bid.prices["B1"]) == ({"w": 5}, None, 851)
    assert [list(source.cells) for source in bid.sources if source.cells] == [["A1", "A2", "B2"]]
    assert len(bid.qualification.documents) == 3


@slow
def test_joining_asks_before_a_price_changes_and_a_stale_review_saves_nothing(client, drop):
    prices = {"A1": "500", "A2": "200", "B1": "800", "B2": "400"}
    recorded = {"id": "1", "supplier": BETA, "prices": prices}
    tender = drop({"items": ITEMS, "bids": [recorded]}, "beta.pdf")
    stale = review(client, tender)
    grid = OpenForm(client, reverse("bid_edit", args=[tender.pk, Bid.objects.get().pk]))
    assert grid.send(notes="Came by post")
    typed = {"prices-0-0": "501", "received_at": "2026-06-20T10:00", "reason-prices-0": "Slip"}
    assert not stale.send(ticks(stale) | typed | {"change-prices-0": "mend"})
    assert {name: stale[name] for name in typed} == typed
    assert not {*ticks(stale), "change-prices-0"} & stale.values.keys()
    assert facts(tender).bids[0].prices["B1"] == 800

    form = review(client, tender)
    assert not form.send(ticks(form))
    answer = {"change": "correction", "reason": "Sent later", "on": "2026-06-25"}
    assert form.send({f"{name}-prices-0": text for name, text in answer.items()})
    (bid,) = facts(tender).bids
    assert (bid.prices["B1"], bid.corrections[0].prices) == (800, {"B1": 850})


@slow
def test_a_late_e_mail_and_another_total_are_not_taken_in_silence(client, drop):
    gama = {"name": "Gama", "ico": "12345679"}
    recorded = {"id": "1", "supplier": gama, "stated": {"contract": {"net": "290000"}}}
    data = {"pricing": "total", "procedure": {"deadline": "2026-06-22T08:00:00+02:00"}}
    tender = drop(data | {"bids": [recorded]}, "gama.eml")
    form = review(client, tender)
    assert "checked-received_at" in ticks(form)
    assert not form.send()
    assert set(form.response.context["form"].errors) == {*ticks(form), "change-totals"}
    assert not form.send(ticks(form))
    assert form.send({"change-totals": "mend"})
    (bid,) = facts(tender).bids
    assert (bid.stated.contract.net, facts(tender).is_late(bid)) == (Decimal(292_000), True)


@slow
@pytest.mark.parametrize(
    ("data", "typed"),
    [
        ({"pricing": "total", "price_unit": "h"}, {}),
        ({"items": [ITEMS[0] | {"list_price": "100"}]}, {"discount": "12.5"}),
        ({"pricing": "total", "currency": "EUR"}, {"exchange_rate": "0.04"}),
    ],
)
def test_a_rate_a_discount_and_another_currency(client, drop, data, typed):
    tender = drop(data, "gama.eml")
    form = review(client, tender)
    assert ("checked-net" in ticks(form)) == ("price_unit" in data)
    assert form.send(ticks(form) | typed)
    (bid,) = facts(tender).bids
    assert bid.stated.contract.net == 292_000
    assert bid.discounts == ({"*": Decimal("12.5")} if "discount" in typed else {})
    assert bid.currency == ("CZK" if "exchange_rate" in typed else None)


@slow
def test_one_bid_is_confirmed_for_each_of_its_lots(client, drop):
    items = [item | {"lot": item["code"][0]} for item in ITEMS]
    tender = drop({"items": items}, "alfa.zip")
    assert "Which lot" in text_of(client.get(tender.inbox.get().get_absolute_url()))
    for lot, more in (("A", {"keep_waiting": "on"}), ("B", {})):
        form = review(client, tender, f"?lot={lot}")
        assert "If the total is for several lots" in text_of(form.response)
        if more:
            assert not form.send(ticks(form))
            assert list(form.response.context["form"].errors) == ["keep_waiting"]
        assert form.send(ticks(form) | {"net": "", "gross": ""} | more)
    assert [list(bid.prices) for bid in facts(tender).bids] == [["A1", "A2"], ["B1", "B2"]]
    assert not tender.inbox.exists()


@slow
def test_a_bid_sent_again_with_one_more_file_changes_no_price(client, drop):
    tender = drop({"items": ITEMS}, "alfa.zip")
    assert review(client, tender).send()
    (before,) = facts(tender).bids
    again = io.BytesIO((DEMO / "alfa.zip").read_bytes())
    with zipfile.ZipFile(again, "a") as archive:
        archive.writestr("Nabídka/foto.bin", b"\0\1")
    form = review(client, drop(tender, ("alfa.zip", again.getvalue())))
    assert list(ticks(form)) == ["checked-note-0"]
    assert form.send(ticks(form))
    (after,) = facts(tender).bids
    assert (after.prices, after.stated) == (before.prices, before.stated)
    assert after.qualification == before.qualification
    assert after.citations == before.citations
    assert len(after.files) == len(before.files) + 2


@slow
def test_files_are_moved_or_discarded_and_originals_travel_in_the_archive(client, drop, officer):
    rar, script = ("<b>x.rar", b"Rar!\x1a\x07\x00 fictional"), ("x.html", b"<script></script>")
    tender = drop({"items": ITEMS}, "alfa.zip", rar, script)
    alfa = tender.inbox.get(name__contains="Alfa")
    assert "1 bid was read." in text_of(drop.page)
    page = client.get(reverse("inbox_file", args=[tender.pk, _file("x.html").pk]))
    assert page["Content-Disposition"].startswith("attachment")
    for name, to in (("x.html", "discard"), ("x.rar", alfa.pk), ("doklad.pdf", "own")):
        if _file(name).waiting_id != to:
            assert OpenForm(client, reverse("inbox_move", args=[tender.pk, _file(name).pk])).send(
                to=to
            )
    assert [file.name for file in tender.inbox.last().files.all()] == [
        "alfa.zip",
        "alfa.zip/Nabídka/doklad.pdf",
    ]
    form = OpenForm(client, alfa.get_absolute_url())
    assert "RAR archives are not opened" in text_of(form.response)
    assert b"<b>x" not in form.response.content
    assert form.send(ticks(form))

    tender.refresh_from_db()
    write_archive(tender, archive := io.BytesIO())
    with zipfile.ZipFile(archive) as opened:
        kept = {opened.read(name) for name in opened.namelist()}
    assert {rar[1], (DEMO / "alfa.zip").read_bytes()} <= kept
    archive.seek(0)
    assert facts(load_archive(source=archive, user=None)).inbox == facts(tender).inbox


def cover(*lines):
    lines = ("Kryci list nabidky", "Ucastnik: Smyslene cesty Beta a.s.", "ICO: 22222227", *lines)
    return made.pdf("".join(made.text(50, 750 - 20 * n, line) for n, line in enumerate(lines)))


def table(title, *rows):
    header = ("Kod", "Popis", "MJ", "Mnozstvi", "Jednotkova cena bez DPH", "Cena celkem bez DPH")
    cells = (
        made.text(x, 700 - 15 * n, cell)
        for n, row in enumerate((header, *rows))
        for x, cell in zip((40, 90, 200, 240, 310, 460), row, strict=True)
    )
    return made.pdf(made.text(40, 750, title, 14) + "".join(cells))


def joined(*pages, padding=0):
    writer = pypdf.PdfWriter()
    for page in pages:
        writer.append(io.BytesIO(page))
    writer.add_attachment("data.xml", bytes(padding))
    writer.write(data := io.BytesIO())
    return data.getvalue()


@slow
def test_a_large_pdf_gives_the_prices_of_its_price_pages_only(client, drop):
    earlier_job = table("Seznam vyznamnych zakazek", ("A2", "Zasyp", "m3", "50", "90", "4 500"))
    budget = table(
        "Polozkovy rozpocet",
        ("A1", "Vykop", "m3", "100", "500", "50 000"),
        ("B1", "Dlazba", "m2", "200", "850", "170 000"),
    )
    data = joined(cover(), earlier_job, budget, padding=51 * 2**20)
    tender = drop({"items": ITEMS[:3]}, ("bid.pdf", data))
    form = review(client, tender)
    assert form.send(ticks(form))
    assert facts(tender).bids[0].prices == {"A1": 500, "B1": 850}
    price = Bid.objects.get().prices.get(item__code="B1")
    cell = {"sheet": price.source_sheet, "cell": price.source_cell}
    found = client.get(reverse("bid_file_cell", args=[tender.pk, price.source_file_id]), cell)
    assert found.url.endswith("#page=3")


@slow
def test_a_blank_price_is_a_doubt_and_another_cover_total_is_one_finding(client, drop):
    rows = [("A1", "Vykop", "m3", "100", "500", "50 000"), ("A2", "Zasyp", "m3", "50", "", "")]
    data = joined(cover("Cena celkem bez DPH: 51 000 Kc"), table("Polozkovy rozpocet", *rows))
    tender = drop({"items": ITEMS[:2]}, ("bid.pdf", data))
    form = review(client, tender)
    assert "No price was found for these items: A2" in text_of(form.response)
    assert form.send(ticks(form) | {"prices-0-1": "10"})
    tender.refresh_from_db()
    (result,) = evaluation_of(tender).bids.values()
    assert [group.kind for group in result.groups] == ["total_mismatch"]


@slow
@pytest.mark.parametrize(
    ("lines", "payer", "doubted"),
    [
        (("Nabidkova cena celkem: 100 000 Kc", "Nejsem platce DPH."), False, True),
        (("Cena celkem bez DPH: 100 000 Kc",), True, True),
        (("Cena celkem bez DPH: 100 000 Kc", "Cena celkem s DPH: 121 000 Kc"), True, False),
    ],
)
def test_vat_is_not_added_on_an_assumption(client, drop, lines, payer, doubted):
    form = review(client, drop({"pricing": "total", "compare": "gross"}, ("a.pdf", cover(*lines))))
    assert ("vat_payer" in form.values, "checked-vat_payer" in ticks(form)) == (payer, doubted)


@slow
def test_the_total_for_the_term_is_not_proposed_for_a_month(client, drop):
    data = {"pricing": "total", "period": "month", "months": 24}
    tender = drop(data, ("a.pdf", cover("Cena celkem za 24 mesicu bez DPH: 240 000 Kc")))
    form = review(client, tender)
    assert (form["net"], "checked-net" in ticks(form)) == ("", True)


@slow
def test_a_late_correction_changes_neither_a_scored_value_nor_its_source(client, drop):
    deadline = {"deadline": "2026-06-22T08:00:00+02:00"}
    tender = {"pricing": "total", "criteria": warranty("měs."), "procedure": deadline}
    first = cover("Cena celkem bez DPH: 200 000 Kc", "Delka zaruky: 36 mesicu")
    tender = drop(tender, ("a.pdf", first))
    form = review(client, tender)
    assert form.send(ticks(form) | {"received_at": "2026-06-21T08:00"})
    (before,) = facts(tender).bids
    mail = EmailMessage()
    mail["From"], mail["Date"] = "a@beta.example", "Tue, 23 Jun 2026 09:00:00 +0200"
    second = cover("Cena celkem bez DPH: 190 000 Kc", "Delka zaruky: 48 mesicu")
    mail.add_attachment(second, maintype="application", subtype="pdf", filename="b.pdf")
    form = review(client, drop(tender, ("b.eml", bytes(mail))))
    assert re.search("These files came on .*, after the deadline", text_of(form.response))
    answer = {"change-totals": "correction", "reason-totals": "Sent", "on-totals": "2026-06-23"}
    assert form.send(ticks(form) | answer)
    (after,) = facts(tender).bids
    assert (after.values, after.citations) == ({"w": 36}, before.citations)


def _file(end):
    return WaitingFile.objects.get(name__endswith=end)


@slow
def test_the_demo_has_four_bids_to_read(client, officer):
    tender = next(each for each in load_demo(user=officer) if each.inbox.exists())
    page = client.post(reverse("inbox_read", args=[tender.pk]), follow=True)
    assert "4 bids were read" in text_of(page)


@pytest.mark.parametrize(
    ("kind", "topics", "proved"),
    [
        ("commercial_register", (), "register"),
        ("tax_confirmation", (), "tax"),
        ("social_confirmation", (), "social"),
        ("criminal_record", (), "criminal"),
        ("trade_register", (), "trade"),
        ("affidavit", ("eligibility",), "criminal tax health social solvent"),
        ("affidavit", ("sanctions",), ""),
        ("qualified_list", (), "criminal tax health social solvent register trade"),
        ("cover_sheet", (), ""),
    ],
)
def test_what_a_document_would_prove(kind, topics, proved):
    document = Document("x.pdf", kind, 1, 1, topics=topics)
    found = [each.code for each in usual_requirements("works") if would_prove(document, each)]
    assert found == proved.split()
