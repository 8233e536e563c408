"""Times `evaluate` beside LibreOffice Calc, and a large comparison page beside the demo's.

python -m benchmarks.evaluation [--runs 5] [--only calc|page]
"""

import argparse
import compileall
import csv
import json
import re
import shutil
import statistics
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

from benchmarks.processes import in_turns, run
from benchmarks.tenders import BIDS, tender_file, write_workbook
from tests.installation import CHECKOUT, ROOT, Installation, Session, new_database

SMALL, LARGE = 2000, 20_000


def beside_calc(folder, runs):
    """Yields what was compared, the ratio, and the most that it may be."""
    small, large = (_timed(folder, items, runs) for items in (SMALL, LARGE))
    yield "evaluate --json / Calc, 2,000 items", small["json"].wall / small["calc"].wall, 0.5
    yield "evaluate --json / Calc, 20,000 items", large["json"].wall / large["calc"].wall, 1
    yield "time, 20,000 / 2,000 items", large["json"].wall / small["json"].wall, 10
    yield "memory, 20,000 / 2,000 items", large["json"].megabytes / small["json"].megabytes, 10


def _timed(folder, items, runs):
    tender, file, workbook = tender_file(items), folder / "t.json", folder / "calc.xlsx"
    file.write_text(json.dumps(tender))
    write_workbook(tender, workbook)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    calc = ["soffice", profile, "--headless", "--convert-to"]
    commands = {
        "json": [*CHECKOUT, "evaluate", file, "--json"],
        "calc": [*calc, "csv", "--outdir", folder, workbook],
    }
    if items == SMALL:
        for command in commands.values():  # Calc makes its profile, and the disk cache fills.
            run(command)
    results = in_turns(commands, runs)
    _check_agreement(json.loads(results["json"].output)["bids"], folder / "calc.csv")
    for name, (wall, cpu, megabytes, _output) in results.items():
        print(f"{items:>6} × {BIDS} {name:<9}{wall:>6.2f} s{cpu:>6.2f} s CPU{megabytes:>5.0f} MB")
    return results


def _check_agreement(bids, summary):
    ours = {id: (Decimal(bid["price"]), bid["rank"]) for id, bid in bids.items()}
    theirs = {
        id: (round(Decimal(gross), 2), int(rank))
        for id, _net, _vat, gross, rank in csv.reader(summary.read_text().splitlines())
    }
    if ours != theirs:
        sys.exit(f"The results differ:\n{ours}\n{theirs}")


def beside_demo(folder, runs):
    """The page from a real server: just after a price was saved, and once more."""
    with new_database() as database:
        office = Installation(folder / "office", database)
        data = tender_file(SMALL)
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
    parts = {"calc": beside_calc, "page": beside_demo}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    if options.only != "page" and not shutil.which("soffice"):
        return "LibreOffice is missing; on Debian: sudo apt-get install libreoffice-calc"
    for package in ("offers", "tenderapp"):  # as pip does when it installs them
        compileall.compile_dir(ROOT / package, quiet=1)
    ratios = []
    for name in [options.only] if options.only else parts:
        with tempfile.TemporaryDirectory() as folder:
            ratios += parts[name](Path(folder), options.runs)
    print()
    for name, ratio, most in ratios:
        print(f"{name:<58}{ratio:>6.2f}  at most {most:<4}{'met' if ratio <= most else 'MISSED'}")
    return int(any(ratio > most for _name, ratio, most in ratios))


if __name__ == "__main__":
    sys.exit(main())
