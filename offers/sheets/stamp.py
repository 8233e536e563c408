"""The line in a price form that says which tender and which version of its items it is for."""

import hashlib
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from offers.evaluation.tender import Entry, Item, Tender
from offers.sheets.cells import Sheet

_WRITTEN = re.compile(r"tenderapp-([0-9a-f]{8})-([0-9a-f]{8})", re.IGNORECASE)
_ROWS_SEARCHED = 30


class Stamp(NamedTuple):
    tender: str
    version: str

    def __str__(self) -> str:
        return f"tenderapp-{self.tender}-{self.version}"


def stamp_of(tender: Tender, lot: str, identity: str) -> Stamp:
    """`identity` is what stays the same while the tender is edited."""
    terms = [tender.currency, tender.months, tender.vat_rate, tender.vat_rounding, tender.billing]
    for entry in tender.entries[lot]:
        terms += _terms(entry)
    return Stamp(_digest([identity, lot]), _digest(terms))


def find_stamp(sheets: Iterable[Sheet]) -> Stamp | None:
    for sheet in sheets:
        for row in sheet.rows[:_ROWS_SEARCHED]:
            for cell in row:
                if isinstance(cell, str) and (found := _WRITTEN.search(cell)):
                    return Stamp(found[1].lower(), found[2].lower())
    return None


def _terms(entry: Entry) -> list[object]:
    """Any change to these lists, even of their order, outdates every form already sent out."""
    if isinstance(entry, Item):
        return [
            entry.code,
            entry.name,
            entry.unit,
            entry.quantity,
            entry.per,
            entry.section,
            entry.lot,
            entry.vat_rate,
            entry.max_price,
            (),  # Forms that were issued have this in the place of the sites.
            *(() if entry.list_price is None else ("list price", entry.list_price)),
            *(("deduction",) if entry.deduction else ()),
        ]
    return [
        entry.code,
        entry.name,
        entry.direction,
        entry.calls,
        entry.seconds,
        entry.section,
        entry.lot,
    ]


def _digest(values: Iterable[object]) -> str:
    texts = [str(v.normalize() if isinstance(v, Decimal) else v) for v in values]
    return hashlib.sha256(ascii(texts).encode()).hexdigest()[:8]
