"""Writes known items as price sheets in seeded layouts, and checks how `read_sheet` reads them.

    python -m tests.sheets.generated_layouts FIRST LAST [FOLDER]

prints the counts for those seeds, and keeps the files in FOLDER. The generator knows the reader
only by the command's JSON. Keep it so: do not fit a layout to what the reader can do.
"""

import argparse
import csv
import io
import json
import os
import tempfile
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

import django
import xlsxwriter
from django.core.management import CommandError, call_command

from tests.sheets.generated_tables import as_text, sheets_of
from tests.sheets.generated_traits import Layout, cents

RIGHT, WARNED, REFUSED = "right", "wrong with a warning", "refused"
SILENT, CRASHED = "wrong in silence", "crashed"


def write(layout, folder):
    sheets = sheets_of(layout)
    path = folder / f"{layout.seed}.{'csv' if layout.has('csv') else 'xlsx'}"
    if layout.has("csv"):
        _write_csv(layout, sheets[0], path)
    else:
        _write_workbook(layout, sheets, path)
    return path


def _shown(layout, cell):
    if cell is None or cell.value is None:
        return ""
    return (
        as_text(layout, cell.value, cell.style) if isinstance(cell.value, Decimal) else cell.value
    )


def _write_csv(layout, sheet, path):
    text = io.StringIO()
    delimiter = layout.random.choice(",,,;\t" if layout.language == "en" else ";;;;,\t")
    csv.writer(text, delimiter=delimiter).writerows(
        [_shown(layout, row.get(column)) for column in range(max(sheet.widths) + 1)]
        for row in sheet.rows
    )
    encoding = layout.random.choice(["utf-8", "utf-8-sig", layout.words["encoding"]])
    try:
        path.write_bytes(text.getvalue().encode(encoding))
    except UnicodeEncodeError:  # Windows-1250 has no "²".
        path.write_bytes(text.getvalue().encode())


def _write_workbook(layout, sheets, path):
    currency = f' "{layout.currency}"' if layout.has("currency_in_cells") else ""
    styles = {
        "plain": {"border": 1},
        "money": {"border": 1, "num_format": f"#,##0.00{currency}"},
        "percent": {"border": 1, "num_format": "0%"},
        "header": {"border": 1, "bg_color": "#DDDDDD", "text_wrap": True, "align": "center"},
        "title": {"font_size": 14},
        "remark": {"italic": True, "font_color": "#666666"},
        "text": {"align": "left"},
    }
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        formats = {
            (name, bold): book.add_format(style | {"bold": bold})
            for name, style in styles.items()
            for bold in (False, True)
        }
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            page.set_landscape()
            page.fit_to_pages(1, 0)
            for column, width in sheet.widths.items():
                page.set_column(column, column, width, None, {"hidden": column in sheet.hidden})
            for row, cells in enumerate(sheet.rows):
                for column, cell in cells.items():
                    _write_cell(layout, page, row, column, cell, formats[cell.style, cell.bold])


def _write_cell(layout, page, row, column, cell, style):
    if cell.across > 1 or cell.down > 1:
        page.merge_range(row, column, row + cell.down - 1, column + cell.across - 1, "", style)
    if cell.formula and layout.has("formulas"):
        page.write_formula(row, column, cell.formula, style, float(cell.value))
    else:
        value = _shown(layout, cell) if layout.has("text_numbers") else cell.value
        page.write(row, column, value, style)


@dataclass
class Result:
    layout: Layout
    verdict: str
    fault: str = ""
    warnings: tuple = ()
    reconciled: bool | None = None

    def __str__(self):
        details = [self.verdict, self.fault, f"reconciled: {self.reconciled}", *self.warnings[:2]]
        return f"{self.layout}\n    {'; '.join(filter(None, details))}"


def check(layout, folder):
    """Writes the layout, has it read and judges the reading."""
    path = write(layout, folder)
    out = io.StringIO()
    try:
        call_command("read_sheet", path, "--json", "--lang=en", stdout=out, stderr=io.StringIO())
    except CommandError as error:
        return Result(layout, REFUSED, str(error)[:200])
    except Exception as error:
        return Result(layout, CRASHED, repr(error))
    return judge(layout, json.loads(out.getvalue()))


def judge(layout, reading):
    fault = _first_difference(layout, reading["items"])
    warnings = tuple(map(str, reading["warnings"]))
    verdict = RIGHT if not fault else WARNED if warnings else SILENT
    return Result(layout, verdict, fault, warnings, reading.get("reconciled"))


def _first_difference(layout, items):
    for item, read in zip_longest(layout.items, items):
        if not (item and read and _same(layout, item, read)):
            wrote = item and [item.name, item.unit, item.quantity, item.price]
            got = read and [read[key] for key in ("name", "unit", "quantity", "unit_price")]
            return "wrote {}, read {}".format(
                *(" | ".join(map(str, values or ["nothing"])) for values in (wrote, got))
            )
    return ""


def _same(layout, item, read):
    quantity, price = (
        None if read[key] is None else Decimal(read[key]) for key in ("quantity", "unit_price")
    )
    if (read["name"], read["unit"], quantity) != (item.name, item.unit, item.quantity):
        return False
    if price == item.price:
        return True
    # A price that the sheet does not show is right if it gives the row's total.
    worked_out = layout.has("row_totals_only discount_column") and None not in (price, item.price)
    return worked_out and cents(price * quantity) == item.total


def main():
    parser = argparse.ArgumentParser(description="Counts how generated price sheets are read.")
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("folder", type=Path, nargs="?", help="Keep the files here.")
    parser.add_argument("--clean", action="store_true", help="Only plainly clean layouts.")
    parser.add_argument("--wrong-total", action="store_true", help="Misstate each grand total.")
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.folder or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        results = [
            check(Layout(seed, options.clean, options.wrong_total), folder)
            for seed in range(options.first, options.last + 1)
        ]
    for result in results:
        if result.verdict != RIGHT or (options.clean and result.warnings):
            print(result)
    counts = Counter(result.verdict for result in results)
    for verdict in (RIGHT, WARNED, REFUSED, SILENT, CRASHED):
        print(f"{counts[verdict]:5} {verdict}")
    right = [result for result in results if result.verdict == RIGHT]
    print(
        f"Of those right, {sum(bool(result.warnings) for result in right)} have a warning and "
        f"{sum(result.reconciled is False for result in right)} are said not to add up."
    )


if __name__ == "__main__":
    main()
