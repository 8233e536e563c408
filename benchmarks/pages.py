"""Times a large tender's pages beside the demo's.

python -m benchmarks.pages [--runs 5]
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

from benchmarks.tenders import BIDS, tender_file
from tests.installation import Installation, Session, new_database

ITEMS = 2000


def beside_demo(folder, runs):
    """The page from a real server: just after a price was saved, and once more."""
    with new_database() as database:
        office = Installation(folder / "office", database)
        data = tender_file(ITEMS)
        (office.folder / "t.json").write_text(json.dumps(data))
        office.run("load_tender", "t.json")
        with office.serve("--demo") as server:
            admin = Session(server.url).sign_in("admin", server.password)
            demo = re.search(r'/tenders/(\d+)/">[^<]*kraje na 24 měsíců<', admin.get("/").text)[1]
            tenders = [(demo, "ISDN30D", 4), ("1", "i0", int(data["items"][0]["quantity"]))]
            rounds = [[_views(admin, *each, turn) for each in tenders] for turn in range(runs + 1)]
    for index, name in enumerate(("first view after a change", "repeated view", "saving a price")):
        small, large = (statistics.median(each[n][index] for each in rounds[1:]) for n in (0, 1))
        print(f"{name:<26} demo {small * 1000:>5.0f} ms, 2,000 × {BIDS} {large * 1000:>5.0f} ms")
        if index < 2:
            yield f"comparison, {name}, 2,000 items / demo", large / small, 5


def _views(session, tender, item, quantity, turn):
    comparison, price = f"/tenders/{tender}/evaluation/", f"{130 + turn}.17"
    grid = session.get(session.links(f"/tenders/{tender}/bids/", "/prices/$")[0])
    # Only the POST: the page that it leads to would evaluate the tender ahead of the comparison.
    asked = session.submit(grid, {f"c-prices-{item}": price})
    saved = session.submit(asked, {"change": "mend"}, allow_redirects=False)
    seconds = []
    for _view in range(6):
        started = time.perf_counter()
        page = session.get(comparison)
        seconds.append(time.perf_counter() - started)
        if f"{Decimal(price) * quantity:,}" not in page.text:
            sys.exit(f"{comparison} does not show the new price")
    return seconds[0], statistics.median(seconds[1:]), saved.elapsed.total_seconds()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=5)
    with tempfile.TemporaryDirectory() as folder:
        ratios = list(beside_demo(Path(folder), parser.parse_args().runs))
    print()
    for name, ratio, most in ratios:
        print(f"{name:<58}{ratio:>6.2f}  at most {most:<4}{'met' if ratio <= most else 'MISSED'}")
    return int(any(ratio > most for _name, ratio, most in ratios))


if __name__ == "__main__":
    sys.exit(main())
