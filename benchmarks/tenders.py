"""A tender of any size, as a tender file and as the workbook that an officer would build."""

import random

import openpyxl
from openpyxl.utils import get_column_letter

BIDS = 10
SUPPLIERS = (
    "Fiktivní potraviny Alfa s.r.o.",
    "Smyšlený velkoobchod Beta, a.s.",
    "Vymyšlené zásobování Gama, spol. s r.o.",
    "Fiktivní družstvo Delta",
    "Smyšlená farma Epsilon s.r.o.",
)
CRITERIA = [
    {"code": "price", "weight": "70", "method": "lowest_ratio"},
    {"code": "days", "name": "Dodání", "unit": "dní", "weight": "10", "method": "lowest_ratio"},
    {"code": "taste", "name": "Chuť vzorků", "weight": "20", "method": "points", "max": "10"},
]


def tender_file(items):
    """Prices are random, within a fifth of each item's usual price."""
    chance = random.Random(items)
    usual = [chance.uniform(10, 5000) for _ in range(items)]
    return {
        "title": f"Benchmark of {items} items",
        "reference": f"benchmark-{items}",
        "compare": "gross",
        "items": [
            {
                "code": f"i{number}",
                "name": f"Dodávka a montáž položky číslo {number}",
                "unit": "ks",
                "quantity": str(chance.randint(1, 500)),
                "section": f"Oddíl {number // 100 + 1}",
            }
            for number in range(items)
        ],
        "bids": [
            {
                "id": f"b{bid}",
                "supplier": {"name": f"Fiktivní dodavatel {bid}"},
                "prices": {
                    f"i{number}": f"{price * chance.uniform(0.8, 1.2):.2f}"
                    for number, price in enumerate(usual)
                },
            }
            for bid in range(BIDS)
        ],
    }


def tender_in_lots(lots, items=5, scored=False):
    """Five suppliers bid for every lot. With no `items`, they state only a total."""
    chance = random.Random(1)
    tender = {
        "title": "Potraviny pro školní jídelny",
        "reference": "benchmark-lots",
        "pricing": "items" if items else "total",
        "criteria": CRITERIA if scored else [],
        "lots": [{"code": str(n), "name": f"Jídelna číslo {n}"} for n in range(1, lots + 1)],
        "items": [],
        "bids": [],
    }
    for lot in (each["code"] for each in tender["lots"]):
        usual = {f"{lot}.{n}": chance.uniform(10, 500) for n in range(1, items + 1)}
        for code in usual:
            item = {"code": code, "lot": lot, "name": f"Potravina číslo {code}", "unit": "kg"}
            tender["items"].append(item | {"quantity": str(chance.randint(100, 900))})
        for number, name in enumerate(SUPPLIERS, 1):
            bid = {
                "id": f"{lot}-{number}",
                "lot": lot,
                "supplier": {"name": name},
                "received_at": f"2026-03-02T09:1{number}:00",
                "prices": {x: f"{y * chance.uniform(0.9, 1.1):.2f}" for x, y in usual.items()},
            }
            if not items:
                bid["stated"] = {"contract": {"net": f"{chance.uniform(9e5, 11e5):.2f}"}}
            if scored:
                bid["values"] = {x: str(chance.randint(5, 10)) for x in ("days", "taste")}
            tender["bids"].append(bid)
    return tender


def write_workbook(tender, path, fitted=True):
    """The formulas have no stored values, so Calc has to compute each of them.

    The rows are `fitted` to a landscape page's width, or left to Calc's default page set-up.
    """
    workbook = openpyxl.Workbook(write_only=True)
    summary, rows = workbook.create_sheet("Summary"), workbook.create_sheet("Items")
    if fitted:
        rows.page_setup.orientation, rows.page_setup.fitToHeight = "landscape", 0
        rows.sheet_properties.pageSetUpPr.fitToPage = True
    bids, items = tender["bids"], tender["items"]
    for row, bid in enumerate(bids, 1):
        column = get_column_letter(4 + 2 * row)
        net = f"=SUM(Items!{column}1:{column}{len(items)})"
        rank = f"=RANK(D{row},D$1:D${len(bids)},1)"
        summary.append([bid["id"], net, f"=ROUND(B{row}*0.21,2)", f"=B{row}+C{row}", rank])
    for row, item in enumerate(items, 1):
        cells = [item["code"], item["name"], item["unit"], int(item["quantity"])]
        for bid in bids:
            total = f"=ROUND(D{row}*{get_column_letter(len(cells) + 1)}{row},2)"
            cells += [float(bid["prices"][item["code"]]), total]
        rows.append(cells)
    workbook.save(path)
