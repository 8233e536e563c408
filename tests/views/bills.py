"""Bills of quantities as KROS lays them out: a sheet for each object, under its cover sum."""

from django.urls import reverse

from offers.services.reading import evaluation_of
from tests.sheets.books import xlsx
from tests.views.test_imports import facts, send, upload

OBJECTS = {
    "SO 01": [("A1", "Výkop", "m3", 100), ("A2", "Zásyp", "m3", 50)],
    "SO 02": [("B1", "Dlažba", "m2", 200), ("B2", "Obrubník", "m", 80)],
}
FIRST, SECOND = {"A1": 600, "A2": 200}, {"B1": 950, "B2": 400}
SIDE_BY_SIDE = [
    ["Plot", None, None, None, "Odhad", None, "Fiktivní Alfa", None, "Fiktivní Beta", None],
    ["Kód", "Popis", "MJ", "Množství", *["Jednotková cena", "Celkem"] * 3],
    ["A1", "Plotový sloupek", "ks", 12, 400, 4800, 350, 4200, 300, 3600],
    ["A2", "Pletivo", "m", 30, 100, 3000, 90, 2700, 95, 2850],
    [None, "Celkem bez DPH", None, None, None, 7800, None, 6900, None, 6450],
]


def sheet_of(items, prices, cover=None):
    rows = [
        [number, "K", *item, price, price and price * item[3]]
        for number, item in enumerate(items, 1)
        for price in [prices.get(item[0])]
    ]
    total, gap = sum(row[-1] or 0 for row in rows) or None, [None] * 6
    return [
        ["KRYCÍ LIST SOUPISU PRACÍ"],
        ["Cena bez DPH", *gap, cover or total],
        ["SOUPIS PRACÍ"],
        ["PČ", "Typ", "Kód", "Popis", "MJ", "Množství", "J.cena [CZK]", "Cena celkem [CZK]"],
        ["Náklady soupisu celkem", *gap, total],
        *rows,
    ]


def bill(prices=None, covers=None, objects=OBJECTS):
    """With prices, it has only the objects that they are for."""
    return xlsx(
        {
            name: sheet_of(items, prices or {}, (covers or {}).get(name))
            for name, items in objects.items()
            if not prices or any(item[0] in prices for item in items)
        }
    )


def imported(client, tender, kind, files, **changes):
    page = send(client, upload(client, tender, kind, files), **changes)
    assert page.wsgi_request.path == reverse(kind, args=[tender.pk]), page.context["form"].errors
    return page


def result_of(tender, bid="1"):
    facts(tender)
    return evaluation_of(tender).bids[bid]
