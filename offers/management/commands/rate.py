from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.management.base import TenderappCommand, read_json_file
from offers.tariffs import reading, tariff
from offers.tariffs.bill import Bill, bill
from offers.tariffs.periods import Period
from offers.tariffs.source import Source
from offers.tariffs.wording import count_names, month_rows


class Command(TenderappCommand):
    help = "Prices call records under a tariff file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        for flag, text in ("--from", "The first day to bill."), ("--to", "The last day to bill."):
            parser.add_argument(flag, type=date.fromisoformat, metavar="YYYY-MM-DD", help=text)
        parser.add_argument("tariff", type=Path, help="The tariff file.")
        parser.add_argument("calls", type=Path, help="Call records, as CSV or a workbook.")
        parser.add_argument("--json", action="store_true", help="Print JSON instead of a table.")
        parser.add_argument(
            "--dates", choices=["dmy", "mdy"], help="How to read a date such as 03/04/2026."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if bool(options["from"]) != bool(options["to"]):
            raise InputError(_("Give both --from and --to, or neither."))
        period = options["from"] and Period(options["from"], options["to"])
        with _naming(options["tariff"]):
            prices = tariff.read(read_json_file(options["tariff"]))
        with _naming(options["calls"]):
            source = Source(options["calls"])
            layout = reading.guess_layout(source)
            layout = replace(layout, dates=options["dates"] or layout.dates)
            result = reading.read(source, layout, partial(bill, tariff=prices, period=period))
        for sheet in source.unread:
            self.stderr.write(_("The sheet “%(sheet)s” was not read.") % {"sheet": quoted(sheet)})
        if options["json"]:
            self.stdout.write(jsonfile.render(result.as_json()))
        else:
            self.stdout.write("\n".join(_table(result)))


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
