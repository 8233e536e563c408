"""Reads suppliers' files against a lot, and keeps the result while the officer looks at it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from django.core.cache import cache
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.base.values import NAME_LENGTH
from offers.evaluation import tender as core
from offers.models.tenders import Tender
from offers.services.imports.drafts import Upload, fingerprint
from offers.sheets.bids import SheetBid, read_bid
from offers.sheets.reader import no_items_message, read_items
from offers.sheets.reading import Bidder
from offers.sheets.stamp import find_stamp, stamp_of
from offers.sheets.supplier import supplier_named

_KEPT_SECONDS = 3600


@dataclass(frozen=True)
class ReadFile:
    """A file, or one bidder's column of it, as read. With an `error` it cannot be imported."""

    found: SheetBid = field(default_factory=SheetBid)
    supplier: str = ""
    error: str = ""
    opened: bool = True
    side_by_side: bool = False
    estimate: bool = False
    """The column holds the buyer's own prices."""
    sheet: str = ""
    """The name of the only sheet with items."""


def read_upload(tender: Tender, facts: core.Tender, lot: str, upload: Upload) -> list[ReadFile]:
    """One for the file, or one for each of the bidders that it has side by side."""
    stamp = stamp_of(facts, lot, tender.key.hex)

    def read() -> list[ReadFile]:
        try:
            sheets = upload.open(tender)
        except InputError as error:
            return [ReadFile(error=str(error), opened=False)]
        reading = read_items(sheets, upload.choices)
        if not reading.rows:
            return [ReadFile(error=no_items_message())]
        names, own = {row.sheet for row in reading.rows}, find_stamp(sheets)
        files = []
        columns: Sequence[Bidder | None] = reading.bidders
        for bidder in columns or [None]:
            found = read_bid(reading, facts, lot, expected=stamp, found=own, bidder=bidder)
            files.append(
                ReadFile(
                    replace(found, rows={}),  # they would fill the cache
                    quoted(bidder.name, NAME_LENGTH - 1) if bidder else supplier_named(sheets),
                    _why_unusable(found),
                    side_by_side=bidder is not None,
                    estimate=bool(bidder and bidder.estimate),
                    sheet=min(names) if len(names) == 1 else "",
                )
            )
        return files

    key = f"import-bids-{fingerprint(upload, stamp, get_language())}"
    result: list[ReadFile] = cache.get_or_set(key, read, _KEPT_SECONDS)  # type: ignore[assignment]
    return result


def _why_unusable(found: SheetBid) -> str:
    if found.ambiguous:
        return _("Some prices can be read in two ways. Choose the file’s decimal mark.")
    if not found.prices and not found.rates:
        return _("The file has no price for any of the tender’s items.")
    return ""
