"""A waiting bid as the officer sees it: what was read, set against one lot of the tender."""

from dataclasses import dataclass
from functools import cached_property

from offers.base.identifiers import name_key
from offers.documents.combining import propose
from offers.documents.proposals import Document, Proposal
from offers.evaluation import tender as core
from offers.evaluation.criteria import Criterion
from offers.evaluation.qualification import Requirement
from offers.models.inbox import WaitingBid, WaitingFile
from offers.models.tenders import Tender
from offers.services.imports.drafts import fingerprint
from offers.services.imports.plans import BidPlan
from offers.services.imports.targets import NEW, bids_in
from offers.services.inbox.prices import PriceFile, plans_for, price_files
from offers.services.inbox.readings import readings_of
from offers.services.reading import evaluation_of
from offers.services.tasks import takes_bids_in_a_table


@dataclass(frozen=True)
class Arrived:
    """A waiting bid with its files by their paths. Without a `proposal` they are not read yet."""

    waiting: WaitingBid
    files: dict[str, WaitingFile]
    proposal: Proposal | None

    @property
    def rows(self) -> list[WaitingFile]:
        return list(self.files.values())

    def names_supplier_of(self, bid: core.Bid) -> bool:
        proposal = self.proposal or Proposal()
        if proposal.ico and bid.supplier.ico:
            return proposal.ico.value == bid.supplier.ico
        return bool(proposal.name and name_key(proposal.name.value) == name_key(bid.supplier.name))

    def lots_with_bid(self, facts: core.Tender) -> set[str]:
        """Those in which a bid has all these files already."""
        own = {row.sha256 for row in self.rows}
        return {bid.lot for bid in facts.bids if own <= {file.sha256 for file in bid.files}}


def arrived(tender: Tender, waiting: WaitingBid) -> Arrived:
    rows = list(waiting.files.all())
    if not (readings := readings_of(tender, rows)):
        return Arrived(waiting, {row.name: row for row in rows}, None)
    paths = (reading.arrival.path for reading in readings)
    return Arrived(waiting, dict(zip(paths, rows, strict=True)), propose(readings))


class Review:
    """`target` is NEW, or "bid-" and the id of the bid to join. Blank takes the supplier's own."""

    def __init__(self, tender: Tender, read: Arrived, lot: str, target: str = "") -> None:
        self.tender, self.waiting, self.files, self.lot = tender, read.waiting, read.files, lot
        self.proposal = read.proposal or Proposal()
        self.facts = evaluation_of(tender).tender.for_lot(lot)
        self.revision = tender.revision
        self.recorded = bids_in(self.facts, lot)
        self.own = next(filter(read.names_supplier_of, self.recorded), None)
        """The bid that this supplier has in the lot already."""
        chosen = next((bid for bid in self.recorded if target == f"bid-{bid.id}"), None)
        self.old = chosen or (None if target == NEW else self.own)
        self.lots_with_bid = read.lots_with_bid(self.facts)

    @property
    def target(self) -> str:
        return f"bid-{self.old.id}" if self.old else NEW

    @property
    def bid(self) -> core.Bid:
        """The bid before anything is confirmed."""
        name = self.waiting.name
        return self.old or core.Bid(id="", lot=self.lot, supplier=core.Supplier(name=name))

    def format_of(self, path: str) -> str:
        return next((file.format for file in self.proposal.files if file.path == path), "other")

    @property
    def entries(self) -> tuple[core.Entry, ...]:
        return self.facts.entries[self.lot]

    @property
    def needs_unit_prices(self) -> bool:
        return not takes_bids_in_a_table(self.facts, self.lot)

    @property
    def takes_discount(self) -> bool:
        return any(getattr(entry, "list_price", None) is not None for entry in self.entries)

    @cached_property
    def price_files(self) -> list[PriceFile]:
        """Without those that the joined bid's prices were read from already."""
        bid = self.bid
        known = {source.sha256 for source in bid.sources if source.cells}
        known |= {file.sha256 for each in bid.corrections for file in each.files}
        rows = {path: row for path, row in self.files.items() if row.sha256 not in known}
        return price_files(self.tender, self.facts, self.lot, self.proposal, rows)

    @cached_property
    def usable(self) -> list[PriceFile]:
        return [file for file in self.price_files if not file.read.error]

    @cached_property
    def plans(self) -> list[BidPlan]:
        """One for each usable file, before the officer has changed anything."""
        return plans_for(self.facts, self.bid, self.usable)

    @cached_property
    def criteria(self) -> list[Criterion]:
        """Those whose value the bid states. The committee marks the others."""
        return [x for x in self.facts.all_criteria if x.is_entered and x.method != "points"]

    @cached_property
    def requirements(self) -> list[Requirement]:
        return [each for each in self.facts.requirements if each.lot in (None, self.lot)]

    @cached_property
    def documents(self) -> list[Document]:
        """Without a second copy of one, and without those that the joined bid has."""
        held = self.bid.qualification.documents
        seen = {(each.file.sha256, each.first_page or 1) for each in held if each.file}
        found = []
        for document in self.proposal.documents:
            if (key := (self.files[document.file].sha256, document.first_page)) not in seen:
                seen.add(key)
                found.append(document)
        return found

    @cached_property
    def seen(self) -> str:
        """Stands for all that the page is made from, so that nothing else is confirmed."""
        files = [(row.pk, row.reading, row.choices) for row in self.files.values()]
        facts = self.facts
        rules = (facts.currency, facts.period, facts.months, facts.price_unit, facts.procedure)
        return fingerprint(files, self.bid, rules, self.entries, self.criteria, self.requirements)
