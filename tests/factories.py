"""Tenders for tests, written as the tender file's JSON."""

import html
import json
from pathlib import Path

from django.utils.html import strip_tags

from offers.evaluation.tenderfile import read_tender

CASES = Path(__file__).parent / "cases"
PASSWORD = "correct horse battery"


def case(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def tender_from(data):
    return read_tender(json.dumps({"title": "Case", **data}).encode())


def fire_brigade():
    return case("price-fire-brigade")["tender"]


def bid(id, prices=None, **more):
    return {"id": id, "supplier": {"name": f"Supplier {id}"}, "prices": prices or {}, **more}


def one_item(*prices, **more):
    """A tender for one piece of X, with bids A, B, C… at these prices."""
    bids = [bid(chr(65 + index), {"X": price}) for index, price in enumerate(prices)]
    return {
        "items": [{"code": "X", "name": "X", "unit": "ks", "quantity": "1"}],
        "bids": bids,
        **more,
    }


def large(items, bids):
    """A tender of any size, in sections of 100 items."""
    return {
        "items": [
            {
                "code": f"i{n}",
                "name": f"Item {n}",
                "unit": "ks",
                "quantity": str(n % 17 + 1),
                "section": f"Section {n // 100 + 1}",
            }
            for n in range(items)
        ],
        "bids": [
            bid(
                f"b{b}",
                {
                    f"i{n}": f"{100 + (n * 7 + b * n % 13 + b) % 90}.{n % 100:02}"
                    for n in range(items)
                },
            )
            for b in range(bids)
        ],
    }


def text_of(response):
    """A page's words with plain spaces and no tags."""
    return " ".join(html.unescape(strip_tags(response.content.decode())).split())
