"""A waiting bid's unit prices, as the import of spreadsheets reads and plans them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from offers.documents.content import Place
from offers.documents.grids import PriceTables
from offers.documents.isolation import isolated
from offers.documents.proposals import Proposal
from offers.evaluation import tender as core
from offers.models.inbox import WaitingFile
from offers.models.tenders import Tender
from offers.services import files
from offers.services.imports.drafts import Upload, once_read
from offers.services.imports.parts import is_nearly_whole
from offers.services.imports.plans import BidPlan, following
from offers.services.imports.reads import ReadFile, read_upload
from offers.services.imports.targets import Target
from offers.services.inbox.excerpts import tables_on
from offers.sheets.bids import Sourced
from offers.sheets.rows import text_of

ROWS_SHOWN = 200
_PAGES_IN_NAME = re.compile(r"str\. (\d{1,4})(?:–(\d{1,4}))?(?: \(\d+\))?$")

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


@dataclass
class _Excerpt(Upload):
    """The pages of a file that hold its prices. Its other documents may have tables too."""

    pages: Sequence[int] = ()

    def tables(self, tender: Tender) -> PriceTables:
        path = files.path_of(tender, self.sha256)
        return once_read(lambda: isolated(tables_on, path, self.pages), path, self.pages)


def upload_of(proposal: Proposal, path: str, row: WaitingFile) -> Upload:
    """A workbook is read whole, with its hidden stamp, and the officer may choose its sheets."""
    paged = {file.path for file in proposal.files if file.format not in ("workbook", "text")}
    if path in paged and (pages := proposal.price_pages.get(path)):
        return _Excerpt(row.name, row.sha256, row.size, **row.choices, pages=pages)
    return Upload(row.name, row.sha256, row.size, **row.choices)


def price_files(
    tender: Tender,
    facts: core.Tender,
    lot: str,
    proposal: Proposal,
    rows: Mapping[str, WaitingFile],
) -> list[PriceFile]:
    """Those among `rows`, which go by their paths. A lot with no items takes no unit prices."""
    if not facts.entries[lot]:
        return []
    found: dict[str, PriceFile] = {}
    for path in filter(rows.__contains__, proposal.price_files):
        row = rows[path]
        upload = upload_of(proposal, path, row)
        read = read_upload(tender, facts, lot, upload)[0]
        if read.side_by_side:
            error = _(
                "The file has several bidders side by side. Use “Import bids from spreadsheets”."
            )
            read = ReadFile(error=error)
        cells = [(each.sheet, each.cell) for each in read.found.prices.values()][:ROWS_SHOWN]
        cells += [(each.sheet, each.cell) for each in read.found.totals.values()]
        places = _places(tender, upload, cells) if cells else {}
        named = {cell: replace(place, file=path) for cell, place in places.items()}
        found.setdefault(row.sha256, PriceFile(path, row, upload, read, named))
    return list(found.values())


def page_of(tender: Tender, sha256: str, cell: Cell) -> int | None:
    """In a PDF. Only the pages that its sheet is named after are read."""
    if not (named := _PAGES_IN_NAME.search(cell[0])):
        return None
    first, last = int(named[1]), int(named[2] or named[1])
    if last <= first:
        return first
    upload = _Excerpt("", sha256, 0, pages=tuple(range(first, last + 1)))
    return _places(tender, upload, [cell])[cell].page or first


def _places(tender: Tender, upload: Upload, cells: Sequence[Cell]) -> dict[Cell, Place]:
    def find() -> dict[Cell, Place]:
        tables = upload.tables(tender)
        return {cell: _place(tables, *cell) for cell in cells}

    return once_read(find, upload, cells)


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
