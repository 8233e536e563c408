"""What a drill's users do, through the pages."""

import json


def inside(installation, function, *arguments):
    """Call a function of `inside.py` in the installation."""
    call = f"inside.{function}(*{arguments!r})"
    code = f"import json; from tests.drills import inside; print(json.dumps({call}))"
    return json.loads(installation.python(code))


def preview_bid(session, tender, items, price):
    """Upload a supplier's sheet in which every item has this price."""
    rows = "".join(f"i{n};Item {n};ks;{n % 17 + 1};{price}\n" for n in range(items))
    sheet = f"Code;Name;Unit;Quantity;Unit price\n{rows}"
    page = session.get(f"/tenders/{tender}/bids/import/")
    return session.submit(page, files={"files": ("bid.csv", sheet)})


def as_new_bid(supplier):
    return {"bid-0": "new", "name-0": supplier}
