"""What a tender says about scoring and findings, and what its committee decided about them."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer, StrictBool

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.base.formats import plain
from offers.base.identifiers import Sha256
from offers.base.jsonfile import Record
from offers.base.language import gettext as _
from offers.base.values import (
    Amount,
    Code,
    Day,
    Name,
    Percent,
    Positive,
    Signed,
    Text,
    Title,
    check_amount,
    check_signed,
    checked,
)

PRICE = "price"
"""The code of the criterion whose value is the evaluated price."""
MAX_CRITERIA = 50
MAX_BANDS = 50
MAX_MARKS = 100
MAX_SCORE_DECIMALS = 6

Method = Literal["lowest_ratio", "highest_ratio", "linear", "log", "points", "bands", "group"]
Ranking = Literal["score", "adjusted_price", "price_per_point"]
Outcome = Literal["accepted", "clarification"]
Kind = Literal[
    "tie",
    "outside_limit",
    "changed_total",
    "different_offer",
    "unrecorded_prices",
    "total_mismatch",
    "row_mismatch",
    "hidden_precision",
    "import_remark",
    "second_bid",
    "no_items",
    "missing_price",
    "missing_value",
    "above_max_price",
    "total_not_positive",
    "negative_price",
    "added_deduction",
    "no_points",
    "abnormally_low",
    "alike_bids",
    "above_estimate",
    "rank_reversal",
    "zero_price",
    "unbalanced_price",
]
"""The kinds of finding, in the order in which a committee should read them."""


def check_multiple(value: object) -> Decimal:
    multiple = check_amount(value)
    if multiple <= 1:
        raise InputError(_("The value must be greater than one."))
    return multiple


Multiple = Annotated[Decimal, checked(check_multiple), PlainSerializer(plain, return_type=str)]


@dataclass(frozen=True, kw_only=True)
class Band(Record):
    """The points for a value from `start` up to the next band's start."""

    start: Annotated[Signed, Field(alias="from")]
    points: Amount


@dataclass(frozen=True, kw_only=True)
class Criterion(Record):
    code: Code
    name: Name = ""
    unit: Name = ""
    description: Text = ""
    weight: Amount
    method: Method
    best: Signed | None = None
    worst: Signed | None = None
    better: Literal["lower", "higher"] | None = None
    max: Positive | None = None
    at_least: Signed | None = None
    at_most: Signed | None = None
    """A bid whose value is beyond either limit is not ranked. The limit itself is allowed."""
    cap: Signed | None = None
    floor: Signed | None = None
    """A value above the cap or below the floor counts as the cap or the floor."""
    price_of: tuple[Title, ...] = ()
    """The sections whose price is the criterion's value."""
    worst_factor: Multiple | None = None
    bands: Annotated[tuple[Band, ...], Field(max_length=MAX_BANDS)] = ()
    criteria: Annotated[tuple["Criterion", ...], Field(max_length=MAX_CRITERIA)] = ()
    """The sub-criteria of a group."""
    rescale: StrictBool = False

    @property
    def label(self) -> str:
        return label_of(self.code, self.name)

    @property
    def is_price(self) -> bool:
        """Its value is the evaluated price, or the price of some sections."""
        return self.code == PRICE or bool(self.price_of)

    @property
    def is_entered(self) -> bool:
        """People enter its values or marks."""
        return not self.is_price and self.method != "group"


def flattened(criteria: Iterable[Criterion]) -> tuple[Criterion, ...]:
    """Each criterion, followed by its sub-criteria."""
    return tuple(each for criterion in criteria for each in (criterion, *criterion.criteria))


def label_of(code: str, name: str) -> str:
    return name or (_("Evaluated price") if code == PRICE else code)


@dataclass(frozen=True, kw_only=True)
class Mark(Record):
    """One committee member's mark. A file may give it as a bare number."""

    mark: Signed
    by: Name = ""
    reason: Text = ""


def _read_value(value: object) -> Decimal | tuple[Mark, ...]:
    if not isinstance(value, list):
        return check_signed(value)
    if len(value) > MAX_MARKS:
        raise InputError(_("There are more than %(limit)s entries.") % {"limit": MAX_MARKS})
    return tuple(
        jsonfile.structure(Mark, mark) if isinstance(mark, dict) else Mark(mark=check_signed(mark))
        for mark in value
    )


def _write_value(value: Decimal | tuple[Mark, ...]) -> Any:
    if isinstance(value, Decimal):
        return plain(value)
    return [jsonfile.unstructure(m) if m.by or m.reason else plain(m.mark) for m in value]


Value = Annotated[Decimal | tuple[Mark, ...], checked(_read_value), PlainSerializer(_write_value)]


def numbers_in(value: Decimal | tuple[Mark, ...] | None) -> list[Decimal]:
    """The numbers whose mean is a bid's value; none where it is blank."""
    return [value] if isinstance(value, Decimal) else [mark.mark for mark in value or ()]


@dataclass(frozen=True, kw_only=True)
class LowPrice(Record):
    """How many per cent below a reference a price counts as abnormally low."""

    below_others_mean: Percent = Decimal(40)
    below_next: Percent = Decimal(30)
    below_estimate: Percent = Decimal(30)


@dataclass(frozen=True, kw_only=True)
class Settlement(Record):
    """What was decided about one finding of a bid or, with no `subject`, about all of a kind."""

    kind: Kind
    subject: Name = ""
    figures: Sha256
    """The fingerprint of the findings as they stood. The decision holds only while it matches."""
    outcome: Outcome = "accepted"
    note: Text = ""
    by: Name = ""
    on: Day | None = None


@dataclass(frozen=True, kw_only=True)
class TieDecision(Record):
    """Holds only while the bids that tie for the last places to be awarded are those in `among`."""

    selected: Code
    also_selected: tuple[Code, ...] = ()
    """In a framework, the bids that take the other places that are left."""
    among: tuple[Code, ...]
    method: Literal["lots", "rule"] = "lots"
    reason: Text
    by: Name = ""
    on: Day | None = None


@dataclass(frozen=True, kw_only=True)
class AllocationDecision(Record):
    """The bids that people chose for the lots, where the app cannot name one allocation."""

    bids: tuple[Code, ...]
    facts: Sha256 | None = None
    """The fingerprint of the rankings that they saw. The decision holds only while it matches."""
    reason: Text
    by: Title
    on: Day | None = None


OverrideKind = Literal[
    "low_price_pending",
    "committee_size",
    "no_requirements",
    "procedure_kind",
    "price_not_scored",
    "waiting_bids",
]


@dataclass(frozen=True, kw_only=True)
class Override(Record):
    """A person's reason for finalising in spite of an obstacle that is not a finding."""

    kind: OverrideKind
    lot: Code | None = None
    facts: Sha256 | None = None
    """The fingerprint of what the person saw. The reason holds only while it matches."""
    reason: Text
    by: Title
    on: Day | None = None
