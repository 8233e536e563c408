"""A tender and its bids. These dataclasses are also the layout of the tender file."""

from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool

from offers.base.identifiers import Currency, Dic, Ico, Sha256
from offers.base.jsonfile import Record
from offers.base.values import (
    Amount,
    Code,
    Day,
    Moment,
    Name,
    Percent,
    Positive,
    Signed,
    Text,
    Title,
    whole,
)
from offers.evaluation.billing import BillingRule
from offers.evaluation.committee import CommitteeMember
from offers.evaluation.conclusion import Conclusion
from offers.evaluation.criteria import (
    MAX_CRITERIA,
    MAX_SCORE_DECIMALS,
    AllocationDecision,
    Criterion,
    LowPrice,
    Multiple,
    Override,
    Ranking,
    Settlement,
    TieDecision,
    Value,
    flattened,
)
from offers.evaluation.files import Citation, FileRef, WaitingBid
from offers.evaluation.item_usage import ItemUsage
from offers.evaluation.qualification import Dossier, Requirement

MAX_ITEMS = 100_000
MAX_BIDS = 500
MAX_PRICES = 1_000_000
MAX_MEMBERS = 50
MAX_CORRECTIONS = 50
MAX_MONTHS = 600
MAX_CALLS = 10**9
MAX_SECONDS = 86_400

FIRST_LOT = "1"
ITEM_SECTION = "items"
CALL_SECTION = "calls"
OTHER_SECTIONS = "*"
"""The key of a bid's discount for the sections that have none of their own."""

Period = Literal["month", "contract"]
Basis = Literal["net", "gross"]
PricingKind = Literal["items", "total"]
ProcedureKind = Literal[
    "",
    "small_scale",
    "simplified",
    "open",
    "restricted",
    "negotiated",
    "negotiated_with_notice",
    "negotiated_without_notice",
    "framework_call_off",
    "dynamic_call_off",
]
ExclusionGround = Literal[
    "",
    "conditions",
    "no_clarification",
    "untrue_data",
    "no_security",
    "low_price",
    "unfit",
    "collusion",
    "sanctions",
    "second_bid",
    "unlawful_performance",
    "conflict",
    "prior_involvement",
    "past_failures",
    "undue_influence",
    "misconduct",
    "concerted_bids",
    "paper_shares",
    "sub_sanctions",
    "subcontractor",
    "qualification_change",
    "no_owner",
    "no_documents",
    "failed_samples",
    "not_signed",
    "owner_conflict",
]
AmountsByCode = Annotated[dict[Code, Signed | None], Field(fail_fast=True)]
Criteria = Annotated[tuple[Criterion, ...], Field(max_length=MAX_CRITERIA)]
Count = Annotated[int, whole(1, MAX_BIDS)]


@dataclass(frozen=True, kw_only=True)
class Authority(Record):
    name: Name = ""
    ico: Ico | None = None
    address: Name = ""
    vat_payer: StrictBool = True


@dataclass(frozen=True, kw_only=True)
class Procedure(Record):
    """The facts of the award procedure. `kind` and `subject` are blank until they are stated."""

    kind: ProcedureKind = ""
    subject: Literal["", "services", "supplies", "works"] = ""
    started_on: Day | None = None
    deadline: Moment | None = None


@dataclass(frozen=True, kw_only=True)
class Lot(Record):
    code: Code
    name: Name = ""
    estimated_value: Amount | None = None
    cancelled: Text = ""
    """The reasons for cancelling the lot."""
    pricing: PricingKind | None = None
    criteria: Criteria | None = None
    ranking: Ranking | None = None
    suppliers_per_lot: Count | None = None
    """Each of these four replaces the tender's, unless it is None."""


@dataclass(frozen=True, kw_only=True)
class Site(Record):
    town: Title
    street: Name = ""
    postcode: Name = ""
    count: Amount = Decimal(1)
    numbers: Name = ""


@dataclass(frozen=True, kw_only=True)
class Item(Record):
    code: Code
    name: Text = ""
    unit: Name = ""
    quantity: Signed
    per: Period = "contract"
    section: Title = ITEM_SECTION
    lot: Code = FIRST_LOT
    vat_rate: Percent | None = None
    max_price: Amount | None = None
    list_price: Amount | None = None
    """The unit price that bids give a discount off."""
    deduction: StrictBool = False
    """The row is expected to lower the total."""
    sites: tuple[Site, ...] = ()
    usage: ItemUsage | None = None


@dataclass(frozen=True, kw_only=True)
class SampleRow(Record):
    """So many calls of one length in a month. It is priced like a monthly item."""

    code: Code
    name: Name = ""
    direction: Code
    calls: Annotated[int, whole(0, MAX_CALLS)]
    seconds: Annotated[int, whole(0, MAX_SECONDS)]
    section: Title = CALL_SECTION
    lot: Code = FIRST_LOT

    @property
    def per(self) -> Period:
        return "month"

    @property
    def vat_rate(self) -> None:
        return None


Entry = Item | SampleRow


@dataclass(frozen=True, kw_only=True)
class JointBidder(Record):
    """One of the companies that bid together."""

    name: Title
    ico: Ico | None = None


@dataclass(frozen=True, kw_only=True)
class Supplier(Record):
    name: Title
    ico: Ico | None = None
    dic: Dic | None = None
    address: Name = ""
    foreign: StrictBool = False
    vat_payer: StrictBool = True
    members: Annotated[tuple[JointBidder, ...], Field(max_length=MAX_MEMBERS)] = ()


@dataclass(frozen=True, kw_only=True)
class CallRate(Record):
    per_minute: Amount | None = None
    per_second: Amount | None = None


@dataclass(frozen=True, kw_only=True)
class StatedTotal(Record):
    net: Signed | None = None
    gross: Signed | None = None


@dataclass(frozen=True, kw_only=True)
class Stated(Record):
    """The sums that the supplier wrote, in the bid's currency."""

    rows: AmountsByCode = field(default_factory=dict)
    month: StatedTotal = StatedTotal()
    contract: StatedTotal = StatedTotal()

    def total(self, period: Period, basis: Basis) -> Decimal | None:
        amount: Decimal | None = getattr(getattr(self, period), basis)
        return amount


@dataclass(frozen=True, kw_only=True)
class Source(Record):
    """The cells of one sheet that prices were read from, by item code."""

    sha256: Sha256
    sheet: Name = ""
    cells: dict[Code, Code] = field(default_factory=dict)
    # How the file differed from the tender when it was imported, as the officer was shown it.
    remarks: tuple[Text, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Deviation(Record):
    """The unit or quantity that a supplier priced for an item, or a priced row that it added."""

    item: Code | None = None
    unit: Name = ""
    quantity: Signed | None = None
    unreadable: StrictBool = False
    """The bid's quantity is written so that it cannot be compared, as in "500 packs"."""
    added: Name = ""
    """The name of a row that is not in the tender. It has no `item`."""


@dataclass(frozen=True, kw_only=True)
class Correction(Record):
    """Figures that a supplier sent after its bid. They replace only those that they name."""

    on: Day | None = None
    reason: Text = ""
    kind: Literal["correction", "new_offer"] = "correction"
    prices: AmountsByCode = field(default_factory=dict)
    discounts: dict[Title, Percent] = field(default_factory=dict)
    call_rates: dict[Code, CallRate] = field(default_factory=dict)
    month: StatedTotal = StatedTotal()
    contract: StatedTotal = StatedTotal()
    """The totals that the correction itself states."""
    deviations: tuple[Deviation, ...] = ()
    files: tuple[FileRef, ...] = ()
    cells: dict[Code, Name] = field(default_factory=dict)
    """The sheet and cell that each of its prices was read from."""


@dataclass(frozen=True, kw_only=True)
class Reentry(Record):
    """The authority replaced figures that it had read from a supplier's file, as its own error."""

    on: Day | None = None
    by: Name = ""
    reason: Text
    old_price: Signed | None = None
    new_price: Signed | None = None


@dataclass(frozen=True, kw_only=True)
class Bid(Record):
    id: Code
    lot: Code = FIRST_LOT
    supplier: Supplier
    received_at: Moment | None = None
    withdrawn_on: Day | None = None
    notes: Text = ""
    currency: Currency | None = None
    exchange_rate: Positive | None = None
    billing: BillingRule | None = None
    prices: AmountsByCode = field(default_factory=dict)
    discounts: dict[Title, Percent] = field(default_factory=dict)
    """Per cent off the list prices, by section."""
    call_rates: dict[Code, CallRate | None] = field(default_factory=dict)
    stated: Stated = field(default_factory=Stated)
    deviations: tuple[Deviation, ...] = ()
    corrections: Annotated[tuple[Correction, ...], Field(max_length=MAX_CORRECTIONS)] = ()
    reentries: tuple[Reentry, ...] = ()
    later_files: tuple[FileRef, ...] = ()
    """Sheets with other prices that came with an answer, whether or not they were imported."""
    evaluate_on: Literal["computed", "stated"] = "computed"
    evaluate_on_reason: Text = ""
    values: dict[Code, Value | None] = field(default_factory=dict)
    settlements: tuple[Settlement, ...] = ()
    excluded: Text | None = None
    exclusion_ground: ExclusionGround = ""
    qualification: Dossier = field(default_factory=Dossier)
    files: tuple[FileRef, ...] = ()
    sources: tuple[Source, ...] = ()
    citations: tuple[Citation, ...] = ()
    # A tariff file. It plays no part in the ranking, and `offers.tariffs` checks it.
    tariff: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class DeletedBid(Record):
    """A bid that had files, and that the authority deleted as recorded by mistake."""

    supplier: Title
    files: Text = ""
    """Their names."""
    on: Day | None = None
    by: Name = ""


@dataclass(frozen=True, kw_only=True)
class Combination(Record):
    """A supplier's discount on several of its bids, if it wins them all."""

    bids: Annotated[tuple[Code, ...], Field(max_length=MAX_BIDS)]
    percent: Percent


@dataclass(frozen=True, kw_only=True)
class Tender(Record):
    title: Title
    reference: Name = ""
    authority: Authority = Authority()
    notes: Text = ""
    procedure: Procedure = Procedure()
    currency: Currency = "CZK"
    months: Annotated[int, whole(1, MAX_MONTHS)] = 1
    vat_rate: Percent = Decimal(21)
    vat_rounding: Literal["total", "section", "line"] = "total"
    compare: Basis = "net"
    period: Period = "contract"
    estimated_value: Amount | None = None
    billing: BillingRule = "60+1"
    pricing: PricingKind = "items"
    price_unit: Name = ""
    """The evaluated price is a rate for this unit, such as an hour."""
    criteria: Criteria = ()
    ranking: Ranking = "score"
    suppliers_per_lot: Count = 1
    max_lots_per_supplier: Count | None = None
    combinations: Annotated[tuple[Combination, ...], Field(max_length=MAX_BIDS)] = ()
    score_decimals: Annotated[int, whole(0, MAX_SCORE_DECIMALS)] = 2
    score_rounding: Literal["total", "criterion"] = "total"
    low_price: LowPrice = field(default_factory=LowPrice)
    unbalanced_factor: Multiple = Decimal(2)
    unbalanced_share: Percent = Decimal(5)
    lots: tuple[Lot, ...] = ()
    items: Annotated[tuple[Item, ...], Field(max_length=MAX_ITEMS, fail_fast=True)] = ()
    call_sample: Annotated[tuple[SampleRow, ...], Field(max_length=MAX_ITEMS, fail_fast=True)] = ()
    requirements: tuple[Requirement, ...] = ()
    check_winner_only: StrictBool = False
    committee: tuple[CommitteeMember, ...] = ()
    bids: Annotated[tuple[Bid, ...], Field(max_length=MAX_BIDS, fail_fast=True)] = ()
    deleted_bids: tuple[DeletedBid, ...] = ()
    inbox: tuple[WaitingBid, ...] = ()
    tie_decisions: tuple[TieDecision, ...] = ()
    allocation_decision: AllocationDecision | None = None
    overrides: tuple[Override, ...] = ()
    conclusion: Conclusion = field(default_factory=Conclusion)

    @cached_property
    def entries(self) -> dict[str, tuple[Entry, ...]]:
        """Each lot's items and sample rows, by the lot's code."""
        found: dict[str, list[Entry]] = {lot.code: [] for lot in self.lots}
        every: tuple[Entry, ...] = (*self.items, *self.call_sample)
        for entry in every:
            found.setdefault(entry.lot, []).append(entry)
        return {code: tuple(entries) for code, entries in found.items()} or {FIRST_LOT: ()}

    @cached_property
    def all_lots(self) -> tuple[Lot, ...]:
        """The lots that are listed, and those that only items name."""
        listed = {lot.code: lot for lot in self.lots}
        return tuple(listed.get(code) or Lot(code=code) for code in self.entries)

    @cached_property
    def all_criteria(self) -> tuple[Criterion, ...]:
        """Each criterion, followed by its sub-criteria."""
        return flattened(self.criteria)

    @property
    def price_counts(self) -> bool:
        """Whether a bid's price has any part in its rank."""
        if not self.criteria or self.ranking != "score":
            return True
        return any(each.is_price for each in self.all_criteria)

    def for_lot(self, code: str) -> "Tender":
        """The tender with this lot's own rules in place of its general ones."""
        if code not in self._own_rules:
            return self
        # A copy shares `entries`, which `replace` would work out again for every lot.
        _shared = self.entries, self.all_lots
        seen = copy(self)
        vars(seen).update(self._own_rules[code])
        vars(seen).pop("all_criteria", None)
        return seen

    @cached_property
    def _own_rules(self) -> dict[str, dict[str, Any]]:
        keys = ("pricing", "criteria", "ranking", "suppliers_per_lot")
        return {
            lot.code: own
            for lot in self.lots
            if (own := {key: x for key in keys if (x := getattr(lot, key)) is not None})
        }

    def disregards(self, bid: Bid) -> bool:
        """A late or withdrawn bid counts as not submitted."""
        return self.is_late(bid) or bid.withdrawn_on is not None

    def is_late(self, bid: Bid) -> bool:
        deadline = self.procedure.deadline
        return bool(deadline and bid.received_at and bid.received_at > deadline)
