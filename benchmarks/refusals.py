"""Times the refusal of files that are built to exhaust the app.

python -m benchmarks.refusals
"""

import io
import json
import sys
import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl

from benchmarks.processes import run
from tests.installation import CHECKOUT

MOST_SECONDS, MOST_MEGABYTES = 10, 2000


def tender_with_price(literal):
    tender = {
        "title": "T",
        "items": [{"code": "X", "name": "X", "unit": "ks", "quantity": 1}],
        "bids": [{"id": "A", "supplier": {"name": "A"}, "prices": {"X": "?"}}],
    }
    return json.dumps(tender).replace('"?"', literal).encode()


def swollen_workbook():
    """A valid workbook whose one sheet unpacks to 1.5 GB."""
    plain, swollen, sheet = io.BytesIO(), io.BytesIO(), "xl/worksheets/sheet1.xml"
    openpyxl.Workbook().save(plain)
    with ZipFile(plain) as source, ZipFile(swollen, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            with target.open(name, "w") as part:
                part.write(source.read(name))
                for _ in range(1500 if name == sheet else 0):
                    part.write(b" " * 10**6)
    return swollen.getvalue()


def main():
    cases = {
        "NaN": ("evaluate", tender_with_price("NaN")),
        "1e999999999": ("evaluate", tender_with_price("1e999999999")),
        '"1e999999999"': ("evaluate", tender_with_price('"1e999999999"')),
        "JSON 200,000 deep": ("evaluate", b"[" * 200_000 + b"]" * 200_000),
        "workbook of 1.5 GB": ("read_sheet", swollen_workbook()),
    }
    within = True
    with tempfile.TemporaryDirectory() as folder:
        for name, (command, content) in cases.items():
            file = Path(folder) / "input"
            file.write_bytes(content)
            wall, _cpu, megabytes, message = run([*CHECKOUT, command, file], refused=True)
            print(f"{name:<20}{wall:>6.2f} s{megabytes:>5.0f} MB  {message.decode().strip()}")
            clear = b"Traceback" not in message
            within = within and clear and wall <= MOST_SECONDS and megabytes <= MOST_MEGABYTES
    return int(not within)


if __name__ == "__main__":
    sys.exit(main())
