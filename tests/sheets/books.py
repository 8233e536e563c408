"""Builds spreadsheets for tests, and has LibreOffice save or recalculate them."""

import io
import json
import shutil
import subprocess
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest

from offers.evaluation.tenderfile import read_tender
from offers.sheets.files import open_sheets
from offers.sheets.reader import read_items
from offers.sheets.reading import Choices

SAMPLES = Path(__file__).parent / "samples"
CASES = Path(__file__).parent.parent / "cases"
HEADER = ["Kód", "Název", "MJ", "Množství", "Jednotková cena bez DPH", "Celkem bez DPH"]


def case_tender(name):
    case = json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))
    return read_tender(json.dumps(case["tender"]).encode())


def saved(workbook):
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def loaded(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def xlsx(sheets, hidden_columns=(), hidden_sheets=()):
    """`sheets` is a list of rows, or such lists by the sheet's name."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"List1": sheets}).items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for letter in hidden_columns:
            sheet.column_dimensions[letter].hidden = True
        if name in hidden_sheets:
            sheet.sheet_state = "hidden"
    return saved(workbook)


def repacked(data, path, change):
    """The archive with one part passed through `change`."""
    out = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as source, ZipFile(out, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == path else source.read(name))
    return out.getvalue()


def read(data, **choices):
    return read_items(
        open_sheets(data.encode() if isinstance(data, str) else data), Choices(**choices)
    )


def figures(reading):
    """Each item's name, quantity and unit price, as text."""
    return [
        (
            row.name,
            *(None if v is None else f"{v.normalize():f}" for v in (row.quantity, row.unit_price)),
        )
        for row in reading.rows
    ]


def through_office(files, folder, extension="xlsx"):
    """Workbooks by name, as LibreOffice saves them. It calculates formulas that have no value."""
    office = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
    for name, data in files.items():
        (folder / f"{name}.xlsx").write_bytes(data)
    profile, out = (folder / "profile").as_uri(), folder / extension
    command = [office, f"-env:UserInstallation={profile}", "--headless", "--convert-to", extension]
    sources = [folder / f"{name}.xlsx" for name in files]
    subprocess.run(
        [*command, "--outdir", out, *sources], check=True, capture_output=True, timeout=300
    )
    return {name: (out / f"{name}.{extension}").read_bytes() for name in files}


def filled_form(form, prices, change=None):
    """The form with prices by code. openpyxl saves it without any formula's value."""
    workbook = loaded(form)
    for row in workbook.active.iter_rows():
        if row[0].value in prices:
            assert not row[4].protection.locked
            row[4].value = prices[row[0].value]
    if change:
        change(workbook.active)
    return saved(workbook)
