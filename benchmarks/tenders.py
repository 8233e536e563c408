"""A tender of any size, as a tender file and as the workbook that an officer would build."""

import random

import openpyxl
from openpyxl.utils import get_column_letter

BIDS = 10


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


def write_workbook(tender, path):
    """The formulas have no stored values, so Calc has to compute each of them."""
    workbook = openpyxl.Workbook(write_only=True)
    summary, rows = workbook.create_sheet("Summary"), workbook.create_sheet("Items")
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
