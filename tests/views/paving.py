"""A small works tender, and its suppliers' workbooks as the import pages get them."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.evaluation.resultfile import result_json
from offers.models.bids import Bid
from offers.services.reading import evaluation_of
from tests.forms import OpenForm
from tests.sheets.books import HEADER, xlsx

ROWS = {"A1": ("Výkop", "m3", 100), "B1": ("Dlažba", "m2", 200), "B2": ("Obrubník", "m", 80)}
TENDER = {
    "procedure": {"kind": "open"},
    "items": [
        {"code": code, "name": name, "unit": unit, "quantity": str(quantity)}
        for code, (name, unit, quantity) in ROWS.items()
    ],
}
ALFA = {"A1": 600, "B1": 900, "B2": 400}  # 272,000
BETA = ALFA | {"B1": 850}  # 262,000
CHEAPER = ALFA | {"B1": 800}  # 252,000
SHIFTED = CHEAPER | {"A1": 800}  # 272,000
CORRECTION = {"change-0": "correction", "reason-0": "A swapped price", "on-0": "2026-03-02"}
MEND = {"change-0": "mend", "reason-0": "The wrong file"}


def workbook(prices, *, total=True, more=(), header=HEADER, **as_priced):
    """`as_priced` gives an item another unit and quantity."""
    rows = []
    for code, price in prices.items():
        name, unit, quantity = ROWS[code]
        unit, quantity = as_priced.get(code, (unit, quantity))
        rows.append([code, name, unit, quantity, price, quantity * price if quantity else None])
    last = [None, "Celkem bez DPH", None, None, None, sum(row[5] or 0 for row in rows)]
    return xlsx([header, *rows, *more, *[last] * total])


def preview(client, tender, data, name="Fiktivní Alfa.xlsx"):
    client.post(reverse("import_bids", args=[tender.pk]), {"files": SimpleUploadedFile(name, data)})
    return OpenForm(client, reverse("import_bids_preview", args=[tender.pk]))


def evaluation(tender):
    tender.refresh_from_db()
    return evaluation_of(tender)


def alfa(tender):
    return evaluation(tender).bids["1"]


def alfa_url(tender, route="bid"):
    return reverse(route, args=[tender.pk, Bid.objects.get(code="1").pk])


def obstacle_kinds(tender):
    return [each["kind"] for each in result_json(evaluation(tender))["obstacles"]]


def kinds(found):
    return [each.kind for each in found]
