"""Times the price sheet reader beside openpyxl's read-only mode, which only loads the cells.

python -m benchmarks.sheets [--rows 20000] [--runs 5]
"""

import argparse
import io
import random
import statistics
import sys
import time
from collections.abc import Callable

import openpyxl
import xlsxwriter

from offers.sheets.files import open_sheets
from offers.sheets.reader import read_items

HEADER = ["PČ", "Typ", "Kód", "Popis", "MJ", "Množství", "J.cena [CZK]", "Cena celkem [CZK]"]


def bill(rows: int, with_details: bool) -> tuple[bytes, int]:
    """A bill of quantities, and the number of its items. Details are notes and measurements."""
    chance, out, items = random.Random(1), io.BytesIO(), 0
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for row in range(1, rows + 1):
            quantity, price = chance.randint(1, 99_999) / 100, chance.randint(100, 999_999) / 100
            if row % 60 == 1:
                sheet.write_row(row, 1, ["D", str(row), f"Oddíl {row}"])
            elif with_details and row % 3 == 0:
                sheet.write_row(row, 1, ["PP", None, f"Včetně dopravy a uložení na místo {row}"])
            elif with_details and row % 3 == 1:
                sheet.write_row(row, 1, ["VV", None, f"{row}*0,5", None, quantity])
            else:
                items += 1
                cells = [items, "K", f"{row:09}", f"Položka {row}", "m", quantity, price]
                sheet.write_row(row, 0, cells)
                total = round(quantity * price, 2)
                sheet.write_formula(row, 7, f"=ROUND(F{row + 1}*G{row + 1},2)", None, total)
    return out.getvalue(), items


def read(data: bytes) -> int:
    return len(read_items(open_sheets(data)).rows)


def load(data: bytes) -> int:
    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return sum(1 for sheet in workbook for _row in sheet.iter_rows(values_only=True))


def seconds(work: Callable[[bytes], int], data: bytes, expected: int) -> float:
    start = time.process_time()
    if (found := work(data)) != expected:
        sys.exit(f"{work.__name__} found {found} rows, not {expected}")
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000)
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    print(f"{options.rows} rows, median CPU time of {options.runs} runs")
    ratios = []
    for name, with_details in (("items", False), ("items, notes, measurements", True)):
        data, items = bill(options.rows, with_details)
        runs = [
            (seconds(read, data, items), seconds(load, data, options.rows + 1))
            for _run in range(options.runs)
        ]
        ours, theirs = map(statistics.median, zip(*runs, strict=True))
        ratios.append(ours / theirs)
        print(f"{name:28} Tenderapp {ours:.2f} s  openpyxl {theirs:.2f} s  ratio {ratios[-1]:.2f}")
    return int(max(ratios) >= 1)


if __name__ == "__main__":
    sys.exit(main())
