"""What a report and its check agree on. Issued reports rely on this, so what it gives for
a result that an earlier version could issue must not change.
"""

import hashlib

from offers.base.formats import number
from offers.evaluation.result import BidResult
from offers.evaluation.tender import Period

TENDER_FILE = "tender.json"
RESULT_FILE = "result.json"
WORKBOOK_FILE = "comparison.xlsx"

PAGE_CHECKSUM = "TenderappSHA256"
"""A key of each page's dictionary."""


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fingerprint(tender_file: bytes) -> str:
    """Printed at the foot of each page, before "· page / pages"."""
    return checksum(tender_file)[:16]


def ranking_cells(result: BidResult) -> list[str]:
    """A ranked bid's row in the ranking."""
    assert result.price is not None
    score = [] if result.score is None else [number(result.score)]
    return [*_who(result), number(result.price, 2), *score]


def totals_cells(result: BidResult, period: Period) -> list[str]:
    """A ranked bid's row in the table of a period's totals."""
    sums = (result.total(period, basis) for basis in ("net", "vat", "gross"))
    return [*_who(result), *("–" if sum_ is None else number(sum_, 2) for sum_ in sums)]


def _who(result: BidResult) -> list[str]:
    return [f"{result.rank}.", result.bid.supplier.name]
