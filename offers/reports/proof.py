"""What a report and its check agree on. Issued reports rely on this, so what it gives for
a result that an earlier version could issue must not change.
"""

import hashlib

from offers.base.formats import number
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Period, Tender

TENDER_FILE = "tender.json"
RESULT_FILE = "result.json"
WORKBOOK_FILE = "comparison.xlsx"

MANY_LOTS = 5

PAGE_CHECKSUM = "TenderappSHA256"
"""A key of each page's dictionary."""
ATTACHMENT_MARK = b"% TenderappAttachmentSHA256 "
"""Starts a comment in the first page's drawing, so that the page's own checksum covers it."""


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fingerprint(tender_file: bytes) -> str:
    """Printed at the foot of each page, before "· page / pages"."""
    return checksum(tender_file)[:16]


def prints_appendix(tender: Tender) -> bool:
    if choice := tender.conclusion.appendix:
        return choice == "printed"
    return tender.procedure.kind != "small_scale"


def is_compact(tender: Tender) -> bool:
    """Whether a lot's ranking may stand in one table with its totals. In 0.1.0 it never did."""
    return len(tender.all_lots) >= MANY_LOTS


def attachment_line(name: str, content: bytes) -> bytes:
    """Ties an attachment to the pages, where no appendix prints its checksum."""
    return ATTACHMENT_MARK + f"{checksum(content)} {name}".encode(errors="replace")


def ranking_cells(result: BidResult) -> list[str]:
    """A ranked bid's row in the ranking: those of its price, score and adjusted price or price
    per point that it has."""
    figures = ((result.price, 2), (result.score, 0), (result.ranked_on, 2))
    return [*_who(result), *(number(x, places) for x, places in figures if x is not None)]


def award_cells(lot: LotResult, result: BidResult) -> list[str]:
    """An awarded bid in the summary of a tender in lots."""
    price = lot.awarded_price(result)
    return [result.bid.supplier.name, "–" if price is None else number(price, 2)]


def totals_cells(result: BidResult, period: Period) -> list[str]:
    """A ranked bid's row in the table of a period's totals."""
    if result.itemised and not result.pricing.rows:
        return [*_who(result), "–", "–", "–"]  # Release 0.1.0 printed zeros, which still pass.
    sums = (result.total(period, basis) for basis in ("net", "vat", "gross"))
    return [*_who(result), *("–" if sum_ is None else number(sum_, 2) for sum_ in sums)]


def prints_price_apart(lot: LotResult) -> bool:
    """Whether an evaluated price is not one of the totals beside it."""
    basis = lot.tender.period, lot.tender.compare
    return any(result.price not in (None, result.total(*basis)) for result in lot.ranked)


def standing_cells(lot: LotResult, result: BidResult) -> list[str]:
    """A ranked bid's row in a compact report: its totals, then the rest of its ranking."""
    repeated = result.price is not None and not prints_price_apart(lot)
    rest = ranking_cells(result)[3 if repeated else 2 :]
    return [*totals_cells(result, lot.tender.period), *rest]


def _who(result: BidResult) -> list[str]:
    return [f"{result.rank}.", result.bid.supplier.name]
