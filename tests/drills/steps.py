"""What a drill's users do, through the pages."""

import json
from functools import partial

import lxml.html


def inside(installation, function, *arguments):
    """Call a function of `inside.py` in the installation."""
    call = f"inside.{function}(*{arguments!r})"
    code = f"import json; from tests.drills import inside; print(json.dumps({call}))"
    return json.loads(installation.python(code))


def preview_bid(session, tender, items, price):
    """Upload a supplier's sheet in which every item has this price."""
    page = session.get(f"/tenders/{tender}/bids/import/")
    return session.submit(page, files={"files": ("bid.csv", _sheet(items, price))})


def as_new_bid(supplier):
    return {"bid-0": "new", "name-0": supplier}


def finalising(session, tender):
    """Open the form, and return the click on its button, which follows a job to its end."""
    page = session.get(f"/tenders/{tender}/report/finalise/")
    (button,) = lxml.html.fromstring(page.text).xpath("//main//button[@formaction]")
    values = dict(next(button.iterancestors("form")).form_values())
    return lambda: session.after_job(session.post(button.get("formaction"), values))


def download(session, path):
    """Click a page's link to a document, and return its bytes, even if it has changed since."""
    answer = session.get(f"{path}?progress")
    while "Content-Disposition" not in answer.headers:
        page = session.after_job(answer)
        links = lxml.html.fromstring(page.text).xpath("//main//a[contains(@href, '?progress')]")
        assert links, page.text
        answer = session.get(links[-1].get("href"))
    return answer.content


def reading(session, tender, items, supplier, price):
    """Drop a supplier's sheet in the inbox, and return the click that has it read."""
    inbox = f"/tenders/{tender}/bids/inbox/"
    sheet = f"Dodavatel:;{supplier}\n{_sheet(items, price)}"
    assert session.post(inbox, {"more": "1"}, files={"files": ("bid.csv", sheet)}).ok
    return partial(session.submit, session.get(inbox), action="/read/")


def confirming(session, tender):
    """Open the first waiting bid, and return the click that confirms it with every box ticked."""
    (review, *_others) = session.links(f"/tenders/{tender}/bids/inbox/", r"/inbox/\d+/$")
    page = session.get(review)
    boxes = lxml.html.fromstring(page.text).xpath("//main//input[@type='checkbox']")
    return partial(session.submit, page, {box.name: box.get("value", "on") for box in boxes})


def _sheet(items, price):
    rows = "".join(f"i{n};Item {n};ks;{n % 17 + 1};{price}\n" for n in range(items))
    return f"Code;Name;Unit;Quantity;Unit price\n{rows}"
