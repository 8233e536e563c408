"""Saves a reviewed bid, with its files, prices, values and documents, in one transaction."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext_noop

from offers.base.errors import quoted
from offers.base.values import NAME_LENGTH, TEXT_LENGTH
from offers.documents import proposals
from offers.evaluation import tender as core
from offers.evaluation.alterations import Alteration
from offers.evaluation.corrections import apply_corrections
from offers.evaluation.files import FileRef
from offers.models.awards import Discount
from offers.models.bids import Bid, BidFile
from offers.models.imports import ImportRemark
from offers.models.inbox import Citation
from offers.models.people import User
from offers.models.qualification import Document
from offers.models.scoring import CriterionValue
from offers.services.bids import add_bid, find_or_add_supplier
from offers.services.corrections import MEND, add_correction, add_reentry
from offers.services.editing import editing
from offers.services.imports.bids import write_plan
from offers.services.imports.drafts import OutdatedPreviewError
from offers.services.imports.plans import BASES, BidPlan
from offers.services.inbox.matching import kind_names, stored_kind
from offers.services.inbox.review import Review
from offers.services.inbox.values import Proposed
from offers.services.prices import Amounts, Figures
from offers.services.writer import Writer

CONFIRMED = gettext_noop("The bid of %(supplier)s was confirmed from the inbox.")


class ConfirmedDocument(NamedTuple):
    read: proposals.Document
    kind: str
    first_page: int
    last_page: int
    issued_on: date | None
    requirements: Sequence[str]


class Change(NamedTuple):
    """Typed figures that differ from a recorded bid's, with the answer to whose they are."""

    alteration: Alteration
    change: str
    reason: str
    on: date | None


@dataclass
class Confirmed:
    """`values` go by the keys of `proposed`. A blank one is left out."""

    proposed: Sequence[Proposed]
    values: dict[str, Any]
    plans: Sequence[BidPlan] = ()
    documents: list[ConfirmedDocument] = field(default_factory=list)
    change: Change | None = None
    keep_waiting: bool = False
    """The files are a bid for another lot too."""


def typed_alteration(review: Review, bid: core.Bid, values: dict[str, Any]) -> Alteration:
    """What the review's totals and discount would change in a recorded bid."""
    totals: Amounts = {basis: values[basis] for basis in BASES if values.get(basis) is not None}
    figures = Figures(**{str(review.facts.period): totals})
    if values.get("discount") is not None:
        figures.discounts[core.OTHER_SECTIONS] = values["discount"]
    current, _steps = apply_corrections(review.facts, bid)
    return Alteration(review.facts, bid, figures.applied_to(bid), figures.correcting(current))


def confirm(*, user: User, review: Review, confirmed: Confirmed) -> Bid:
    with editing(review.tender, user) as writer:
        if writer.tender.revision != review.revision:
            raise OutdatedPreviewError
        bid = _bid(writer, review, confirmed.values)
        files = _files(writer, review, bid)
        for plan in confirmed.plans:
            write_plan(writer, bid, plan)
        _figures(writer, review, bid, confirmed)
        _criteria(writer, review, bid, confirmed.values)
        _documents(writer, review, bid, confirmed.documents)
        _citations(writer, bid, files, confirmed)
        _remarks(writer, review, bid, files, confirmed)
        if not confirmed.keep_waiting:
            writer.delete(review.waiting)
        writer.note(CONFIRMED, supplier=bid.supplier)
    return bid


def _bid(writer: Writer, review: Review, values: dict[str, Any]) -> Bid:
    lot = writer.tender.lots.get(code=review.lot)
    details = {key: values[key] for key in ("received_at",) if values.get(key)}
    if values.get("currency"):
        details |= {key: values[key] for key in ("currency", "exchange_rate")}
    if review.old:
        bid = lot.bids.select_related("supplier").get(code=review.old.id)
        writer.change(bid, **details)
        return bid
    supplier = find_or_add_supplier(writer=writer, name=values["name"], ico=values["ico"])
    details["vat_payer"] = values["vat_payer"]
    return add_bid(writer=writer, lot=lot, supplier=supplier, **details)


def _files(writer: Writer, review: Review, bid: Bid) -> dict[str, BidFile]:
    """By path. The same bytes are kept once."""
    kept = {file.sha256: file for file in bid.files.all()}
    for row in review.files.values():
        kept.setdefault(
            row.sha256, BidFile(bid=bid, name=row.name, sha256=row.sha256, size=row.size)
        )
    writer.add_all([file for file in kept.values() if not file.pk])
    return {path: kept[row.sha256] for path, row in review.files.items()}


def _figures(writer: Writer, review: Review, bid: Bid, confirmed: Confirmed) -> None:
    values, change = confirmed.values, confirmed.change
    if change and change.change != MEND:
        cited = [x.place.file for x in confirmed.proposed if x.place and x.key in BASES]
        rows = {review.files[path].sha256: review.files[path] for path in cited}.values()
        files = tuple(FileRef(name=x.name, sha256=x.sha256, size=x.size) for x in rows)
        answer: dict[str, Any] = {"kind": change.change, "reason": change.reason, "on": change.on}
        add_correction(writer, bid, replace(change.alteration.correction, **answer, files=files))
        return
    if change:
        each = change.alteration
        add_reentry(writer, bid, change.reason, review.facts, each.bid, each.mended)
    # In a new bid, a blank also takes back the total that its price table brought.
    totals = {
        f"stated_{review.facts.period}_{basis}": values[basis]
        for basis in BASES
        if basis in values and (values[basis] is not None or not review.old)
    }
    writer.change(bid, **totals)
    if values.get("discount") is not None:
        writer.add(Discount(bid=bid, percent=values["discount"]))


def _criteria(writer: Writer, review: Review, bid: Bid, values: dict[str, Any]) -> None:
    stored = writer.tender.criteria.filter(lot=bid.lot if bid.lot.own_criteria else None)
    for index, criterion in enumerate(review.criteria):
        value: Decimal | None = values.get(f"value-{index}")
        if value is None:
            continue
        of = {"bid": bid, "criterion": stored.get(code=criterion.code)}
        if row := CriterionValue.objects.filter(**of).first():
            writer.change(row, value=value)
        else:
            writer.add(CriterionValue(**of, value=value))


def _documents(
    writer: Writer, review: Review, bid: Bid, documents: Sequence[ConfirmedDocument]
) -> None:
    requirements = {each.code: each for each in writer.tender.requirements.all()}
    for each in documents:
        file = review.files[each.read.file]
        row = Document(
            bid=bid,
            title=kind_names()[each.kind],
            kind=stored_kind(each.kind),
            issued_on=each.issued_on,
            name=file.name,
            sha256=file.sha256,
            size=file.size,
        )
        if review.format_of(each.read.file) == "pdf":
            row.first_page, row.last_page = each.first_page, each.last_page
        writer.link(
            writer.add(row), "requirements", map(requirements.__getitem__, each.requirements)
        )


def _citations(writer: Writer, bid: Bid, files: dict[str, BidFile], confirmed: Confirmed) -> None:
    """Each value has one. The figures of a correction leave the bid's own as they were."""
    known = list(bid.citations.all())
    corrects = confirmed.change and confirmed.change.change != MEND
    for each in confirmed.proposed:
        place, value = each.place, confirmed.values.get(each.key)
        label = quoted(each.label, NAME_LENGTH - 1)
        if not place or value in (None, "") or (corrects and each.key in (*BASES, "discount")):
            continue
        earlier = [row for row in known if row.label == label]
        if value == each.value and any(row.file_id == files[place.file].pk for row in earlier):
            continue
        writer.delete_all(earlier)
        row = Citation(bid=bid, label=label, file=files[place.file])
        if place.box:
            row.page = place.page
        else:
            row.cell = quoted(f"{place.sheet} {place.cell}".strip(), 200)
        if value == each.value:
            row.text = quoted(place.text, 300)
        writer.add(row)


def _remarks(
    writer: Writer, review: Review, bid: Bid, files: dict[str, BidFile], confirmed: Confirmed
) -> None:
    """A difference between the bid's own files becomes a finding, which the committee settles."""
    known = set(bid.import_remarks.values_list("text", flat=True))
    # The evaluation compares a saved total with the unit prices itself, as they were confirmed.
    plans, whole = confirmed.plans, len(review.facts.entries) == 1 and not review.old
    saved = review.facts.period == "contract" and confirmed.values.get("net") is not None
    compared = whole and saved and plans and not plans[-1].pricing.blanks
    for difference in review.proposal.differences:
        if difference.kind == "cover_total" and compared:
            continue
        text = quoted(difference.message, TEXT_LENGTH - 1)
        path = difference.places[0].file if difference.places else next(iter(files))
        if text not in known:
            writer.add(ImportRemark(bid=bid, file=files[path], text=text))
