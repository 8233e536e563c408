"""Has LibreOffice print generated workbooks, and checks that the PDFs read as the workbooks do.

    python -m tests.documents.printed_layouts FIRST LAST [FOLDER]

prints the counts for those seeds, and keeps the files in FOLDER. Even seeds are printed in the
Czech locale and odd ones in the English one. The seed also chooses how the print looks.
"""

import argparse
import random
import subprocess
import tempfile
import textwrap
from collections import Counter
from copy import copy
from itertools import zip_longest
from pathlib import Path

import openpyxl
from openpyxl.styles import Alignment, Border

from offers.documents.grids import price_tables
from offers.documents.pages import read_pages
from offers.sheets.files import open_sheets
from offers.sheets.reader import read_items
from tests.sheets.generated_layouts import REFUSED, RIGHT, SILENT, WARNED, write
from tests.sheets.generated_traits import Layout

NEEDLESS = "with a warning of its own"

_LOCALE = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale" oor:op="fuse">
<value>{}</value></prop></item></oor:items>"""


def print_all(paths, locale, folder):
    """One call of LibreOffice for all the files. Returns the PDFs."""
    profile = folder / f"profile-{locale}"
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(_LOCALE.format(locale))
    options = [f"-env:UserInstallation={profile.resolve().as_uri()}", "--headless"]
    command = ["soffice", *options, "--convert-to", "pdf", "--outdir", folder / locale]
    prints = [folder / locale / f"{path.stem}.pdf" for path in paths]
    if due := [path for path, pdf in zip(paths, prints, strict=True) if not pdf.exists()]:
        subprocess.run([*command, *due], check=True, capture_output=True)
    return prints


def restyle(path, seed):
    """Varies the rules, the wrapping of names, the paper and the running heads."""
    choose = random.Random(seed)
    book = openpyxl.load_workbook(path, data_only=True)
    rules = choose.choice(["all", "all", "level", "none"])
    wrapped = choose.choice([None, "top", "center", "bottom"])
    narrow, running = choose.choice([1, 0.6, 0.4]), choose.random() < 0.5
    for sheet in book:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.has_style):
            old = cell.border
            if rules != "all":
                level = {"top": copy(old.top), "bottom": copy(old.bottom)}
                cell.border = Border(**level) if rules == "level" else Border()
            if wrapped and old.left and old.left.style:
                side = cell.alignment.horizontal
                cell.alignment = Alignment(horizontal=side, vertical=wrapped, wrap_text=True)
        for column in sheet.column_dimensions.values():
            column.width *= narrow if wrapped and column.width > 35 else 1
        _fit_rows(sheet)
        sheet.page_setup.orientation = choose.choice(["portrait", "landscape"])
        if running:
            sheet.oddHeader.right.text, sheet.oddFooter.center.text = "&A", "Strana &P z &N"
    book.save(path)


def _fit_rows(sheet):
    """LibreOffice does not make a row of this file as high as its wrapped text."""
    widths = {c: d.width for d in sheet.column_dimensions.values() for c in range(d.min, d.max + 1)}
    for row in sheet.iter_rows():
        lines = [
            len(textwrap.wrap(cell.value, max(int(widths.get(cell.column, 9) * 0.75), 1)))
            for cell in row
            if isinstance(cell.value, str) and cell.alignment.wrap_text
        ]
        sheet.row_dimensions[row[0].row].height = 14 * max([1, *lines]) + 3


def judge(workbook, pdf):
    """The verdict, and the first row that differs."""
    expected = read_items(open_sheets(workbook.read_bytes()))
    tables = price_tables(list(read_pages(pdf, "pdf")))
    if not tables:
        return REFUSED if expected.rows else RIGHT, ""
    reading = tables.reading
    # A warning that the workbook has too says nothing about the print.
    said = {_gist(text) for text in (*reading.warnings, *map(str, reading.problems))}
    said -= {_gist(text) for text in (*expected.warnings, *map(str, expected.problems))}
    for one, other in zip_longest(expected.rows, reading.rows):
        if not (one and other and _same(one, other)):
            rows = [
                row and (row.name, row.unit, row.quantity, row.unit_price) for row in (one, other)
            ]
            return WARNED if said else SILENT, f"{rows[0]} read as {rows[1]}"
    if reading.reconciled != expected.reconciled:
        return RIGHT, "its totals compare otherwise"
    return RIGHT, NEEDLESS if said else ""


def _gist(warning):
    return "".join(filter(str.isalpha, warning.split(": ")[warning.startswith(("Sheet", "Cell"))]))


def _same(one, other):
    """A print shows only as much of a name as its cell has room for."""
    whole, shown = ("".join(row.name.split()) for row in (one, other))
    named = whole == shown or (len(shown) > 15 and whole.startswith(shown) and _is_cut(one, other))
    return named and all(
        getattr(one, key) == getattr(other, key) for key in ("unit", "quantity", "unit_price")
    )


def _is_cut(one, other):
    return not one.name.startswith(f"{other.name} ")


def check(seeds, folder):
    """By seed. CSV has no print."""
    paths = {}
    for layout in (layout for layout in map(Layout, seeds) if not layout.has("csv")):
        paths[layout.seed] = folder / f"{layout.seed}.xlsx"
        if not paths[layout.seed].exists():
            restyle(write(layout, folder), layout.seed)
    results = {}
    for odd, locale in enumerate(["cs-CZ", "en-US"]):
        own = {seed: path for seed, path in paths.items() if seed % 2 == odd}
        for seed, pdf in zip(own, print_all(list(own.values()), locale, folder), strict=True):
            results[seed] = judge(own[seed], pdf)
    return dict(sorted(results.items()))


def main():
    parser = argparse.ArgumentParser(description="Counts how printed price sheets are read.")
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("folder", type=Path, nargs="?", help="Keep the files here.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.folder or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        results = check(range(options.first, options.last + 1), folder)
    for seed, (verdict, fault) in results.items():
        if verdict != RIGHT or fault not in ("", NEEDLESS):
            print(seed, verdict, fault)
    counts = Counter(verdict for verdict, _fault in results.values())
    for verdict in (RIGHT, WARNED, REFUSED, SILENT):
        print(f"{counts[verdict]:5} {verdict}")
    print(f"{list(results.values()).count((RIGHT, NEEDLESS))} of the right ones come {NEEDLESS}.")


if __name__ == "__main__":
    main()
