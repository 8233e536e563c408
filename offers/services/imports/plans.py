"""What importing suppliers' files would do: whose bid each is, and which figures it changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from offers.evaluation import tender as core
from offers.evaluation.alterations import Alteration, has_figures
from offers.evaluation.arithmetic import check_arithmetic
from offers.evaluation.changes import Change
from offers.evaluation.corrections import apply_corrections
from offers.evaluation.files import FileRef
from offers.evaluation.money import rounded
from offers.evaluation.pricing import Pricing, price_bid
from offers.models.jobs import Job
from offers.models.tenders import Tender
from offers.services import jobs
from offers.services.imports.drafts import Draft, Upload, fingerprint
from offers.services.imports.items import ItemPlan, plan_first_items
from offers.services.imports.parts import (
    Kept,
    Totals,
    asked_together,
    kept_deviations,
    kept_of,
    of_the_whole,
    with_totals,
)
from offers.services.imports.reads import ReadFile, read_upload
from offers.services.imports.targets import ESTIMATE, NEW, SKIP, Target, bids_in, guess
from offers.services.prices import Figures
from offers.services.reading import evaluation_of
from offers.sheets.bids import Remark
from offers.sheets.reading import Check
from offers.sheets.stamp import Stamp, stamp_of

__all__ = ["NEW", "SKIP", "ReadFile", "Target", "bids_in"]  # They were defined here in 0.1.0.

PERIODS: tuple[core.Period, ...] = ("month", "contract")
BASES: tuple[core.Basis, ...] = ("net", "gross")

Difference = Change
"""Its name in 0.1.0."""


@dataclass(frozen=True)
class BidPlan:
    facts: core.Tender
    lot: str
    upload: Upload
    read: ReadFile
    target: Target
    earlier: "BidPlan | None" = None
    """The last file before this one that goes to the same bid."""
    items: ItemPlan | None = None
    """For a lot with no items: those that come with the bids. `facts` has them already."""

    @property
    def is_bid(self) -> bool:
        return self.target.bid not in (SKIP, ESTIMATE)

    @cached_property
    def old(self) -> core.Bid | None:
        """The bid that the file goes to, with the earlier files of this import."""
        if self.earlier:
            return self.earlier.new
        return next(filter(self.target.names, bids_in(self.facts, self.lot)), None)

    @cached_property
    def kept(self) -> Kept:
        return kept_of(self.old, self.read.found) if self.old else Kept()

    @property
    def is_part(self) -> bool:
        """It adds other items to a bid that nobody has yet asked about, corrected or ranked."""
        old = self.old
        if not old or not self.kept.everything or self.target.later:
            return False
        asked = any(request.sent_on for request in old.qualification.clarifications)
        return not (asked or old.corrections or old.evaluate_on == "stated")

    @property
    def needs_answer(self) -> bool:
        if self.is_part or self.earlier or not self.alteration:
            return False
        return self.alteration.needs_answer or (self.target.later and self.kept.everything)

    @cached_property
    def new(self) -> core.Bid:
        """The file replaces all prices but those of the bid's other parts. Its rates replace only
        those that it has."""
        found, target = self.read.found, self.target
        supplier = core.Supplier(
            name=target.name, ico=target.ico or None, vat_payer=target.vat_payer
        )
        bid = self.old or core.Bid(id="", lot=self.lot, supplier=supplier)
        prices = {code: price for code, price in bid.prices.items() if code in self.kept.items}
        prices |= {code: price.amount for code, price in found.prices.items()}
        rates = dict(bid.call_rates)
        for direction, _kind in found.rates:
            rates[direction] = core.CallRate(
                **{kind: r.amount for (d, kind), r in found.rates.items() if d == direction}
            )
        deviations = kept_deviations(bid, found, self.kept)
        new = replace(bid, prices=prices, call_rates=rates, deviations=deviations)
        if self.foreign_currency and target.exchange_rate:
            rate = Decimal(target.exchange_rate)
            new = replace(new, currency=self.foreign_currency, exchange_rate=rate)
        return replace(new, stated=self._stated(bid, new))

    def _stated(self, old: core.Bid, new: core.Bid) -> core.Stated:
        """Earlier totals stay if no price changes, but a part's sum is not the bid's total."""
        found, kept = self.read.found, self.kept
        rows, totals = old.stated.rows, _totals_of(old)
        if not (
            old.prices.items() <= new.prices.items()
            and old.call_rates.items() <= new.call_rates.items()
        ):
            rows, totals = {code: rows[code] for code in rows if code in kept.items}, {}
        own = self._totals(old) if self.target.whole or not found.partial else {}
        alone = replace(new, prices={c: p for c, p in new.prices.items() if c in found.prices})
        parts = []
        if found.partial and found.check and not found.check.agrees:
            parts.append((alone, self._totals(old)))
        if kept.everything:
            parts.append((old, totals))
            totals = of_the_whole(self.facts, totals, old, new)
        if kept.items:
            own = of_the_whole(self.facts, own, alone, new)
        asked = asked_together(self.facts, parts, new)
        return with_totals(core.Stated(rows={**rows, **found.stated_rows}), totals | asked | own)

    @property
    def dropped_totals(self) -> list[Decimal]:
        """Those that were saved for the whole bid, and now turn out to be an earlier part's."""
        if not (self.old and self.is_part) or self.earlier:
            return []
        old, new = _totals_of(self.old), _totals_of(self.new)
        return [total for key, total in old.items() if new.get(key) != total]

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

    @property
    def lasting_remarks(self) -> list[Remark]:
        """Those to be saved: what no other finding will say, and doubts that no sum dispels."""
        found = self.read.found
        judged = {
            (total.sheet, total.cell)
            for key, total in found.totals.items()
            if self.new.stated.total(*key) == total.amount and not self.pricing.blanks
        }
        remarks = [
            each
            for each in self.remarks
            if not (each.deviates or each.lacks)
            and not (each.kind == "sum" and (each.sheet, each.cell) in judged and self.miscounts)
        ]
        return [Remark("warning", text) for text in found.doubts] + remarks

    @cached_property
    def check(self) -> Check | None:
        """The file's total beside its rows. Only the tender can sum monthly rows."""
        found = self.read.found
        if found.check or self.kept.items or self.pricing.blanks:
            return found.check
        checks = [
            Check(
                each.sheet,
                each.cell,
                each.label,
                each.amount,
                summed,
                rounded(each.amount) == summed,
            )
            for (period, basis), each in found.totals.items()
            if basis == "net"
            for summed in [self.pricing.of(period).net]
        ]
        return min(checks, key=lambda check: check.agrees, default=None)

    @cached_property
    def miscounts(self) -> bool:
        """Whether any total or row total in the file is other than the evaluation computes."""
        found = self.read.found
        stated = core.Stated(rows=dict(found.stated_rows))
        if not self.kept.items:
            totals = {key: total.amount for key, total in found.totals.items()}
            stated = with_totals(stated, self._of_supplier(self.new, totals))
        bid = replace(self.new, stated=stated, exchange_rate=None)
        return bool(check_arithmetic(self.facts, bid, self.pricing))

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

    def _totals(self, bid: core.Bid) -> Totals:
        totals = self.read.found.totals if self.target.totals else {}
        return self._of_supplier(bid, {key: total.amount for key, total in totals.items()})

    def _of_supplier(self, bid: core.Bid, totals: Totals) -> Totals:
        """Our form adds VAT for everyone."""
        with_vat = bid.supplier.vat_payer or not self.read.found.own_form
        return {key: total for key, total in totals.items() if key[1] == "net" or with_vat}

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


def _totals_of(bid: core.Bid) -> Totals:
    keys = ((period, basis) for period in PERIODS for basis in BASES)
    return {key: total for key in keys if (total := bid.stated.total(*key)) is not None}


def stamp_for(tender: Tender, lot: str) -> Stamp:
    return stamp_of(evaluation_of(tender).tender, lot, tender.key.hex)


def plan_bids(*, tender: Tender, draft: Draft) -> list[BidPlan]:
    """A plan for each file or bidder's column, with our guess of whose bid it is."""
    lot = draft.lot_of(tender).code
    facts, items = _with_items(tender, draft)
    plans: list[BidPlan] = []
    for upload in draft.uploads:
        for read in read_upload(tender, facts, lot, upload):
            target = guess(facts, lot, upload, read)
            if (answered := draft.answered) and not read.error:
                target = Target(
                    f"bid-{answered.bid}",
                    change="correction",
                    reason=answered.reason,
                    on=answered.on,
                    later=True,
                )
            plans.append(following(plans, BidPlan(facts, lot, upload, read, target, items=items)))
    return plans


def following(before: Sequence[BidPlan], plan: BidPlan) -> BidPlan:
    """The plan, as it applies after the files before it."""
    same = (each for each in reversed(before) if each.is_bid and plan.target.names(each.new))
    return replace(plan, earlier=next(same, None))


def retargeted(plans: Sequence[BidPlan], targets: Sequence[Target]) -> list[BidPlan]:
    found: list[BidPlan] = []
    for plan, target in zip(plans, targets, strict=True):
        found.append(following(found, replace(plan, target=target)))
    return found


def shown(revision: object, draft: Draft, plans: Sequence[BidPlan]) -> list[str]:
    """Fingerprints of a preview: one for its files, and one for each list of differences."""
    return [fingerprint(revision, draft)] + [
        fingerprint(index, each.bid.id, each.changes, each.correction)
        for index, plan in enumerate(plans)
        if (each := plan.alteration) and (plan.needs_answer or plan.dropped_totals)
    ]


def read_ahead(job: Job, draft: dict[str, Any]) -> None:
    """Read large files in the background, so that their preview opens at once."""
    pending = Draft.from_json(draft)
    facts, _items = _with_items(job.tender, pending)
    for done, upload in enumerate(pending.uploads):
        jobs.report(job, upload.name, done, len(pending.uploads))
        read_upload(job.tender, facts, pending.lot, upload)


def _with_items(tender: Tender, draft: Draft) -> tuple[core.Tender, ItemPlan | None]:
    facts = evaluation_of(tender).tender
    if facts.entries[draft.lot_of(tender).code]:
        return facts, None
    if not (items := plan_first_items(tender=tender, draft=draft)):
        return facts, None
    added = (item for _row, item in items.found.items)
    return replace(facts, items=(*facts.items, *added)), items
