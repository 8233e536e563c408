"""Times a large tender's pages beside the demo's.

python -m benchmarks.pages [--runs 15]
"""

import argparse
import json
import re
import statistics
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

from benchmarks.processes import print_verdicts
from benchmarks.tenders import BIDS, tender_file
from tests.drills.grid import send_price
from tests.installation import Installation, Session, new_database

ITEMS = 2000
MOST = {
    "saving a price": 1.5,
    "saving a price without JavaScript": None,
    "opening the grid": None,
    "the grid with its question": None,
    "comparison, first view after a change": 5,
    "comparison, repeated view": 5,
}


def beside_demo(folder, runs):
    """Yields what was compared, the ratio, and the most that it may be."""
    with new_database() as database:
        office = Installation(folder / "office", database)
        data = tender_file(ITEMS)
        (office.folder / "t.json").write_text(json.dumps(data))
        office.run("load_tender", "t.json")
        with office.serve("--demo") as server:
            admin = Session(server.url).sign_in("admin", server.password)
            demo = re.search(r'/tenders/(\d+)/">[^<]*kraje na 24 měsíců<', admin.get("/").text)[1]
            tenders = [(demo, "ISDN30D", 4), ("1", "i0", int(data["items"][0]["quantity"]))]
            rounds = [[_times(admin, *each, turn) for each in tenders] for turn in range(runs + 1)]
    for name, most in MOST.items():
        small, large = (statistics.median(each[n][name] for each in rounds[1:]) for n in (0, 1))
        print(f"{name:<38} demo {small * 1000:>4.0f} ms, 2,000 × {BIDS} {large * 1000:>4.0f} ms")
        if most:
            yield f"{name}, 2,000 items / demo", large / small, most


def _times(session, tender, item, quantity, turn):
    comparison, price = f"/tenders/{tender}/evaluation/", f"{130 + turn}.17"
    address = session.links(f"/tenders/{tender}/bids/", "/prices/$")[0]
    plain = session.submit(session.get(address), {f"c-prices-{item}": f"{price}5"})
    # Only the POST: the page that it leads to would evaluate the tender ahead of the comparison.
    plain = session.submit(plain, {"change": "mend"}, allow_redirects=False)
    grid = session.get(address)
    asked = send_price(session, grid, item, price)
    saved = send_price(session, asked, item, price, allow_redirects=False)
    if not (plain.is_redirect and saved.is_redirect):
        sys.exit(f"{address} did not save the price")
    seconds = []
    for _view in range(6):
        started = time.perf_counter()
        page = session.get(comparison)
        seconds.append(time.perf_counter() - started)
        if f"{Decimal(price) * quantity:,}" not in page.text:
            sys.exit(f"{comparison} does not show the new price")
    answers = (each.elapsed.total_seconds() for each in (saved, plain, grid, asked))
    return dict(zip(MOST, (*answers, seconds[0], statistics.median(seconds[1:])), strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=15)
    with tempfile.TemporaryDirectory() as folder:
        ratios = list(beside_demo(Path(folder), parser.parse_args().runs))
    return print_verdicts(ratios)


if __name__ == "__main__":
    sys.exit(main())
