"""What importing suppliers' files would do: whose bid each is, and which figures it changes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from pathlib import PurePath
from typing import Any, NamedTuple

from django.core.cache import cache
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import tender as core
from offers.evaluation.alterations import Alteration, has_figures
from offers.evaluation.changes import Change
from offers.evaluation.corrections import apply_corrections
from offers.evaluation.files import FileRef
from offers.evaluation.pricing import Pricing, price_bid
from offers.models.jobs import Job
from offers.models.tenders import Tender
from offers.services import jobs
from offers.services.bids import name_key
from offers.services.imports.drafts import Draft, Upload, fingerprint
from offers.services.prices import Figures
from offers.services.reading import evaluation_of
from offers.sheets.bids import Remark, SheetBid, read_bid
from offers.sheets.labels import fold
from offers.sheets.reader import no_items_message, read_items
from offers.sheets.stamp import Stamp, find_stamp, stamp_of
from offers.sheets.supplier import supplier_named

NEW, SKIP = "new", "skip"
PERIODS: tuple[core.Period, ...] = ("month", "contract")
BASES: tuple[core.Basis, ...] = ("net", "gross")

_KEPT_SECONDS = 3600
_LEGAL_FORM = re.compile(r" (?:spol )?(?:s r o|a s|v o s|k s|sro|as|ltd|gmbh|se)$")


class Target(NamedTuple):
    """The officer's choice for a file. `bid` is NEW, SKIP, or "bid-" and the id of a bid."""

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


Difference = Change
"""Its name in 0.1.0."""


@dataclass(frozen=True)
class ReadFile:
    """A file as it was read. With an `error` it cannot be imported."""

    found: SheetBid = field(default_factory=SheetBid)
    supplier: str = ""
    error: str = ""
    opened: bool = True


@dataclass(frozen=True)
class BidPlan:
    facts: core.Tender
    lot: str
    upload: Upload
    read: ReadFile
    target: Target

    @cached_property
    def old(self) -> core.Bid | None:
        """The bid that is overwritten. A new bid of a supplier who has one is that bid."""
        target = self.target
        for bid in bids_in(self.facts, self.lot):
            if target.bid == f"bid-{bid.id}" or (target.bid == NEW and _is_of(bid, target)):
                return bid
        return None

    @cached_property
    def new(self) -> core.Bid:
        """The file replaces all prices. Rates that it lacks stay, and so do totals that fit."""
        found = self.read.found
        supplier = core.Supplier(name=self.target.name, vat_payer=self.target.vat_payer)
        bid = self.old or core.Bid(id="", lot=self.lot, supplier=supplier)
        prices: dict[str, Decimal | None] = {c: price.amount for c, price in found.prices.items()}
        rates = dict(bid.call_rates)
        for direction, _kind in found.rates:
            rates[direction] = core.CallRate(
                **{kind: r.amount for (d, kind), r in found.rates.items() if d == direction}
            )
        repriced = not (
            bid.prices.items() <= prices.items() and bid.call_rates.items() <= rates.items()
        )
        stated = core.Stated() if repriced else bid.stated
        stated = replace(stated, rows={**stated.rows, **found.stated_rows})
        for (period, basis), total in self._totals(bid).items():
            sums = replace(getattr(stated, period), **{str(basis): total})
            stated = replace(stated, **{str(period): sums})
        if self.foreign_currency and self.target.exchange_rate:
            rate = Decimal(self.target.exchange_rate)
            bid = replace(bid, currency=self.foreign_currency, exchange_rate=rate)
        deviations = tuple(found.deviations)
        return replace(bid, prices=prices, call_rates=rates, stated=stated, deviations=deviations)

    @cached_property
    def pricing(self) -> Pricing:
        return price_bid(self.facts, self.new, convert=False)

    @property
    def currency(self) -> str:
        return self.new.currency or self.facts.currency

    @property
    def foreign_currency(self) -> str:
        """The file's currency, if it is not the bid's and the bid can take it with a rate."""
        named = self.read.found.currencies
        own = {self.facts.currency, self.old and self.old.currency}
        if len(named) != 1 or named & own or (self.old and has_figures(self.old)):
            return ""
        return min(named)

    @property
    def currency_problem(self) -> str:
        named = self.read.found.currencies
        if len(named) > 1:
            message = _("The file names prices in several currencies: %(found)s. A bid has one.")
        else:
            message = _(
                "The file names prices in %(found)s, but the bid is in %(expected)s. "
                "Set the bid’s currency and exchange rate."
            )
        names = {"found": ", ".join(sorted(named)), "expected": self.currency}
        return message % names if named - {self.currency} else ""

    @property
    def remarks(self) -> list[Remark]:
        problem = self.currency_problem
        return ([Remark("currency", problem)] if problem else []) + self.read.found.remarks

    @cached_property
    def alteration(self) -> Alteration | None:
        """For a file that goes to a recorded bid."""
        if not self.old or self.read.error:
            return None
        return Alteration(self.facts, self.old, self.new, self._correction(self.old))

    @cached_property
    def differences(self) -> list[Change]:
        """Against a bid that has figures already; for any other there is nothing to lose."""
        return (
            self.alteration.changes if self.alteration and has_figures(self.alteration.bid) else []
        )

    def _totals(self, bid: core.Bid) -> dict[tuple[core.Period, core.Basis], Decimal]:
        found = self.read.found
        return {
            (period, basis): total.amount
            for (period, basis), total in (found.totals.items() if self.target.totals else ())
            # Our form adds VAT for everyone.
            if basis == "net" or bid.supplier.vat_payer or not found.own_form
        }

    def _correction(self, bid: core.Bid) -> core.Correction:
        """What the file changes in the bid as it is evaluated. Rows that it lacks stay."""
        found, (current, _steps) = self.read.found, apply_corrections(self.facts, bid)
        figures = Figures(prices={code: price.amount for code, price in found.prices.items()})
        for (direction, kind), rate in found.rates.items():
            getattr(figures, kind)[direction] = rate.amount
        alone = figures.applied_to(replace(bid, prices={}, call_rates={}))
        own = price_bid(self.facts, alone, convert=False)
        for (period, basis), total in self._totals(bid).items():
            # The sum under some of the rows is not the total of the bid.
            if not own.blanks or total != getattr(own.of(period), basis):
                getattr(figures, period)[basis] = total
        correction = figures.correcting(current)
        deviating = {each.item or each.added: each for each in current.deviations}
        undone = (found.as_asked[code] for code in deviating if code in found.as_asked)
        upload = self.upload
        return replace(
            correction,
            deviations=tuple(
                each
                for each in (*found.deviations, *undone)
                if each != deviating.get(each.item or each.added)
            ),
            files=(FileRef(name=upload.name, sha256=upload.sha256, size=upload.size),),
            cells={
                code: "!".join(filter(None, [found.prices[code].sheet, found.prices[code].cell]))
                for code in correction.prices
            },
        )


def stamp_for(tender: Tender, lot: str) -> Stamp:
    return stamp_of(evaluation_of(tender).tender, lot, tender.key.hex)


def bids_in(facts: core.Tender, lot: str) -> list[core.Bid]:
    return [bid for bid in facts.bids if bid.lot == lot]


def plan_bids(*, tender: Tender, draft: Draft) -> list[BidPlan]:
    """A plan for each file, with our guess of whose bid it is."""
    facts, lot = evaluation_of(tender).tender, draft.lot_of(tender).code
    stamp, plans = stamp_for(tender, lot), []
    for upload in draft.uploads:
        read = _read(tender, lot, upload, stamp)
        target = _guess(facts, lot, upload, read)
        if (answered := draft.answered) and not read.error:
            target = Target(
                f"bid-{answered.bid}", change="correction", reason=answered.reason, on=answered.on
            )
        plans.append(BidPlan(facts, lot, upload, read, target))
    return plans


def retargeted(plans: Sequence[BidPlan], targets: Sequence[Target]) -> list[BidPlan]:
    return [replace(plan, target=target) for plan, target in zip(plans, targets, strict=True)]


def shown(revision: object, draft: Draft, plans: Sequence[BidPlan]) -> list[str]:
    """Fingerprints of a preview: one for its files, and one for each list of differences."""
    return [fingerprint(revision, draft)] + [
        fingerprint(index, each.bid.id, each.changes, each.correction)
        for index, plan in enumerate(plans)
        if (each := plan.alteration) and each.needs_answer
    ]


def read_ahead(job: Job, draft: dict[str, Any]) -> None:
    """Read large files in the background, so that their preview opens at once."""
    pending = Draft.from_json(draft)
    stamp = stamp_for(job.tender, pending.lot_of(job.tender).code)
    for done, upload in enumerate(pending.uploads):
        jobs.report(job, upload.name, done, len(pending.uploads))
        _read(job.tender, pending.lot, upload, stamp)


def _read(tender: Tender, lot: str, upload: Upload, stamp: Stamp) -> ReadFile:
    def read() -> ReadFile:
        try:
            sheets = upload.open(tender)
        except InputError as error:
            return ReadFile(error=str(error), opened=False)
        reading = read_items(sheets, upload.choices)
        if not reading.rows:
            return ReadFile(error=no_items_message())
        facts = evaluation_of(tender).tender
        found = read_bid(reading, facts, lot, expected=stamp, found=find_stamp(sheets))
        return ReadFile(found, supplier_named(sheets), _why_unusable(found))

    key = f"import-bid-{fingerprint(upload, stamp, get_language())}"
    result: ReadFile = cache.get_or_set(key, read, _KEPT_SECONDS)  # type: ignore[assignment]
    return result


def _why_unusable(found: SheetBid) -> str:
    if found.ambiguous:
        return _("Some prices can be read in two ways. Choose the file’s decimal mark.")
    if not found.prices and not found.rates:
        return _("The file has no price for any of the tender’s items.")
    return ""


def _guess(facts: core.Tender, lot: str, upload: Upload, read: ReadFile) -> Target:
    stem = " ".join(PurePath(upload.name).stem.replace("_", " ").split())
    name = read.supplier or stem
    if read.error or any(remark.kind == "other_tender" for remark in read.found.remarks):
        return Target(SKIP, name)
    words = f" {fold(read.supplier)} {fold(stem)} "
    named = [b for b in facts.bids if f" {_LEGAL_FORM.sub('', fold(b.supplier.name))} " in words]
    likely = [bid for bid in named if bid.lot == lot] or [
        bid for bid in bids_in(facts, lot) if upload.sha256 in (file.sha256 for file in bid.files)
    ]
    if len(likely) == 1:
        return Target(f"bid-{likely[0].id}", name)
    # A supplier who has bid for another lot must not become a second supplier.
    known = {(b.supplier.name, b.supplier.ico or "", b.supplier.vat_payer) for b in named}
    return Target(NEW, *known.pop()) if len(known) == 1 else Target(NEW, name)


def _is_of(bid: core.Bid, target: Target) -> bool:
    if target.ico and bid.supplier.ico:
        return target.ico == bid.supplier.ico
    return name_key(target.name) == name_key(bid.supplier.name)
