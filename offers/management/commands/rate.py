from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.management.base import TenderappCommand, read_json_file
from offers.sheets.cells import column_letter
from offers.tariffs import reading, store, tariff
from offers.tariffs.bill import Bill, bill
from offers.tariffs.layout import DATA_UNITS, LENGTH_UNITS, ROLES, Layout
from offers.tariffs.periods import Period
from offers.tariffs.plausibility import warnings_of
from offers.tariffs.source import SEPARATORS, Source
from offers.tariffs.wording import count_names, month_rows

_SWITCHES = {
    "minutes": "Lengths are in minutes.",
    "milliseconds": "Lengths are in milliseconds.",
    "days": "Lengths are parts of a day, as a spreadsheet keeps them.",
    "megabytes": "Data is in MB, not kB.",
    "in_bytes": "Data is in bytes, not kB.",
    "utc": "Times without an offset are in UTC.",
    "extensions": "Short numbers are internal.",
    "country_codes": "Numbers begin with a country code, even without a plus.",
    "blanks": "A call without a length was not answered.",
}


class Command(TenderappCommand):
    help = "Prices call records under a tariff file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        for flag, text in ("--from", "The first day to bill."), ("--to", "The last day to bill."):
            parser.add_argument(flag, type=date.fromisoformat, metavar="YYYY-MM-DD", help=text)
        parser.add_argument("tariff", type=Path, help="The tariff file.")
        parser.add_argument("calls", type=Path, help="Call records, as CSV, XML or a workbook.")
        parser.add_argument("--json", action="store_true", help="Print JSON instead of a table.")
        parser.add_argument(
            "--dates", choices=["dmy", "mdy"], help="How to read a date such as 03/04/2026."
        )
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="ROLE=COLUMN",
            help="A column by its header, letter or number from 1; nothing leaves the role out. "
            f"The roles: {', '.join(ROLES)}.",
        )
        parser.add_argument("--first-row", type=int, help="The first row with a record, from 1.")
        parser.add_argument(
            "--separator",
            type=lambda name: SEPARATORS.get(name.replace("\\t", "tab"), name),
            choices=list(SEPARATORS.values()),
            metavar="MARK",
            help=f"The mark between cells, or its name: {', '.join(SEPARATORS)}.",
        )
        parser.add_argument("--decimal", choices=[",", "."], help="The decimal mark in 1.234.")
        parser.add_argument(
            "--ignore-headings", action="store_true", help="Headings name no line or service."
        )
        for name, text in _SWITCHES.items():
            flag = "--" + name.replace("_", "-")
            parser.add_argument(flag, action=BooleanOptionalAction, help=text)

    def handle(self, *args: Any, **options: Any) -> None:
        if bool(options["from"]) != bool(options["to"]):
            raise InputError(_("Give both --from and --to, or neither."))
        period = options["from"] and Period(options["from"], options["to"])
        with _naming(options["tariff"]):
            prices = tariff.read(read_json_file(options["tariff"]))
        with _naming(options["calls"]):
            sections = False if options["ignore_headings"] else None
            source = Source(options["calls"], options["separator"] or "", sections)
            layout = _corrected(source, options)
            result, previewed = reading.read(
                source,
                layout,
                lambda db, sql: (
                    bill(db, sql, prices, period=period),
                    store.preview(source.head, layout, db),
                ),
            )
        unread = _("The sheet “%(sheet)s” was not read.")
        warnings = [unread % {"sheet": quoted(sheet)} for sheet in source.unread]
        warnings += warnings_of(source.head, layout, previewed)
        for warning in warnings:
            self.stderr.write(warning)
        if options["json"]:
            self.stdout.write(jsonfile.render(result.as_json() | {"warnings": warnings}))
        else:
            self.stdout.write("\n".join(_table(result)))


def _corrected(source: Source, options: dict[str, Any]) -> Layout:
    layout = reading.guess_layout(source)
    first_row = layout.first_row if options["first_row"] is None else options["first_row"] - 1
    if not 0 <= first_row <= len(source.head):
        raise InputError(_("The first row must be from 1 to %(row)s.") % {"row": len(source.head)})
    chosen = dict(_column(text, source, first_row) for text in options["column"])
    kept = {role: at for role, at in layout.columns.items() if at not in chosen.values()}
    columns = {role: at for role, at in (kept | chosen).items() if at is not None}
    layout = layout.corrected(source.head, columns, first_row)
    changes: dict[str, Any] = {"unnamed": [role for role in layout.unnamed if role not in chosen]}
    for units in LENGTH_UNITS, DATA_UNITS:
        if any(options[unit] for unit in units):
            changes |= dict.fromkeys(units, False)
    given = (name for name in (*_SWITCHES, "dates", "decimal") if options[name] is not None)
    layout = replace(layout, **changes | {name: options[name] for name in given})
    return reading.with_date_order(source, layout) if "start" in chosen else layout


def _column(text: str, source: Source, first_row: int) -> tuple[str, int | None]:
    role, equals, name = (part.strip() for part in text.partition("="))
    if role not in ROLES or not equals:
        raise InputError(
            _("“%(value)s” must be ROLE=COLUMN, with one of these roles: %(roles)s.")
            % {"value": quoted(text), "roles": ", ".join(ROLES)}
        )
    places = range(max(map(len, source.head)))
    header = source.head[first_row - 1] if first_row else []
    for names in header, map(column_letter, places), (str(at + 1) for at in places):
        folded = [each.casefold() for each in names]
        if not name or name.casefold() in folded:
            return role, folded.index(name.casefold()) if name else None
    raise InputError(_("The file has no column “%(name)s”.") % {"name": quoted(name)})


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _plans(result: Bill) -> Iterator[str]:
    if lines := sorted({*result.plans, *result.packs}):
        yield _("The cheapest plan of each line")
        for line in lines:
            taken = (names[line] for names in (result.plans, result.packs) if line in names)
            yield f"  {quoted(line) or '–':<18}{' + '.join(map(quoted, taken)):>40}"
        yield ""
    if len(result.single_plans) > 1:
        yield _("With every line on one plan")
        for name, net in result.single_plans.items():
            amount = _("not all is priced") if net is None else money(net)
            yield f"  {quoted(name):<38}{amount:>20}"
        yield ""


def _table(result: Bill) -> Iterator[str]:
    for name, month in result.months.items():
        days = month.period
        unusual = days and (days.first.day != 1 or month.share != 1)
        yield f"{name} ({days.first} – {days.last})" if days and unusual else name
        for label, amount in month_rows(month):
            yield f"  {quoted(label):<38}{money(amount):>20}"
    total = _("Total without VAT")
    yield f"{total:<40}{money(result.net):>20}\n"
    yield from _plans(result)
    names = count_names()
    for key, count in result.counts.items():
        if count or key == "calls":
            yield f"{names[key]:<40}{number(count):>20}"
    for entry in result.unrated_numbers:
        label = quoted(f"{entry.number} {entry.service} {entry.roaming}".strip())
        yield f"  {label:<38}{number(entry.count):>20}"
