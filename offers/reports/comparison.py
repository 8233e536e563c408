"""Lays out a lot's comparison: items as rows and bids as columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation.money import Price
from offers.evaluation.pricing import stated_price
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Entry, Item, Period, Tender
from offers.evaluation.wording import period_name, section_name, status_name
from offers.evaluation.workings import sections_add_up


@dataclass(frozen=True)
class Cell:
    """One bid's figure in a row of the comparison table."""

    text: str
    cheapest: bool = False


@dataclass(frozen=True)
class Line:
    """A row of the comparison table, on the page and in the PDF."""

    kind: str
    """section, item, subtotal, total, or evaluated for the line that bids are ranked on."""
    label: str
    cells: Sequence[Cell] = ()
    detail: str = ""


def in_sections(lot: LotResult) -> list[Entry]:
    """The lot's rows, with those of one section together."""
    return [entry for entries in lot.sections.values() for entry in entries]


def quantity_of(entry: Entry) -> str:
    if isinstance(entry, Item):
        quantity = f"{number(entry.quantity)}\u00a0{entry.unit}".strip()
    else:
        quantity = f"{number(entry.calls)} × {number(entry.seconds)}\u00a0s"
    return _("%(quantity)s a month") % {"quantity": quantity} if entry.per == "month" else quantity


def periods_of(tender: Tender, lot: LotResult) -> list[Period]:
    """The periods worth showing: the month only where it is more than a copy of the contract."""
    if tender.months == 1 and all(entry.per == "month" for entry in lot.entries):
        return [tender.period]
    return list(lot.periods)


def item_lines(
    tender: Tender, lot: LotResult, bids: Sequence[BidResult], entries: Sequence[Entry]
) -> Iterator[Line]:
    """The rows of `entries`, a stretch of `in_sections`, with a subtotal after each section."""
    several = len(lot.sections) > 1
    for section, group in groupby(entries, key=lambda entry: entry.section):
        if several:
            yield Line("section", section_name(section))
        for entry in group:
            cheapest = lot.cheapest(entry.code)
            amounts = [result.pricing.rows[entry.code] for result in bids]
            cells = [
                Cell(
                    _text(amount), bool(result.rank) and cheapest is not None and amount == cheapest
                )
                for result, amount in zip(bids, amounts, strict=True)
            ]
            yield Line("item", entry.name or entry.code, cells, _detail(entry))
        members = lot.sections[section]
        if several and entry is members[-1]:
            period: Period = "month" if all(m.per == "month" for m in members) else "contract"
            label = _("Subtotal without VAT %(period)s") % {"period": period_name(tender, period)}
            cells = [Cell(_text(section_net(result, members, period))) for result in bids]
            yield Line("subtotal", label, cells)


def total_lines(tender: Tender, lot: LotResult, bids: Sequence[BidResult]) -> Iterator[Line]:
    """Net, VAT and gross for the month and the contract."""
    on_stated = any(result.bid.evaluate_on == "stated" for result in lot.ranked)
    for period in periods_of(tender, lot):
        ranked_on = tender.compare if period == tender.period and not on_stated else None
        yield Line("section", _("Total %(period)s") % {"period": period_name(tender, period)})
        for basis, kind, label in (
            ("net", "total", _("Without VAT")),
            ("vat", "item", _("VAT")),
            ("gross", "total", _("With VAT")),
        ):
            cells = [Cell(_text(result.total(period, basis))) for result in bids]
            yield Line("evaluated" if basis == ranked_on else kind, label, cells)
        whole = next((result.pricing.of(period) for result in bids if result.itemised), None)
        for section in whole.sections if whole and sections_add_up(tender, whole) else ():
            label = _("of which %(section)s") % {"section": section_name(section)}
            parts = (_part(r, period, section).gross if r.itemised else None for r in bids)
            yield Line("part", label, [Cell(_text(part)) for part in parts])
    stated = [None if r.price is not None else stated_price(tender, r.bid) for r in bids]
    if any(total is not None for total in stated):
        detail = _("Of an incomplete bid, which is not ranked.")
        yield Line("total", _("Stated by the supplier"), [Cell(_text(x)) for x in stated], detail)
    if on_stated:
        detail = _("The stated total, where the committee decided that it stands.")
        yield Line("evaluated", _("Evaluated price"), [Cell(_text(r.price)) for r in bids], detail)


def column_title(result: BidResult, name: str) -> str:
    return f"{result.rank}. {name}" if result.rank else f"{name} ({status_name(result.status)})"


def section_net(result: BidResult, entries: Sequence[Entry], period: Period) -> Decimal | None:
    """The sum of one section's entries; None if one of them has no price."""
    if not result.itemised and any(result.pricing.rows[entry.code] is None for entry in entries):
        return None
    return _part(result, period, entries[0].section).net


def _detail(entry: Entry) -> str:
    named = isinstance(entry, Item) and entry.name and entry.code not in entry.name.split()
    return f"{entry.code} · {quantity_of(entry)}" if named else quantity_of(entry)


def _part(result: BidResult, period: Period, section: str) -> Price:
    return result.pricing.of(period).sections.get(section, Price())


def _text(amount: Decimal | None) -> str:
    return "–" if amount is None else number(amount, 2)
