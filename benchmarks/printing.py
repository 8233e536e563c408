"""Times the report and the annex beside LibreOffice Calc's PDF, and 30 lots beside one.

python -m benchmarks.printing [--runs 5] [--only calc|lots]
"""

import argparse
import compileall
import json
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import in_turns, run
from benchmarks.tenders import tender_file, tender_in_lots, write_workbook
from tests.installation import CHECKOUT, ROOT

ITEMS = 2000


def beside_calc(folder, runs):
    """Yields what was compared, its run, the peer's run, and the most that their ratio may be."""
    tender, file = tender_file(ITEMS), folder / "t.json"
    file.write_text(json.dumps(tender))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    commands = {
        flag: [*CHECKOUT, "evaluate", file, flag, folder / "ours.pdf"]
        for flag in ("--pdf", "--annex")
    }
    short = tender | {"items": [item | {"name": item["code"]} for item in tender["items"]]}
    peers = {"short names": short, "default pages": tender, "fitted pages": tender}
    for name, rows in peers.items():
        workbook = folder / f"{name}.xlsx"
        write_workbook(rows, workbook, fitted=name == "fitted pages")
        convert = ["--headless", "--convert-to", "pdf", "--outdir", folder, workbook]
        commands[name] = ["soffice", profile, *convert]
    run(commands["short names"])  # Calc makes its profile.
    found = in_turns(commands, runs)
    for flag in ("--pdf", "--annex"):
        for name in peers:
            yield f"evaluate {flag} / Calc, {name}", found[flag], found[name], 1


def beside_one_lot(folder, runs):
    for name, shape in (
        ("stated totals", {"items": 0}),
        ("5 items each", {"items": 5}),
        ("20 items each", {"items": 20}),
        ("5 items, 3 criteria", {"items": 5, "scored": True}),
    ):
        commands = {}
        for lots in (1, 30):
            file = folder / f"{lots}.json"
            file.write_text(json.dumps(tender_in_lots(lots, **shape)))
            commands[lots] = [*CHECKOUT, "evaluate", file, "--pdf", folder / f"{lots}.pdf"]
        found = in_turns(commands, runs)
        run([*CHECKOUT, "verify", folder / "30.pdf"])
        yield f"30 lots / 1, {name}", found[30], found[1], 4


def main():
    parts = {"calc": beside_calc, "lots": beside_one_lot}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    if options.only != "lots" and not shutil.which("soffice"):
        return "LibreOffice is missing; on Debian: sudo apt-get install libreoffice-calc"
    for package in ("offers", "tenderapp"):  # as pip does when it installs them
        compileall.compile_dir(ROOT / package, quiet=1)
    missed = False
    for part in [options.only] if options.only else parts:
        with tempfile.TemporaryDirectory() as folder:
            for name, ours, peer, most in parts[part](Path(folder), options.runs):
                ratio = ours.wall / peer.wall
                missed |= ratio > most
                print(
                    f"{name:<40}{_figures(ours)} |{_figures(peer)} |{ratio:>6.2f} "
                    f"(CPU {ours.cpu / peer.cpu:.2f}), at most {most}: "
                    + ("met" if ratio <= most else "MISSED")
                )
    return int(missed)


def _figures(timed):
    return f"{timed.wall:>6.2f} s{timed.cpu:>6.2f} s CPU{timed.megabytes:>5.0f} MB"


if __name__ == "__main__":
    sys.exit(main())
