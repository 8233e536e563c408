"""A supplier's file with the findings about it marked, to go with a request for clarification."""

import re
from collections.abc import Iterator

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.evaluation import sentences
from offers.evaluation import tender as core
from offers.evaluation.bid_result import BidResult
from offers.evaluation.findings import Finding
from offers.evaluation.money import rounded
from offers.evaluation.result import Evaluation
from offers.models.bids import BidFile
from offers.models.tenders import Tender
from offers.services import files
from offers.services.imports.drafts import stored_tables
from offers.services.imports.plans import stamp_for
from offers.services.reading import evaluation_of
from offers.sheets.bids import SheetBid, read_bid
from offers.sheets.cells import place
from offers.sheets.labels import Role
from offers.sheets.marking import Mark, marked_copy
from offers.sheets.reader import read_items
from offers.sheets.stamp import find_stamp

# The kinds of finding that stand in a cell, with the column of those that are about a row.
_COLUMNS = {
    "total_mismatch": None,
    "import_remark": None,
    "row_mismatch": Role.TOTAL,
    "hidden_precision": Role.TOTAL,
    "different_offer": Role.QUANTITY,
    "missing_price": Role.UNIT_PRICE,
    "above_max_price": Role.UNIT_PRICE,
    "zero_price": Role.UNIT_PRICE,
    "negative_price": Role.UNIT_PRICE,
    "added_deduction": Role.UNIT_PRICE,
    "unbalanced_price": Role.UNIT_PRICE,
}


def markable(evaluation: Evaluation, bid: str) -> set[str]:
    """The checksums of the files that the bid alone was read from, if there is anything to mark."""
    result = evaluation.bids.get(bid)
    if not result or not any(_asked(result)):
        return set()
    own = result.submitted
    rivals = (other for other in evaluation.tender.bids if other.supplier != own.supplier)
    shared = {source.sha256 for other in rivals for source in other.sources}
    return {source.sha256 for source in own.sources} - shared


def marked_file(*, tender: Tender, file: BidFile) -> bytes:
    evaluation, name = evaluation_of(tender), {"name": quoted(file.name)}
    if file.sha256 not in markable(evaluation, file.bid.code):
        raise InputError(_("There is nothing to mark for this supplier in “%(name)s”.") % name)
    path = files.path_of(tender, file.sha256)
    if not path.is_file():
        raise InputError(
            _("Only the name and checksum of “%(name)s” were loaded, not the file itself.") % name
        )
    data, result = path.read_bytes(), evaluation.bids[file.bid.code]
    sheets = stored_tables(tender, file.sha256).sheets
    reading = read_items(sheets)
    if len(reading.bidders) > 1:
        message = _("“%(name)s” holds others’ prices too, so it must not go to a supplier.")
        raise InputError(message % name)
    lot = result.bid.lot
    stamp = stamp_for(tender, lot)
    found = read_bid(reading, evaluation.tender, lot, expected=stamp, found=find_stamp(sheets))
    finder = _Finder(result, file.sha256, found)
    marks = [mark for finding in _asked(result) for mark in finder.marks(finding)]
    return marked_copy(data, sheets, marks, evaluation.tender.authority.name)


def _asked(result: BidResult) -> Iterator[Finding]:
    """Those that are open, and those that the supplier is being asked about."""
    for group in result.groups:
        for line in group.lines if group.kind in _COLUMNS else ():
            if line.is_open or line.state == "clarification":
                yield line.finding


class _Finder:
    """Finds the cells of one file.

    Only the cells of prices are stored. The others come from reading the file again, which is
    trusted only if it finds the prices where they were: the officer may have chosen the columns.
    """

    def __init__(self, result: BidResult, sha256: str, found: SheetBid) -> None:
        sources = result.submitted.sources
        own = [source for source in sources if source.sha256 == sha256]
        self.cells = _cells(own)
        self.remarks = {text for source in own for text in source.remarks}
        corrected = {
            code for step in result.corrections if step.stands for code in step.correction.prices
        }
        self.elsewhere = (_cells(list(sources)).keys() - self.cells.keys()) | corrected
        self.other_remarks = {text for each in sources for text in each.remarks} - self.remarks
        same = all(
            price[1:] == self.cells[code]
            for code, price in found.prices.items()
            if code in self.cells
        )
        self.found = found if same else SheetBid()
        self.places = _place_patterns()

    def marks(self, finding: Finding) -> Iterator[Mark]:
        if finding.item in self.elsewhere or finding.name in self.other_remarks:
            return
        # A request's wording gives away nothing of other bids, unlike a finding's own message.
        text = sentences.request([finding]).replace("\n\n", "\n")
        for sheet, cell in self._places(finding) or [("", "")]:
            yield Mark(sheet, cell, text)

    def _places(self, finding: Finding) -> list[tuple[str, str]]:
        if finding.kind == "import_remark":
            matches = filter(None, (pattern.match(finding.name) for pattern in self.places))
            return [(match.groupdict().get("sheet", ""), match["cell"]) for match in matches][:1]
        if finding.period and finding.basis:
            total = self.found.totals.get((finding.period, finding.basis))
            return (
                [(total.sheet, total.cell)]
                if total and rounded(total.amount) == finding.stated
                else []
            )
        if finding.test == "added":
            return self.found.added.get(finding.name, [])
        code, role = finding.item or "", _COLUMNS.get(finding.kind)
        row = self.found.rows.get(code)
        if not row or not role or (role is Role.UNIT_PRICE and code in self.cells):
            return [self.cells[code]] if code in self.cells else []
        roles = [role]
        if finding.kind == "different_offer":
            differs = {
                Role.QUANTITY: finding.stated != finding.computed,
                Role.UNIT: finding.stated_unit != finding.unit,
            }
            roles = [each for each in differs if differs[each]]
        return [(row.sheet, row.cell(each)) for each in roles]


def _cells(sources: list[core.Source]) -> dict[str, tuple[str, str]]:
    return {code: (each.sheet, cell) for each in sources for code, cell in each.cells.items()}


def _place_patterns() -> list[re.Pattern[str]]:
    """A stored remark starts with its place, in the language of the officer who imported it."""
    patterns = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            for sheet in ("SHEET", ""):
                text = re.escape(place(sheet, "CELL")).replace("SHEET", "(?P<sheet>.+?)")
                patterns.append(re.compile(text.replace("CELL", "(?P<cell>[A-Z0-9+]+)") + ": "))
    return patterns
