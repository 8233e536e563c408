"""A tender with something in every part of the report, and readers of the documents."""

import json
from io import BytesIO

import docx
from pypdf import PdfReader

from offers.evaluation.evaluate import evaluate
from tests.factories import CASES, bid, case, one_item, tender_from

UNIT_PRICES = {
    "A": {"desk": "4137.19", "chair": "1873.43", "lamp": "611.57"},
    "B": {"desk": "4291.83", "chair": "1951.27", "lamp": "587.91"},
    "C": {"desk": "3977.61", "chair": "1799.39", "lamp": "563.23"},
}
MEMBERS = ("Jana Fiktivní", "Petr Smyšlený", "Eva Vymyšlená")


def furniture(**more):
    """An open procedure that is ready to be finalised. A wins, and C is excluded."""
    bids = [
        _bid("A", "Alfa nábytek (fiktivní)", "12345679", warranty="36", marks=(8, 9)),
        _bid("B", "Beta interiéry (fiktivní)", "", warranty="24", marks=(7, 6)),
        _bid("C", "Gama stoly (fiktivní)", "", warranty="24", marks=(5, 5)),
    ]
    bids[0]["qualification"] = {
        "documents": [
            {
                "title": "Výpis z obchodního rejstříku",
                "issued_on": "2026-01-20",
                "requirements": ["OR"],
            }
        ],
        "confirmations": [
            {"requirement": "OR", "state": "met", "by": MEMBERS[0], "at": "2026-03-05T09:00:00"}
        ],
    }
    bids[1]["stated"] = {"rows": {"lamp": "9000.00"}}
    bids[2] |= {
        "excluded": "Cena stolu 3 977,61 Kč nebyla ani na žádost objasněna.",
        "exclusion_ground": "no_clarification",
        "qualification": {
            "clarifications": [
                {
                    "text": "Objasněte cenu stolu 3 977,61 Kč.",
                    "sent_on": "2026-03-03",
                    "deadline": "2026-03-10",
                }
            ]
        },
    }
    declared = {"made_on": "2026-03-02"}
    return {
        "title": "Nábytek pro radnici",
        "reference": "VZ-2026/7",
        "authority": {"name": "Fictional Town"},
        "notes": "Kontaktní osoba: Jana Fiktivní.",
        "procedure": {
            "kind": "open",
            "subject": "supplies",
            "started_on": "2026-02-02",
            "deadline": "2026-03-02T10:00:00",
        },
        "estimated_value": "200000",
        "items": [
            {"code": "desk", "name": "Stůl", "unit": "ks", "quantity": "20", "section": "Stoly"},
            {
                "code": "chair",
                "name": "Židle",
                "unit": "ks",
                "quantity": "30",
                "section": "Ostatní",
            },
            {"code": "lamp", "name": "Lampa", "unit": "ks", "quantity": "15", "section": "Ostatní"},
        ],
        "criteria": [
            {"code": "price", "weight": "70", "method": "lowest_ratio"},
            {
                "code": "warranty",
                "name": "Záruka",
                "unit": "měs.",
                "weight": "10",
                "method": "highest_ratio",
            },
            {
                "code": "design",
                "name": "Provedení",
                "weight": "20",
                "method": "points",
                "max": "10",
            },
        ],
        "requirements": [{"code": "OR", "name": "Zápis v obchodním rejstříku", "kind": "register"}],
        "committee": [
            {"name": name, "function": function, "declaration": declared}
            for name, function in zip(MEMBERS, ("chair", "member", "expert"), strict=True)
        ],
        "bids": bids,
        "conclusion": {"recommendation": "Jana Fiktivní ověřila cenu stolu 4 137,19 Kč na trhu."},
        **more,
    }


def _bid(id, name, ico, warranty, marks):
    given = [
        {"mark": mark, "by": by, "reason": "Podle předloženého vzorku."}
        for mark, by in zip(marks, MEMBERS, strict=False)
    ]
    return bid(
        id,
        dict(UNIT_PRICES[id]),
        supplier={"name": name, "ico": ico, "address": "Smyšlená 1, Kocourkov"},
        received_at="2026-03-02T09:15:00",
        values={"warranty": warranty, "design": given},
    )


def uneven_bids():
    """A's stated total stands, B is in euros, and C came late."""
    data = one_item("100", "5", "77.77", compare="gross")
    data["procedure"] = {"deadline": "2026-03-02T10:00:00"}
    data["bids"][0] |= {"stated": {"contract": {"gross": "110"}}, "evaluate_on": "stated"}
    data["bids"][1] |= {"currency": "EUR", "exchange_rate": "25"}
    data["bids"][2] |= {"received_at": "2026-03-02T10:00:01"}
    return data


def evaluated(data):
    return evaluate(tender_from(data))


def page_texts(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def pdf_text(pdf):
    return " ".join(page_texts(pdf))


def docx_text(content):
    document = docx.Document(BytesIO(content))
    parts = (document.sections[0].header._element, document.element.body)
    paragraphs = (paragraph.text for part in parts for paragraph in part.xpath(".//w:p"))
    return " ".join(" ".join(paragraphs).split())


def body_of(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def tender_file(folder, data):
    path = folder / "tender.json"
    path.write_text(json.dumps({"title": "Case", **data}))
    return path


def laptops(**more):
    """A small purchase: three bids that state one total, price 70 and warranty 30."""
    offers = (
        ("Fiktivní počítače Alfa s.r.o.", "12345679", {"net": "248000"}, "36"),
        ("Smyšlená technika Beta, a.s.", "00000027", {"gross": "289190"}, "24"),
        ("Vymyšlené notebooky Gama, spol. s r.o.", "00000043", {"net": "261500"}, "36"),
    )
    return {
        "title": "Deset notebooků pro městský úřad",
        "reference": "VZMR-2026/12",
        "authority": {"name": "Město Kocourkov", "ico": "00000019", "address": "Smyšlená 1"},
        "procedure": {"kind": "small_scale", "subject": "supplies"},
        "pricing": "total",
        "criteria": [
            {"code": "price", "weight": "70", "method": "lowest_ratio"},
            {
                "code": "warranty",
                "name": "Záruka",
                "unit": "měs.",
                "weight": "30",
                "method": "highest_ratio",
            },
        ],
        "committee": [{"name": MEMBERS[0], "declaration": {"made_on": "2026-03-02"}}],
        "bids": [
            bid(
                id,
                supplier={"name": name, "ico": ico},
                stated={"contract": total},
                values={"warranty": months},
            )
            for id, (name, ico, total, months) in zip("123", offers, strict=True)
        ],
        **more,
    }


def _two_lots(*prices, **more):
    """Alfa's prices for lots 1 and 2, then Beta's."""
    data = case("award-one-lot-each")["tender"]
    for each, price in zip(data["bids"], prices, strict=True):
        each["prices"] = {"x": price}
        each["supplier"]["name"] += " s.r.o."
    return data | more


def kinds():
    """A tender for each way of awarding, by name."""
    found = {
        path.stem.removeprefix("award-"): case(path.stem)["tender"]
        for path in sorted(CASES.glob("award-*.json"))
    }
    joint = laptops(price_unit="hodina", procedure={"kind": "framework_call_off"})
    joint["bids"][0]["supplier"]["members"] = [{"name": "Fiktivní Delta a.s.", "ico": "00000051"}]
    joint["bids"][1]["withdrawn_on"] = "2026-03-01"
    monthly = laptops(period="month", months=1, criteria=[])
    for each in monthly["bids"]:
        each["values"] = {}
        each["stated"] = {"month": each["stated"]["contract"], "contract": {"net": "7"}}
    decision = {"bids": ["B1", "A2"], "reason": "Los před notářem.", "by": MEMBERS[0]}
    tie = {"selected": "C", "among": ["B", "C"], "reason": "Los před notářem."}
    every_key = CASES.parent / "services" / "every_key.json"
    return found | {
        "laptops": laptops(),
        "rate-joint-withdrawn": joint,
        "monthly-total": monthly,
        "price-per-point": found["adjusted-price"] | {"ranking": "price_per_point"},
        "not-positive": one_item("-1250.50", "0", "90"),
        "framework-tie": one_item("5", "6", "6", suppliers_per_lot=2),
        "framework-decided": one_item("5", "6", "6", suppliers_per_lot=2, tie_decisions=[tie]),
        "allocation-tie": _two_lots("100", "200", "110", "210"),
        "allocation-decided": _two_lots("100", "200", "110", "210", allocation_decision=decision),
        "allocation-scored": found["criteria-by-lot"]
        | {
            "combinations": [{"bids": ["B1", "B2"], "percent": "5"}],
            "bids": _one_supplier_each(found["criteria-by-lot"]["bids"]),
            "allocation_decision": decision | {"bids": ["B1", "B2"]},
        },
        "every-key": json.loads(every_key.read_text(encoding="utf-8")),
    }


def _one_supplier_each(bids):
    return [each | {"supplier": {"name": f"Supplier {each['id'][0]}"}} for each in bids]
