import hashlib
import re
from decimal import Decimal

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.base.errors import InputError
from offers.evaluation.tenderfile import write_tender
from offers.models.bids import Bid
from offers.models.people import Role
from offers.services.editing import editing
from offers.services.imports import bids
from offers.services.loading import create_tender
from offers.services.reading import evaluation_of
from offers.views import imports
from tests.factories import fire_brigade, text_of
from tests.sheets.books import HEADER, filled_form, loaded, xlsx
from tests.sheets.test_form import BRIGADE, prices_of

ITEMS = [
    {"code": "A", "name": "Kabel", "unit": "m", "quantity": "100"},
    {"code": "B", "name": "Zásuvka", "unit": "ks", "quantity": "14"},
]


def sheet(cable=10, socket=50, sockets=14, name="Zásuvka"):
    return xlsx(
        [
            HEADER,
            ["B", name, "ks", sockets, socket, 700],
            ["A", "Kabel", "m", 100, cable, 1000],
            [None, "Celkem bez DPH", None, None, None, 1700],
        ]
    )


@pytest.fixture
def cabling(make_tender):
    return make_tender({"items": ITEMS})


def upload(client, tender, kind, files, **more):
    uploads = [SimpleUploadedFile(name, data) for name, data in files.items()]
    url = reverse(f"import_{kind}", args=[tender.pk])
    return client.post(url, {"files": uploads, **more}, follow=True)


def send(client, page, **changes):
    """Submit the page's form as a browser would, with some fields changed."""
    values = {field.html_name: field.value() for field in page.context["form"]} | changes
    data = {name: value for name, value in values.items() if value not in (None, False)}
    return client.post(page.wsgi_request.get_full_path(), data, follow=True)


def facts(tender):
    tender.refresh_from_db()
    return evaluation_of(tender).tender


def database():
    models = apps.get_app_config("offers").get_models()
    return {model: list(model.objects.order_by("pk").values()) for model in models}


def test_items_are_saved_only_after_the_preview(client, make_tender):
    tender = make_tender({"months": 12})
    preview = upload(client, tender, "items", {"soupis.xlsx": sheet()})
    assert "Import 2 items" in text_of(preview)
    assert "total Celkem bez DPH" in text_of(client.get(preview.wsgi_request.path + "?left_out"))
    assert not facts(tender).items
    assert "2 items were imported" in text_of(send(client, preview, per="month"))
    found = [(item.code, item.quantity, item.per) for item in facts(tender).items]
    assert found == [("B", 14, "month"), ("A", 100, "month")]


def test_the_officer_names_the_columns_of_an_unknown_header(client, make_tender):
    tender = make_tender({})
    preview = upload(client, tender, "items", {"a.csv": b"Co;Kolik\nKabel;1,234\n"})
    assert "No items were found" in text_of(preview)
    columns = client.get(reverse("import_items_columns", args=[tender.pk]))
    first, second = list(columns.context["form"].fields)[1:]
    twice = send(client, columns, **{first: "name", second: "name"})
    assert "Another column has this meaning" in text_of(twice)
    send(client, send(client, columns, **{first: "name", second: "quantity"}, decimal_mark=","))
    assert [(i.name, i.quantity) for i in facts(tender).items] == [("Kabel", Decimal("1.234"))]


def test_rows_that_cannot_be_stored_are_left_out_only_on_request(client, make_tender):
    tender = make_tender({})
    before = database()
    refused = send(
        client, upload(client, tender, "items", {"a.xlsx": sheet(sockets="dle potřeby")})
    )
    assert "cell D2: “dle potřeby” is not a number" in " ".join(
        refused.context["form"].non_field_errors()
    )
    assert database() == before
    send(client, refused, skip_unreadable=True)
    assert [item.code for item in facts(tender).items] == ["A"]


@pytest.mark.parametrize(
    ("mode", "codes", "prices"),
    [("replace", ["B", "C"], {"B": 2}), ("add", ["A", "B", "B (2)", "C"], {"A": 1, "B": 2})],
)
def test_items_join_or_replace_those_of_the_lot(client, make_tender, mode, codes, prices):
    bid = {"id": "1", "supplier": {"name": "X"}, "prices": {"A": 1, "B": 2}}
    tender = make_tender({"items": ITEMS, "bids": [bid]})
    data = xlsx([HEADER, ["B", "Zásuvka", "ks", 20], ["C", "Revize", "kpl", 1]])
    preview = upload(client, tender, "items", {"a.xlsx": data})
    assert "14 ks → Zásuvka, 20 ks A Kabel will be deleted" in text_of(preview)
    send(client, preview, mode=mode)
    assert [item.code for item in facts(tender).items] == codes
    assert (facts(tender).items[-2].quantity, facts(tender).bids[0].prices) == (20, prices)


def test_bids_keep_their_file_cells_totals_and_remarks(client, cabling):
    files = {"Alfa.xlsx": sheet(), "Beta.xlsx": sheet(9, "dle ceníku", 12), "c.pdf": b"PK\x03\x04"}
    preview = upload(client, cabling, "bids", files)
    assert "The file is damaged" in text_of(preview)
    assert "2 bids were imported" in text_of(send(client, preview))
    alfa, beta = facts(cabling).bids
    assert (alfa.supplier.name, alfa.prices, beta.prices) == ("Alfa", {"A": 10, "B": 50}, {"A": 9})
    assert (alfa.stated.rows, alfa.stated.contract.net) == ({"A": 1000, "B": 700}, 1700)
    assert alfa.files[0].sha256 == hashlib.sha256(files["Alfa.xlsx"]).hexdigest()
    row = Bid.objects.get(code=beta.id)
    original = client.get(reverse("bid_file", args=[cabling.pk, row.files.get().pk]))
    assert b"".join(original.streaming_content) == files["Beta.xlsx"]
    shown = text_of(client.get(row.get_absolute_url()))
    assert re.search("Beta.xlsx.{1,5}List1.{1,5}E3", shown)
    assert "the bid prices 12 × ks, and the tender asks for 14 × ks" in shown
    assert "cell E2: “dle ceníku” is not a number" in shown


def test_remarks_are_findings_until_settled_and_travel_in_the_tender_file(client, cabling, officer):
    send(client, upload(client, cabling, "bids", {"Beta.xlsx": sheet(name="Krabice")}))
    stored = facts(cabling)
    changed = "“B Zásuvka” is named “Krabice” in the file"
    assert changed in text_of(client.get(reverse("findings", args=[cabling.pk])))
    assert "nobody has settled: 1" in text_of(client.get(reverse("report", args=[cabling.pk])))
    copy = create_tender(tender=stored, user=officer, authority=officer.authority)
    assert changed in write_tender(facts(copy))
    assert write_tender(facts(copy)) == write_tender(stored)
    send(client, upload(client, cabling, "bids", {"Beta.xlsx": sheet()}))
    assert changed not in write_tender(facts(cabling))


def test_many_remarks_of_one_kind_do_not_hide_a_changed_name(client, make_tender):
    tender = make_tender(
        {"items": [{"code": f"x{n}", "quantity": "1"} for n in range(250)] + ITEMS}
    )
    send(client, upload(client, tender, "bids", {"Beta.xlsx": sheet(name="Krabice")}))
    assert "is named “Krabice”" in facts(tender).bids[0].sources[-1].remarks[0]


def test_a_supplier_of_another_lot_is_recognised(client, make_tender):
    supplier = {"name": "Fiktivní Beta s.r.o.", "vat_payer": False}
    lots, bid = [{"code": "1"}, {"code": "2"}], {"id": "1", "lot": "2", "supplier": supplier}
    tender = make_tender({"lots": lots, "items": ITEMS, "bids": [bid]})
    send(client, upload(client, tender, "bids", {"fiktivni_beta.xlsx": sheet()}, lot="1"))
    first, second = facts(tender).bids
    assert first.supplier == second.supplier


def test_list_numbers_stand_in_for_codes_and_unread_columns_are_named(client, make_tender):
    tender = make_tender({})
    data = "Barva;Č.;Název;MJ;Množství\nbílá;1.1;Stůl;ks;4\nšedá;1.2;Židle;ks;8\n".encode()
    preview = upload(client, tender, "items", {"a.csv": data})
    assert "Columns that were not read Barva" in text_of(preview)
    send(client, preview)
    assert [item.code for item in facts(tender).items] == ["1.1", "1.2"]
    data = "Č.;Název;MJ;Množství;Cena/MJ\n1.1;Židle;ks;8;5\n1.2;Stůl;ks;4;70\n".encode()
    send(client, upload(client, tender, "bids", {"a.csv": data}))
    assert facts(tender).bids[0].prices == {"1.1": 70, "1.2": 5}


def test_importing_again_shows_the_differences_first(client, cabling):
    send(client, upload(client, cabling, "bids", {"Alfa.xlsx": sheet()}))
    preview = upload(client, cabling, "bids", {"oprava.xlsx": sheet(cable=11)})
    shown = send(client, preview, **{"bid-0": "bid-1"})
    assert "A Kabel 10.00 11.00" in text_of(shown)
    assert facts(cabling).bids[0].prices["A"] == 10
    send(client, shown, **{"change-0": "mend", "reason-0": "The wrong file"})
    [bid] = facts(cabling).bids
    assert (bid.prices["A"], [file.name for file in bid.files]) == (
        11,
        ["Alfa.xlsx", "oprava.xlsx"],
    )
    assert [(s.sha256, len(s.cells)) for s in bid.sources] == [(bid.files[1].sha256, 2)]
    assert "This changes the bid of Alfa" in text_of(
        upload(client, cabling, "bids", {"x_alfa.xlsx": sheet()})
    )


@pytest.mark.parametrize("kind", ["items", "bids"])
def test_a_preview_is_shown_again_after_someone_changed_the_tender(client, cabling, officer, kind):
    preview = upload(client, cabling, kind, {"Alfa.xlsx": sheet()})
    with editing(cabling, officer) as writer:
        writer.change(cabling.lots.get().items.first(), quantity=Decimal(5))
    before = database()
    again = send(client, preview, mode="add")
    assert "Nothing is saved yet" in text_of(again)
    assert database() == before
    assert "imported." in text_of(send(client, again))


def test_a_failure_in_the_last_file_leaves_the_database_as_it_was(client, cabling, monkeypatch):
    save = bids._save

    def fail_at_beta(writer, bid, plan):
        save(writer, bid, plan)
        if bid.supplier.name == "Beta":
            raise InputError("The disk is full.")

    monkeypatch.setattr(bids, "_save", fail_at_beta)
    before = database()
    preview = upload(client, cabling, "bids", {"Alfa.xlsx": sheet(), "Beta.xlsx": sheet(9)})
    assert "The disk is full." in text_of(send(client, preview))
    assert "More than one file" in text_of(send(client, preview, **{"name-1": "ALFA"}))
    assert database() == before


def test_an_ambiguous_price_and_another_currency_are_raised(client, cabling):
    data = "Dodavatel: Gama a.s.\nKód;Název;Množství;Cena za MJ [EUR]\nA;Kabel;100;1,234\n".encode()
    assert "Choose the file’s decimal mark" in text_of(
        upload(client, cabling, "bids", {"a.csv": data})
    )
    columns = client.get(reverse("import_bids_columns", args=[cabling.pk]))
    preview = send(client, columns, decimal_mark=".")
    assert "names prices in EUR, but the bid is in CZK" in text_of(send(client, preview))
    send(client, preview, **{"exchange_rate-0": "25"})
    [bid] = facts(cabling).bids
    assert (bid.supplier.name, bid.prices) == ("Gama a.s.", {"A": 1234})


def test_a_filled_price_form_gives_the_real_bid(client, make_tender, officer):
    tender = make_tender(fire_brigade() | {"bids": []})
    form = b"".join(client.get(reverse("price_form", args=[tender.pk])).streaming_content)
    filled = filled_form(form, prices_of(BRIGADE.bids[0]))
    send(client, upload(client, tender, "bids", {"a.xlsx": filled}))
    stored = facts(tender)
    assert evaluation_of(tender).lots[0].winners[0].price == Decimal("73441.91")
    assert stored.bids[0].sources[0].cells["fixed/min"] == "E7"
    copy = create_tender(tender=stored, user=officer, authority=officer.authority)
    assert write_tender(facts(copy)) == write_tender(stored)
    elsewhere = upload(client, copy, "bids", {"a.xlsx": filled})
    assert "made for another tender" in text_of(elsewhere)
    assert "No file is chosen" in text_of(send(client, elsewhere))


def test_large_imports_run_as_jobs(client, make_tender, monkeypatch):
    monkeypatch.setattr(imports, "QUICK_ROWS", 0)
    monkeypatch.setattr(imports, "QUICK_BYTES", 0)
    tender = make_tender({"lots": [{"code": "1"}, {"code": "2"}]})
    send(client, upload(client, tender, "items", {"a.xlsx": sheet()}, lot="2"))
    done = send(client, upload(client, tender, "bids", {"Alfa.xlsx": sheet()}, lot="2"))
    assert "1 bid was imported" in text_of(done)
    assert tender.jobs.count() == 3
    assert (facts(tender).bids[0].lot, facts(tender).bids[0].prices) == ("2", {"A": 10, "B": 50})


def test_an_observer_downloads_but_does_not_import(client_for, make_user, tender):
    observer = client_for(make_user("observer", tender, Role.OBSERVER))
    assert upload(observer, tender, "bids", {"a.xlsx": sheet()}).status_code == 403
    book, text = (
        b"".join(observer.get(reverse(name, args=[tender.pk])).streaming_content)
        for name in ("comparison_xlsx", "comparison_csv")
    )
    assert loaded(book).sheetnames[:3] == ["Summary", "Comparison", "Audit"]
    assert b"73441.91" in text
