"""How prices were computed, and how they compare."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import ceil

from django.utils.text import Truncator

from offers.base.formats import currency_sign, money, number, percent
from offers.base.language import gettext as _
from offers.evaluation import workings
from offers.evaluation.money import rounded
from offers.evaluation.pricing import discount_on, unit_price
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import OTHER_SECTIONS, Bid, Entry, Item, Period, Tender
from offers.evaluation.wording import direction_name, period_name, price_basis, section_name
from offers.reports import proof
from offers.reports.blocks import (
    BLANK,
    Block,
    Cell,
    Column,
    Paragraph,
    Row,
    Table,
    amount,
    figure,
    joined,
    row,
)
from offers.reports.charts import section_chart
from offers.reports.comparison import (
    Line,
    column_title,
    in_sections,
    item_lines,
    periods_of,
    section_net,
    total_lines,
)

ROWS_IN_BODY = 40
"""A lot with more rows has its item table in the workbook and the annex."""
SECTIONS_IN_BODY = 12
ROOM_FOR_BIDS = 129
"""Millimetres of an upright page's table."""
_MOST_ACROSS = 10
_CONVERTED = "*"


def pricing_rules(tender: Tender) -> Iterator[str]:
    """`tender` has the lot's own rules."""
    if tender.price_unit and (tender.pricing == "total" or tender.items):
        yield _(
            "The evaluated price is a rate for one unit (%(unit)s), not the price of the whole "
            "contract."
        ) % {"unit": tender.price_unit}
    if tender.pricing == "total":
        yield _(
            "Each bid is evaluated on the price that it states. If it states it only with VAT or "
            "only without, the other is converted at %(rate)s; a supplier who is not a VAT payer "
            "adds none."
        ) % {"rate": percent(tender.vat_rate)}
    elif tender.items or tender.call_sample:
        yield from _item_rules(tender)


def _item_rules(tender: Tender) -> Iterator[str]:
    yield _(
        "A row's price is its quantity times the unit price without VAT, rounded half up to two "
        "decimals."
    )
    if any(item.list_price is not None for item in tender.items):
        yield _(
            "Where an item has a list price and the bid gives no price of its own, the unit price "
            "is the list price less the bid's discount. It is not rounded."
        )
    if any(item.deduction or item.quantity < 0 for item in tender.items):
        yield _("A deduction is a row with a negative amount. Halves are rounded away from zero.")
    if tender.call_sample:
        yield _(
            "Calls are priced on the same monthly sample for every bid, billed %(billing)s (the "
            "first seconds + the step) unless a bid states otherwise."
        ) % {"billing": tender.billing}
    if tender.months > 1 and any(
        entry.per == "month" for entries in tender.entries.values() for entry in entries
    ):
        yield _(
            "In the price for the whole contract, each monthly row counts %(months)s times and "
            "every other row once."
        ) % {"months": tender.months}
    rate = _(
        "The VAT rate is %(rate)s unless an item has its own; a supplier who is not a VAT payer "
        "adds none."
    ) % {"rate": percent(tender.vat_rate)}
    rounding = {
        "total": _("VAT is rounded once for each rate."),
        "section": _("VAT is rounded for each section and rate."),
        "line": _("VAT is rounded for each row."),
    }
    yield f"{rate} {rounding[tender.vat_rounding]}"


def totals(tender: Tender, lot: LotResult, *, every_period: bool = True) -> Iterator[Block]:
    """The month's and the contract's totals together give away the one-off fees."""
    periods = total_periods(tender, lot) if every_period else [tender.period]
    return period_totals(tender, lot, periods)


def total_periods(tender: Tender, lot: LotResult) -> list[Period]:
    if lot.itemised:
        return periods_of(tender, lot)
    return list(dict.fromkeys([*lot.periods, tender.period]))


def period_totals(tender: Tender, lot: LotResult, periods: Iterable[Period]) -> Iterator[Block]:
    for table in (totals_table(tender, lot, period) for period in periods):
        if any(cell.text != BLANK for line in table.rows for cell in line.cells[2:]):
            yield table
            yield from conversion_note(table.rows)


def totals_table(tender: Tender, lot: LotResult, period: Period) -> Table:
    columns = [
        Column(_("Rank"), 10),
        Column(_("Participant"), 38),
        Column(_("Without VAT"), 18, True),
        Column(_("VAT"), 16, True),
        Column(_("With VAT"), 18, True),
    ]
    caption = _("Bid prices %(period)s (%(currency)s)") % {
        "period": period_name(tender, period),
        "currency": currency_sign(tender.currency),
    }
    return Table(columns, [_totals_row(result, period) for result in lot.ranked], caption)


def conversion_note(rows: Iterable[Row]) -> Iterator[Block]:
    if any(cell.text.startswith(_CONVERTED) for line in rows for cell in line.cells[2:5]):
        note = _("Not stated in the bid: converted from the price that it states.")
        yield Paragraph(f"{_CONVERTED} {note}", "note")


def _totals_row(result: BidResult, period: Period) -> Row:
    rank, name, net, vat, gross = proof.totals_cells(result, period)
    if period in result.totals:
        stated = getattr(result.bid.stated, period)
        net = f"{_CONVERTED} {net}" if stated.net is None else net
        gross = f"{_CONVERTED} {gross}" if stated.gross is None else gross
    return row(rank, name, net, vat, gross)


def price_remarks(
    tender: Tender, results: Sequence[BidResult], *, reasons: bool = True
) -> Iterator[Block]:
    """Where an evaluated price is not simply the computed one."""
    for result in results:
        bid = result.bid
        if bid.exchange_rate and bid.currency and bid.currency != tender.currency:
            yield Paragraph(
                _("The bid of %(name)s is in %(currency)s, converted at the rate of %(rate)s.")
                % {
                    "name": bid.supplier.name,
                    "currency": bid.currency,
                    "rate": number(bid.exchange_rate),
                }
            )
        if result.price_from == "total":
            yield from _finer_than_shown(tender, bid)
            if reasons and bid.evaluate_on_reason and result.group("total_mismatch"):
                text = _("The bid of %(name)s is evaluated on the price that it states.")
                yield Paragraph(text % {"name": bid.supplier.name}, "introduction")
                yield Paragraph(bid.evaluate_on_reason, "quote")
            continue
        if result.pricing.rows and result.itemised and not result.disputed_total:
            continue  # The two totals agree by now, so it does not matter which stands.
        if bid.evaluate_on == "stated" and result.price is not None:
            yield Paragraph(
                _(
                    "The bid of %(name)s is evaluated on the total that it states, %(price)s, and "
                    "not on the computed one."
                )
                % {"name": bid.supplier.name, "price": money(result.price, tender.currency)}
            )
        elif reasons and bid.evaluate_on_reason:
            yield Paragraph(
                _("The bid of %(name)s is evaluated on the computed price.")
                % {"name": bid.supplier.name}
            )
        if reasons and bid.evaluate_on_reason:
            yield Paragraph(bid.evaluate_on_reason, "quote")


def _finer_than_shown(tender: Tender, bid: Bid) -> Iterator[Block]:
    """The tables have two decimals, so they would misquote such a price."""
    without_vat = _(
        "The bid of %(name)s states %(price)s without VAT. Prices are compared "
        "rounded to two decimals."
    )
    with_vat = _(
        "The bid of %(name)s states %(price)s with VAT. Prices are compared "
        "rounded to two decimals."
    )
    stated = getattr(bid.stated, tender.period)
    for text, price in ((without_vat, stated.net), (with_vat, stated.gross)):
        if price is not None and price != rounded(price):
            shown = f"{number(price)}\u00a0{currency_sign(bid.currency or tender.currency)}"
            yield Paragraph(text % {"name": bid.supplier.name, "price": shown}, "note")


def sums(tender: Tender, lot: LotResult) -> Iterator[Block]:
    """Each evaluated price as the sum that gives it."""
    rows = []
    for result in (result for result in lot.ranked if result.itemised):
        price = result.pricing.of(tender.period)
        left = (
            workings.gross_sum(tender, price)
            if tender.compare == "gross"
            else workings.net_sum(tender, result, tender.period)
        )
        if left[0].isdigit() or left[0] == "(":
            rows.append(
                row(
                    result.bid.supplier.name,
                    f"{left} = {money(getattr(price, tender.compare), tender.currency)}",
                )
            )
    if rows:
        label = _("Sum that gives the price %(basis)s") % {"basis": price_basis(tender)}
        yield Table([Column(_("Participant"), 45), Column(label, 55, True)], rows)


def sums_repeat_totals(lot: LotResult) -> bool:
    """Whether `sums` would only add the VAT to the price without it."""
    tender = lot.tender
    wholes = (result.pricing.of(tender.period) for result in lot.ranked if result.itemised)
    return tender.compare == "gross" and not any(
        workings.sections_add_up(tender, whole) for whole in wholes
    )


def chart(tender: Tender, lot: LotResult) -> Iterator[Block]:
    """Bars cannot show a negative sum, and add nothing to a single figure."""
    itemised = [result.pricing.of(tender.period) for result in lot.ranked if result.itemised]
    parts = [price.net for each in itemised for price in each.sections.values()]
    if len(parts) < 2 or min(*parts, *(result.price or 0 for result in lot.ranked)) < 0:
        return
    drawn = figure("charts/sections.html", tender=tender, chart=section_chart(tender, lot))
    caption = _("Price %(basis)s, by section") % {"basis": price_basis(tender)}
    yield replace(drawn, caption=caption)


def has_rows(lot: LotResult) -> bool:
    """Whether a bid in the comparison has priced any row."""
    return any(x is not None for result in lot.compared for x in result.pricing.rows.values())


def discounts(lot: LotResult) -> Iterator[Block]:
    rows = [
        row(result.bid.supplier.name, _discounted(section, result), percent(discount))
        for result in lot.ranked
        for section, discount in result.bid.discounts.items()
    ]
    if len(rows) > ROWS_IN_BODY:
        text = _("The discounts off the list prices are in the attached file %(file)s.")
        yield Paragraph(text % {"file": proof.TENDER_FILE})
    elif rows:
        columns = [Column(_("Participant"), 45), Column(_("Section"), 37)]
        yield Table(
            [*columns, Column(_("Discount"), 18, True)], rows, _("Discounts off the list prices")
        )


def _discounted(section: str, result: BidResult) -> str:
    if section != OTHER_SECTIONS:
        return section_name(section)
    return _("Other sections") if len(result.bid.discounts) > 1 else _("All sections")


def item_comparison(tender: Tender, lot: LotResult) -> Iterator[Block]:
    if not has_rows(lot):
        return
    if lot.tender.pricing == "total":
        yield stated_totals_note()
    if len(lot.entries) <= ROWS_IN_BODY:
        yield item_legend(tender)
        yield from item_tables(tender, lot, in_sections(lot), ROOM_FOR_BIDS)
        yield from call_rates(lot)
    else:
        yield from _by_sections(tender, lot)


def prices_in_body(lot: LotResult) -> int:
    """How many `item_comparison` prints."""
    short = len(lot.entries) <= ROWS_IN_BODY and has_rows(lot)
    return len(lot.entries) * len(lot.compared) if short else 0


def compact_comparison(lot: LotResult, with_items: bool) -> Iterator[Block]:
    """`item_comparison` without its legend, and without totals that only repeat the ranking's."""
    tender = lot.tender
    if not has_rows(lot):
        return
    if tender.pricing == "total":
        yield stated_totals_note()
    if not with_items or not prices_in_body(lot):
        yield from _by_sections(tender, lot)
        return
    totals = list(total_lines(tender, lot, lot.compared))
    repeated = len(lot.compared) == len(lot.ranked) and all(x.kind != "part" for x in totals)
    yield from item_tables(tender, lot, in_sections(lot), ROOM_FOR_BIDS, totals=not repeated)
    yield from call_rates(lot)


def _by_sections(tender: Tender, lot: LotResult) -> Iterator[Block]:
    if 1 < len(lot.sections) <= SECTIONS_IN_BODY:
        caption = _("Sections without VAT %(period)s (%(currency)s)") % {
            "period": period_name(tender, "contract"),
            "currency": currency_sign(tender.currency),
        }
        for bids in _across(lot, ROOM_FOR_BIDS):
            rows = [
                row(
                    section_name(name),
                    *(amount(section_net(result, entries, "contract")) for result in bids),
                )
                for name, entries in lot.sections.items()
            ]
            yield Table(_columns(_("Section"), bids), rows, caption)
    yield Paragraph(
        _(
            "Rows priced by each bid: %(count)s. They are compared one by one in the attached "
            "workbook %(file)s."
        )
        % {"count": number(len(lot.entries)), "file": proof.WORKBOOK_FILE}
    )


def stated_totals_note() -> Paragraph:
    text = _("The rows are for information. The totals are the stated ones, not the rows' sums.")
    return Paragraph(text, "legend")


def item_legend(tender: Tender) -> Paragraph:
    text = _(
        "Row totals in %(currency)s without VAT, with the unit price as the supplier wrote it "
        "below. ▼ marks the lowest in its row."
    ) % {"currency": currency_sign(tender.currency)}
    if any(bid.discounts for bid in tender.bids):
        text += " " + _("A price from a discount is shown as the list price less that discount.")
    return Paragraph(text, "legend")


def item_tables(
    tender: Tender, lot: LotResult, entries: Sequence[Entry], room: int, *, totals: bool = True
) -> Iterator[Table]:
    """These rows side by side, in as many tables as the room for bids, in mm, requires."""
    for bids in _across(lot, room):
        upcoming = iter(entries)
        rows = [
            _item_row(line, next(upcoming) if line.kind == "item" else None, bids)
            for line in item_lines(tender, lot, bids, entries)
        ]
        if totals and entries[-1] is list(lot.sections.values())[-1][-1]:
            rows += [_item_row(line, None, bids) for line in total_lines(tender, lot, bids)]
        yield Table(_columns(_("Item"), bids), rows)


def call_rates(lot: LotResult) -> Iterator[Table]:
    directions = dict.fromkeys(
        entry.direction for entry in lot.entries if not isinstance(entry, Item)
    )
    for bids in _across(lot, ROOM_FOR_BIDS) if directions else ():
        rows = [
            row(direction_name(name), *(_rate(result, name) for result in bids))
            for name in directions
        ]
        yield Table(_columns(_("Price of a minute without VAT"), bids), rows)


def _rate(result: BidResult, direction: str) -> Cell:
    bid = result.bid
    rate = bid.call_rates.get(direction)
    if not rate or rate.per_minute is None:
        return Cell(BLANK)
    further = (
        ""
        if rate.per_second is None
        else _("then %(price)s/s") % {"price": number(rate.per_second, 2)}
    )
    return Cell(
        joined(number(rate.per_minute, 2), bid.currency, by=" "), joined(further, bid.billing)
    )


def _item_row(line: Line, entry: Entry | None, bids: Sequence[BidResult]) -> Row:
    cells = [Cell(line.label, line.detail)]
    for cell, result in zip(line.cells, bids, strict=False):
        unit = _unit_price(entry, result.bid) if isinstance(entry, Item) else ""
        cells.append(Cell(f"▼ {cell.text}" if cell.cheapest else cell.text, unit))
    return Row(cells, line.kind)


def _unit_price(item: Item, bid: Bid) -> str:
    if item.list_price is not None and (discount := discount_on(item, bid)) is not None:
        return f"{number(item.list_price, 2)} − {percent(discount)}"
    price = unit_price(item, bid)
    return "" if price is None else joined(number(price, 2), bid.currency, by=" ")


def _across(lot: LotResult, room: int) -> list[Sequence[BidResult]]:
    """The compared bids in groups of about the same size, so that no amount has to be broken."""
    amounts = (x for each in lot.compared for x in (each.pricing.contract.gross, each.price or 0))
    longest = max(len(number(each, 2)) for each in amounts)
    most = min(max(int(room / max(1.45 * longest + 6, 20)), 1), _MOST_ACROSS)
    size = ceil(len(lot.compared) / ceil(len(lot.compared) / most))
    return [lot.compared[start : start + size] for start in range(0, len(lot.compared), size)]


def _columns(first: str, bids: Sequence[BidResult]) -> list[Column]:
    width = min(80 // len(bids), 21 if len(bids) < 4 else 18)
    names = [column_title(result, Truncator(result.bid.supplier.name).chars(48)) for result in bids]
    return [Column(first, 100 - width * len(bids)), *(Column(name, width, True) for name in names)]
