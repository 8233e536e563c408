"""What can be saved can be finalised and loaded, and what is too large can be made smaller."""

from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.urls import reverse
from django.utils import translation

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.evaluation import criteria
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.models.bids import Bid, BidFile, Supplier, UnitPrice
from offers.models.scoring import Mark
from offers.models.tenders import Item, Lot, Tender
from offers.reports import pdf_reading
from offers.reports.report import full_report
from offers.reports.verification import verify_report
from offers.services import archive, archive_reading, limits, reports
from offers.services.archive_loading import load_archive
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from offers.services.shared import change_shared
from tests.factories import bid, large, one_item, text_of
from tests.forms import OpenForm
from tests.reports.samples import evaluated, furniture

pytestmark = pytest.mark.slow


def current(tender):
    tender.refresh_from_db()
    return evaluation_of(tender)


def result_of(tender):
    return jsonfile.render(result_json(current(tender)))


def change(tender, user, row, **values):
    with editing(tender, user) as writer:
        writer.change(row, **values)


def archived(tender):
    content = BytesIO()
    archive.write_archive(Tender.objects.get(pk=tender.pk), content)
    return content


def test_the_page_takes_the_500th_bid_and_refuses_the_501st(make_tender, client):
    tender = make_tender(one_item(bids=[bid(f"b{n}") for n in range(499)]))
    url = reverse("bid_new", args=[tender.pk])
    assert OpenForm(client, url).send(name="Fiktivní 500", foreign="on")
    form = OpenForm(client, url)
    assert not form.send(name="Fiktivní 501", foreign="on")
    assert "A tender can have at most 500 bids." in text_of(form.response)
    assert Bid.objects.count() == Supplier.objects.count() == 500


def test_a_stored_tender_of_502_bids_opens_and_loses_them_one_by_one(make_tender, officer, client):
    tender = make_tender(one_item(bids=[bid(f"b{n}") for n in range(500)]))
    supplier = Supplier.objects.first()
    for code in ("x", "y"):
        Bid.objects.create(lot=Lot.objects.get(), code=code, supplier=supplier)
    assert client.get(reverse("bids", args=[tender.pk])).status_code == 200
    with pytest.raises(InputError, match="at most 500 bids"), editing(tender, officer) as writer:
        writer.add(Bid(lot=Lot.objects.get(), code="z", supplier=supplier))
    for code in ("x", "y"):
        with editing(tender, officer) as writer:
            writer.delete(Bid.objects.get(code=code))
    assert len(read_tender(write_tender(current(tender).tender).encode()).bids) == 500


def test_a_tender_exactly_at_the_limit_is_finalised_and_loaded(make_tender, officer, monkeypatch):
    tender = make_tender(one_item("100", "120", notes="," * 200))
    limit = write_tender(current(tender).tender).count(",") + 1
    monkeypatch.setattr(jsonfile, "MAX_VALUES", limit)
    change(tender, officer, tender, notes="," * 201)
    with pytest.raises(InputError, match=rf"\(tender.json\).* more than {limit} values"):
        change(tender, officer, tender, notes="," * 202)
    version = reports.finalise(tender=tender, user=officer)
    assert verify_report(reports.content_of(version, "report.pdf")).problems == []
    assert current(load_archive(source=archived(tender), user=officer)).tender.notes == "," * 201


def test_the_result_is_held_to_the_limit_in_either_language(make_tender, officer, monkeypatch):
    tender = make_tender(large(20, 0) | {"bids": [bid("A"), bid("B", {"i0": "1"})]})
    sizes = []
    for language in ("cs", "en"):
        with translation.override(language):
            sizes.append(len(result_of(tender).encode()))
    assert abs(sizes[0] - sizes[1]) > 10
    monkeypatch.setattr(jsonfile, "MAX_MEGABYTES", (max(sizes) + 1) / 2**20)
    for language in ("cs", "en"):
        with translation.override(language), pytest.raises(InputError, match=r"result\.json"):
            change(tender, officer, Item.objects.get(code="i1"), name="Item 1 and")


def test_any_limit_of_the_tender_file_holds(make_tender, officer, monkeypatch):
    tender = make_tender(furniture())
    monkeypatch.setattr(criteria, "MAX_MARKS", 2)
    mark = Mark.objects.first()
    with pytest.raises(InputError, match=r"values\.design: There are more than 2 entries"):
        mark.pk, mark.by = None, "Karel Fiktivní"
        with editing(tender, officer) as writer:
            writer.add(mark)


@pytest.mark.parametrize(("name", "limit"), [("MAX_DOCUMENTS", 1), ("MAX_DOCUMENT_MEGABYTES", 1)])
def test_documents_must_fit_in_an_archive(make_tender, officer, monkeypatch, name, limit):
    tender = make_tender(one_item("100"))
    monkeypatch.setattr(limits, name, limit)

    def attach(digit):
        with editing(tender, officer) as writer:
            writer.add(BidFile(bid=Bid.objects.get(), name="a", sha256=digit * 64, size=2**20))

    attach("1")
    with pytest.raises(InputError, match=r"at most [\d,]+ documents"):
        attach("2")


def test_an_entry_of_the_history_must_fit_in_an_archive(make_tender, officer, monkeypatch):
    tender = make_tender(one_item("100"))
    monkeypatch.setattr(limits, "MAX_ENTRY_MEGABYTES", 0.001)
    with pytest.raises(InputError, match="One entry of the history"):
        change(tender, officer, Bid.objects.get(), notes="x" * 2000)


def test_an_archive_never_grows_by_more_than_loading_allows(make_tender, officer, monkeypatch):
    tender = make_tender(large(100, 3))
    monkeypatch.setattr(archive_reading, "MAX_GROWTH_MEGABYTES", 0.02)
    with pytest.raises(InputError, match="unpacks to more"):
        load_archive(source=archived(tender), user=officer)
    monkeypatch.setattr(archive, "_MOST_COMPRESSED_MEGABYTES", 0.02)
    content = archived(tender)
    assert any(entry.compress_size < entry.file_size for entry in ZipFile(content).infolist())
    assert current(load_archive(source=content, user=officer)).tender == current(tender).tender


def test_the_limits_of_writing_an_archive_are_within_those_of_reading_it():
    assert archive._MOST_COMPRESSED_MEGABYTES <= archive_reading.MAX_GROWTH_MEGABYTES
    assert limits.MAX_DOCUMENTS + 4 * limits.MAX_VERSIONS < archive_reading.MAX_FILES
    assert limits.MAX_DOCUMENT_MEGABYTES < archive_reading.MAX_MEGABYTES
    assert limits.MAX_ENTRY_MEGABYTES < archive_reading.MAX_LINE_MEGABYTES


@pytest.fixture
def too_large(make_tender, monkeypatch):
    """Its file is within the limit, and the result with its 60 blank prices is not."""
    monkeypatch.setattr(jsonfile, "MAX_VALUES", 300)
    data = large(20, 1)
    return make_tender(data | {"bids": [*data["bids"], *(bid(id, excluded="No") for id in "XYZ")]})


def test_a_file_with_too_large_a_result_loads_and_is_finalised_once_smaller(too_large, officer):
    with pytest.raises(InputError, match=r"Make it smaller.*\n.*more than 300 values"):
        reports.finalise(tender=too_large, user=officer)
    with pytest.raises(InputError, match="Nothing was saved"):
        change(too_large, officer, Bid.objects.get(code="X"), notes="Longer")
    with editing(too_large, officer) as writer:
        row = UnitPrice(bid=Bid.objects.get(code="X"), item=Item.objects.first(), price=Decimal(1))
        writer.add(row)
    for code in "XY":
        with editing(too_large, officer) as writer:
            writer.delete(Bid.objects.get(code=code))
    assert reports.finalise(tender=too_large, user=officer).number == 1


def test_a_supplier_of_too_large_a_tender_can_be_given_a_shorter_name(too_large, officer):
    supplier = Supplier.objects.get(name="Supplier X")
    supplier.name = "Fiktivní"
    change_shared(user=officer, row=supplier, names=["name"])
    supplier.name = "Fiktivní dodavatel"
    with pytest.raises(InputError, match="Nothing was saved"):
        change_shared(user=officer, row=supplier, names=["name"])
    assert current(too_large).bids["X"].bid.supplier.name == "Fiktivní"


def test_the_next_save_does_not_measure_what_the_last_one_did(
    make_tender, officer, django_assert_num_queries
):
    tender = make_tender(one_item("100"))
    change(tender, officer, Bid.objects.get(), notes="x")
    row = Tender.objects.get()
    with django_assert_num_queries(0):
        assert limits.stored_size(row) is None


def test_no_version_is_issued_that_an_archive_could_not_hold(make_tender, officer, monkeypatch):
    monkeypatch.setattr(limits, "MAX_VERSIONS", 0)
    with pytest.raises(InputError, match="at most 0 versions"):
        reports.finalise(tender=make_tender(one_item("100")), user=officer)


def test_the_limits_on_an_uploaded_pdf_do_not_stop_finalising(make_tender, officer, monkeypatch):
    for name in vars(pdf_reading).copy():
        if name.startswith("MAX_"):
            monkeypatch.setattr(pdf_reading, name, 0)
    assert reports.finalise(tender=make_tender(one_item("100")), user=officer).number == 1


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (
            lambda evaluation, issue, files: full_report(evaluated(one_item("7")), issue, files),
            "do not show this row",
        ),
        (
            lambda evaluation, issue, files: full_report(
                evaluation, issue, files | {"result.json": replace(files["result.json"], name="x")}
            ),
            "no attachment result.json",
        ),
    ],
)
def test_a_report_that_does_not_verify_is_not_issued(
    make_tender, client, monkeypatch, spoil, cause
):
    tender = make_tender(one_item("100"))
    monkeypatch.setattr(reports, "full_report", spoil)
    form = OpenForm(client, reverse("finalise", args=[tender.pk]))
    assert not form.send()
    assert "nothing was issued" in text_of(form.response) and cause in text_of(form.response)
    tender.refresh_from_db()
    assert not tender.locked and not tender.versions.exists()
