"""What the committee should know about a bid, and how far it has dealt with it."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal, get_args

from offers.evaluation.criteria import Kind, Settlement
from offers.evaluation.money import ZERO, exactly
from offers.evaluation.tender import Basis, Bid, Period

KINDS: tuple[Kind, ...] = get_args(Kind)
FEW = 5
"""How many findings of a group are shown before the rest is folded away."""

GROUNDS_FOR_EXCLUSION: tuple[Kind, ...] = (
    "outside_limit",
    "changed_total",
    "different_offer",
    "total_mismatch",
    "row_mismatch",
    "second_bid",
    "missing_price",
    "above_max_price",
    "negative_price",
)
"""The kinds that a notice of exclusion may quote. They give away no other bid's figures."""

State = Literal["open", "reopened", "clarification", "accepted"]


@dataclass(frozen=True, slots=True)
class Finding:
    """Holds figures and names only. It is worded when it is read, in the reader's language."""

    kind: Kind
    item: str | None = None
    """The code of the row, or of the criterion whose value is missing."""
    _: KW_ONLY
    name: str = ""
    currency: str = ""
    test: str = ""
    """Which test found it, which of a call's prices is meant, or what explains a total."""
    period: Period | None = None
    basis: Basis | None = None
    stated: Decimal | None = None
    computed: Decimal | None = None
    price: Decimal | None = None
    reference: Decimal | None = None
    """What `price` was held against: a cap, an estimate, or the other bids."""
    implied: Decimal | None = None
    precise: tuple[tuple[Decimal, Decimal], ...] = ()
    """The printed prices behind a stated figure, each with the price that was really used."""
    percent: Decimal | None = None
    factor: Decimal | None = None
    stake: Decimal | None = None
    """The money that the finding is about; for a row, over the whole contract."""
    others: tuple[Bid, ...] = ()
    unit: str = ""
    stated_unit: str = ""
    """The unit that the supplier priced, where `unit` is the tender's."""
    minor: bool = False
    """Too little is at stake for it to count as open."""

    @property
    def subject(self) -> str:
        """Tells the finding from the bid's others of its kind."""
        if self.kind == "total_mismatch":
            return f"{self.period}.{'vat' if self.test == 'vat' else self.basis}"
        if self.kind == "import_remark" or self.test == "added":
            return hashlib.sha256(self.name.encode()).hexdigest()[:16]
        return (
            self.test
            if self.kind in ("abnormally_low", "changed_total", "unrecorded_prices")
            else self.item or ""
        )

    @property
    def message(self) -> str:
        from offers.evaluation import sentences

        return sentences.message(self)


def fingerprint(findings: Iterable[Finding]) -> str:
    """Changes whenever one of the findings' figures does. Stored decisions rely on its recipe."""
    with exactly():
        lines = sorted(
            "|".join(
                [
                    f.subject,
                    *("" if x is None else f"{x.normalize():f}" for x in _figures(f)),
                    *sorted(bid.id for bid in f.others),
                    *filter(None, [f.stated_unit]),
                ]
            )
            for f in findings
        )
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _figures(finding: Finding) -> tuple[Decimal | None, ...]:
    f = finding
    return f.stated, f.computed, f.price, f.reference, f.implied, f.factor


@dataclass(frozen=True)
class Line:
    """A finding with the last decision about it, which no longer holds if it is `reopened`."""

    finding: Finding
    state: State
    settlement: Settlement | None = None

    @property
    def is_open(self) -> bool:
        return not self.is_decided and not self.finding.minor

    @property
    def is_decided(self) -> bool:
        return self.state not in ("open", "reopened")

    @property
    def state_name(self) -> str:
        from offers.evaluation import sentences

        return sentences.state_name(self.state if self.is_open or self.is_decided else "minor")


@dataclass(frozen=True)
class Group:
    """A bid's findings of one kind, with the most money at stake first."""

    bid: Bid
    kind: Kind
    findings: tuple[Finding, ...]
    decided: Settlement | None = None
    """A decision that is kept elsewhere: on a tie, or on which total stands."""

    @cached_property
    def figures(self) -> str:
        return fingerprint(self.findings)

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """The open findings come first."""
        kept = {s.subject: s for s in self.bid.settlements if s.kind == self.kind}
        lines = [self._line(finding, kept) for finding in self.findings]
        return tuple(sorted(lines, key=lambda line: not line.is_open) if kept else lines)

    @cached_property
    def major(self) -> tuple[Line, ...]:
        """The lines that pages and the report show."""
        return tuple(line for line in self.lines if not line.finding.minor)

    @cached_property
    def minor(self) -> tuple[Line, ...]:
        return tuple(line for line in self.lines if line.finding.minor)

    def _line(self, finding: Finding, kept: Mapping[str, Settlement]) -> Line:
        own, whole = kept.get(finding.subject), kept.get("")
        if own and own.figures == fingerprint([finding]):
            return Line(finding, own.outcome, own)
        if whole and whole.figures == self.figures:
            return Line(finding, whole.outcome, whole)
        if own or whole:
            return Line(finding, "reopened", own or whole)
        return Line(finding, "accepted", self.decided) if self.decided else Line(finding, "open")

    @cached_property
    def open_count(self) -> int:
        return sum(line.is_open for line in self.lines)

    @cached_property
    def state(self) -> State:
        """That of the finding which is furthest from being settled."""
        states = {line.state for line in self.major or self.lines}
        order: tuple[State, ...] = ("reopened", "open", "clarification", "accepted")
        return next(state for state in order if state in states)

    @cached_property
    def settlements(self) -> tuple[Settlement, ...]:
        """The decisions that still hold."""
        holding = (line.settlement for line in self.lines if line.is_decided)
        return tuple(dict.fromkeys(settlement for settlement in holding if settlement))

    @cached_property
    def stake(self) -> Decimal | None:
        """The rows' money at stake, added up. Findings about totals overlap, so they have none."""
        stakes = [f.stake for f in self.findings if f.item and f.stake is not None and not f.minor]
        with exactly():
            return sum(stakes, ZERO) if stakes else None

    @property
    def first(self) -> tuple[Line, ...]:
        return self.major[:FEW]

    @property
    def more(self) -> int:
        return max(len(self.major) - FEW, 0)

    @property
    def title(self) -> str:
        from offers.evaluation import sentences

        return sentences.title(self.kind, self.findings[0].test)

    @property
    def advice(self) -> str:
        from offers.evaluation import sentences

        return sentences.advice(self.kind, self.findings[0].test)

    @property
    def summary(self) -> str:
        from offers.evaluation import sentences

        return sentences.summary(self)

    @property
    def state_name(self) -> str:
        from offers.evaluation import sentences

        return sentences.state_name(self.state) if self.major else self.lines[0].state_name


def by_kind(findings: Iterable[Finding]) -> dict[Kind, tuple[Finding, ...]]:
    found: dict[Kind, list[Finding]] = {kind: [] for kind in KINDS}
    for finding in findings:
        found[finding.kind].append(finding)
    return {
        kind: tuple(sorted(own, key=_weight, reverse=True)) for kind, own in found.items() if own
    }


def _weight(finding: Finding) -> tuple[bool, Decimal]:
    return is_evaluated_total(finding), finding.stake or ZERO


def is_evaluated_total(finding: Finding) -> bool:
    """Whether it is about the stated total that bids are ranked on; `price` is what stands."""
    return finding.kind == "total_mismatch" and finding.price is not None
