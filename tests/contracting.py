"""A tender under the act whose bids prove their qualification by an affidavit."""

from tests.factories import one_item

NAMES = [f"Fiktivní {name} s.r.o." for name in ("Alfa", "Beta", "Gama")]


def open_procedure(kind="open", **more):
    data = one_item(
        "4100000",
        "4250000.50",
        "4400000",
        title="Vybavení školy",
        procedure={
            "kind": kind,
            "subject": "supplies",
            "started_on": "2025-02-03",
            "deadline": "2025-03-10T10:00",
        },
        committee=[{"name": "Jana Vzorová", "declaration": {"made_on": "2025-03-11"}}],
        requirements=[
            {"code": "tax", "name": "Bez daňových nedoplatků", "kind": "basic"},
            {"code": "trade", "name": "Živnostenské oprávnění", "kind": "professional"},
        ],
    )
    confirmed = {"state": "met", "by": "Jana Vzorová", "at": "2025-03-12T10:00"}
    for bid, name in zip(data["bids"], NAMES, strict=True):
        bid["supplier"]["name"] = name
        bid["qualification"] = {
            "documents": [
                {"title": "Prohlášení", "kind": "affidavit", "requirements": ["tax", "trade"]},
                {"title": "Výpis", "requirements": ["trade"]},
            ],
            "confirmations": [{"requirement": code, **confirmed} for code in ("tax", "trade")],
        }
    return data | more
