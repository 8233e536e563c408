"""Times `evaluate` beside LibreOffice Calc.

python -m benchmarks.evaluation [--runs 5]
"""

import argparse
import compileall
import csv
import json
import shutil
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from benchmarks.processes import in_turns, print_verdicts, run
from benchmarks.tenders import BIDS, tender_file, write_workbook
from tests.installation import CHECKOUT, ROOT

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


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    if not shutil.which("soffice"):
        return "LibreOffice is missing; on Debian: sudo apt-get install libreoffice-calc"
    for package in ("offers", "tenderapp"):  # as pip does when it installs them
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        ratios = list(beside_calc(Path(folder), options.runs))
    return print_verdicts(ratios)


if __name__ == "__main__":
    sys.exit(main())
