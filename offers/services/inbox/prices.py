"""A waiting bid's unit prices, as the import of spreadsheets reads and plans them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.core.cache import cache
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from offers.documents.content import Place
from offers.documents.grids import PriceTables
from offers.evaluation import tender as core
from offers.models.inbox import WaitingFile
from offers.models.tenders import Tender
from offers.services.imports.drafts import Upload, fingerprint, stored_tables
from offers.services.imports.parts import is_nearly_whole
from offers.services.imports.plans import BidPlan, following
from offers.services.imports.reads import ReadFile, read_upload
from offers.services.imports.targets import Target
from offers.sheets.bids import Sourced
from offers.sheets.rows import text_of

ROWS_SHOWN = 200
_KEPT_SECONDS = 3600

Cell = tuple[str, str]
"""A sheet's name, and an address in it."""


@dataclass(frozen=True)
class PriceFile:
    path: str
    row: WaitingFile
    upload: Upload
    read: ReadFile
    places: Mapping[Cell, Place]
    """Of its totals, and of the prices that the review shows."""


def upload_of(file: WaitingFile) -> Upload:
    return Upload(file.name, file.sha256, file.size, **file.choices)


def price_files(
    tender: Tender, facts: core.Tender, lot: str, rows: Mapping[str, WaitingFile]
) -> list[PriceFile]:
    """`rows` go by their paths. A lot with no items takes no unit prices."""
    if not facts.entries[lot]:
        return []
    found: dict[str, PriceFile] = {}
    for path, row in rows.items():
        upload = upload_of(row)
        read = read_upload(tender, facts, lot, upload)[0]
        if read.side_by_side:
            error = _(
                "The file has several bidders side by side. Use “Import bids from spreadsheets”."
            )
            read = ReadFile(error=error)
        cells = [(each.sheet, each.cell) for each in read.found.prices.values()][:ROWS_SHOWN]
        cells += [(each.sheet, each.cell) for each in read.found.totals.values()]
        places = places_in(tender, row.sha256, cells) if cells else {}
        named = {cell: replace(place, file=path) for cell, place in places.items()}
        found.setdefault(row.sha256, PriceFile(path, row, upload, read, named))
    return list(found.values())


def places_in(tender: Tender, sha256: str, cells: Sequence[Cell]) -> dict[Cell, Place]:
    def find() -> dict[Cell, Place]:
        tables = stored_tables(tender, sha256)
        return {cell: _place(tables, *cell) for cell in cells}

    key = f"inbox-places-{fingerprint(sha256, cells, get_language())}"
    return cache.get_or_set(key, find, _KEPT_SECONDS) or {}


def _place(tables: PriceTables, sheet: str, cell: str) -> Place:
    """Its row's cells are set apart, since 200 and 900 would read as one number."""
    place, number = tables.place("", sheet, cell), re.search(r"\d+", cell)
    if not (place.text and number):
        return place
    row = next(each for each in tables.sheets if each.name == sheet).rows[int(number[0]) - 1]
    return replace(place, text=" | ".join(filter(None, map(text_of, row))))


def corrected(file: PriceFile, typed: Mapping[str, Decimal | None]) -> PriceFile:
    """With the officer's prices by item. One that differs from the reading names no cell."""
    prices = dict(file.read.found.prices)
    for code, amount in typed.items():
        if amount is None:
            prices.pop(code, None)
        elif code not in prices or prices[code].amount != amount:
            prices[code] = Sourced(amount, "", "")
    return replace(file, read=replace(file.read, found=replace(file.read.found, prices=prices)))


def plans_for(facts: core.Tender, bid: core.Bid, chosen: Sequence[PriceFile]) -> list[BidPlan]:
    """What the files would do to this bid, which need not be stored yet."""
    if bid not in facts.bids:
        facts = replace(facts, bids=(bid,))
    plans: list[BidPlan] = []
    for file in chosen:
        whole = is_nearly_whole(facts.entries[bid.lot], file.read.found)
        target = Target(f"bid-{bid.id}", whole=whole)
        plans.append(following(plans, BidPlan(facts, bid.lot, file.upload, file.read, target)))
    return plans
