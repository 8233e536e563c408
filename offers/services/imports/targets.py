"""What the officer wants done with each file, and our first guess of it."""

import re
from decimal import Decimal
from pathlib import PurePath
from typing import NamedTuple

from offers.evaluation import tender as core
from offers.services.bids import name_key
from offers.services.imports.drafts import Upload
from offers.services.imports.parts import is_nearly_whole
from offers.services.imports.reads import ReadFile
from offers.sheets.labels import fold

NEW, SKIP, ESTIMATE = "new", "skip", "estimate"

_LEGAL_FORM = re.compile(r" (?:spol )?(?:s r o|a s|v o s|k s|sro|as|ltd|gmbh|se)$")
_PART_NAME = re.compile(
    r"[ -]+(?:(?:so|io|ps|objekt|[cč][aá]st|d[ií]l|part)[ .-]*[0-9]|(?:vrn|von)\b).*", re.IGNORECASE
)


class Target(NamedTuple):
    """The officer's choice for a file. `bid` is NEW, SKIP, ESTIMATE, or "bid-" and a bid's id."""

    bid: str
    name: str = ""
    ico: str = ""
    vat_payer: bool = True
    totals: bool = True
    exchange_rate: str = ""
    """With it, a bid that has no figures yet takes the currency that the file names."""
    change: str = ""
    """A kind of correction leaves the bid as submitted. Anything else overwrites it."""
    reason: str = ""
    on: str = ""
    """The day on which a correction came, as in 2026-03-31."""
    whole: bool = False
    """The file lacks some items, and its totals are those of the whole bid all the same."""
    later: bool = False
    """The file came after the bid, so it is no part of it even if it prices other items."""

    def names(self, bid: core.Bid) -> bool:
        """A new bid of a supplier who has one is that bid."""
        if self.bid != NEW:
            return self.bid == f"bid-{bid.id}"
        if self.ico and bid.supplier.ico:
            return self.ico == bid.supplier.ico
        return name_key(self.name) == name_key(bid.supplier.name)


def bids_in(facts: core.Tender, lot: str) -> list[core.Bid]:
    return [bid for bid in facts.bids if bid.lot == lot]


def estimate_of(facts: core.Tender, lot: str) -> Decimal | None:
    own = next(each.estimated_value for each in facts.all_lots if each.code == lot)
    return facts.estimated_value if own is None and len(facts.entries) == 1 else own


def guess(facts: core.Tender, lot: str, upload: Upload, read: ReadFile) -> Target:
    stem = "" if read.side_by_side else _stem(upload.name)
    name = read.supplier or (_without_part(stem, read.sheet) if read.found.partial else stem)
    if read.error or any(remark.kind == "other_tender" for remark in read.found.remarks):
        return Target(SKIP, name)
    if read.estimate:
        complete = len(read.found.prices) == len(facts.entries[lot])
        return Target(ESTIMATE if complete and estimate_of(facts, lot) is None else SKIP, name)
    whole = is_nearly_whole(facts.entries[lot], read.found)
    words = f" {fold(read.supplier)} {fold(stem)} "
    named = [b for b in facts.bids if f" {_bare(b.supplier.name)} " in words]
    if read.side_by_side:  # one name can be part of another, and there is no file name to go by
        named = [bid for bid in named if _bare(bid.supplier.name) == _bare(name)]
    likely = [bid for bid in named if bid.lot == lot] or [
        bid for bid in bids_in(facts, lot) if stem and _has_its_like(bid, upload, read)
    ]
    if len(likely) == 1:
        return Target(f"bid-{likely[0].id}", name, whole=whole)
    # A supplier who has bid for another lot must not become a second supplier.
    known = {(b.supplier.name, b.supplier.ico or "", b.supplier.vat_payer) for b in named}
    target = Target(NEW, *known.pop()) if len(known) == 1 else Target(NEW, name)
    return target._replace(whole=whole)


def _bare(name: str) -> str:
    return _LEGAL_FORM.sub("", fold(name))


def _stem(file: str) -> str:
    return " ".join(PurePath(file).stem.replace("_", " ").split())


def _without_part(stem: str, sheet: str = "") -> str:
    """Gama, of "Gama SO01" or of "Gama" and the name of the file's sheet."""
    if sheet and stem.casefold().endswith(f" {sheet.casefold()}"):
        return stem[: -len(sheet)].rstrip(" -") or stem
    return _PART_NAME.sub("", stem) or stem


def _has_its_like(bid: core.Bid, upload: Upload, read: ReadFile) -> bool:
    """The bid has this very file, or one whose name differs only in the part that it names."""
    if upload.sha256 in (file.sha256 for file in bid.files):
        return True
    if read.supplier or not read.found.partial or bid.prices.keys() & read.found.prices.keys():
        return False
    own = _without_part(_stem(upload.name))
    return any(_without_part(_stem(file.name)) == own for file in bid.files)
