from argparse import ArgumentParser
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.formats import number, plain
from offers.documents.grids import open_tables
from offers.management.base import TenderappCommand
from offers.sheets.cells import MEGABYTE
from offers.sheets.files import LIMITS
from offers.sheets.labels import Role
from offers.sheets.reader import no_items_message, read_items
from offers.sheets.reading import Choices, Reading, Row, listed, refuse
from offers.sheets.wording import kind_names, role_names

TEXTS = (Role.CODE, Role.NAME, Role.UNIT)
FIGURES = (Role.QUANTITY, Role.UNIT_PRICE, Role.TOTAL)
MARKS = {"comma": ",", "point": "."}


class Command(TenderappCommand):
    help = "Shows how a price sheet (xlsx, xls, ods, CSV, UNIXML, PDF or DOCX) is read."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--json", action="store_true", help="Print JSON instead of a table.")
        parser.add_argument(
            "--decimal-mark", choices=MARKS, help="How to read a number such as 1,234."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with options["file"].open("rb") as file:
            data = file.read(LIMITS.megabytes * MEGABYTE + 1)
        choices = Choices(decimal_mark=MARKS.get(options["decimal_mark"]))
        reading = read_items(open_tables(data).sheets, choices)
        if not reading.rows:
            raise InputError(no_items_message())
        unread = reading.problems_in(Role.QUANTITY, Role.UNIT_PRICE)
        rows = {(problem.sheet, problem.row) for problem in unread}
        if len(rows) * 2 >= len(reading.rows) or any(problem.ambiguous for problem in unread):
            refuse(unread)
        for warning in (*reading.warnings, *listed(reading.problems)):
            self.stderr.write(warning)
        self.stdout.write(_as_json(reading) if options["json"] else _as_table(reading))


def _as_json(reading: Reading) -> str:
    return jsonfile.render(
        {
            "items": [item_json(row) for row in reading.rows],
            "left_out": [
                line._asdict() | {"sheet": line.sheet or None} for line in reading.left_out
            ],
            "unread_sheets": reading.unread_sheets,
            "warnings": [*reading.warnings, *map(str, reading.problems)],
            "reconciled": reading.reconciled,
            "bidders": [
                {"name": bidder.name, "total": plain(bidder.total)}
                for bidder in reading.bidders
                if not bidder.estimate
            ],
        }
    )


def item_json(row: Row) -> dict[str, object]:
    item: dict[str, object] = {"sheet": row.sheet or None, "row": row.row}
    for role in (*TEXTS, *FIGURES, Role.SECTION):
        value = getattr(row, role)
        item[role] = plain(value) if isinstance(value, Decimal) else value or None
    return item


def _as_table(reading: Reading) -> str:
    names = role_names()
    table = [[_("Row"), *(names[role] for role in (*TEXTS, *FIGURES))]]
    for row in reading.rows:
        figures = (getattr(row, role) for role in FIGURES)
        table.append(
            [
                f"{quoted(row.sheet, 20)} {row.row}".strip(),
                *(quoted(getattr(row, role), 40) for role in TEXTS),
                *("" if value is None else number(value) for value in figures),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [
        "  ".join(
            text.ljust(width) if index <= len(TEXTS) else text.rjust(width)
            for index, (text, width) in enumerate(zip(texts, widths, strict=True))
        )
        for texts in table
    ]
    counts = Counter(kind_names()[line.kind] for line in reading.left_out)
    left_out = [f"{kind} ({count})" for kind, count in counts.items()]
    left_out += [_("sheet “%(name)s”") % {"name": quoted(name)} for name in reading.unread_sheets]
    if left_out:
        lines += ["", _("Left out: %(list)s") % {"list": ", ".join(left_out)}]
    if reading.reconciled:
        lines += ["", _("The rows add up to the file's own totals.")]
    return "\n".join(lines)
