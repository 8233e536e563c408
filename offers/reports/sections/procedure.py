"""The procedure, the people who evaluated, and the bids that came in."""

from collections.abc import Iterator
from datetime import date

from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.evaluation.procedure_wording import contract_kinds, exclusion_grounds, procedure_kinds
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Authority, JointBidder, Supplier, Tender
from offers.evaluation.wording import price_basis, stated_total, status_name, why_unranked
from offers.reports.blocks import (
    BLANK,
    Block,
    Cell,
    Column,
    Facts,
    Paragraph,
    Signatures,
    Table,
    day,
    facts,
    joined,
    moment,
    row,
    without_blank_columns,
)
from offers.reports.letterhead import current_letterhead


def ico_of(party: Authority | Supplier | JointBidder) -> str:
    return _("IČO %(ico)s") % {"ico": party.ico} if party.ico else ""


def identified(party: Authority | Supplier) -> str:
    members = joint_bidders(party) if isinstance(party, Supplier) else ""
    return joined(party.name, ico_of(party), party.address, members)


def joint_bidders(supplier: Supplier) -> str:
    members = "; ".join(joined(each.name, ico_of(each)) for each in supplier.members)
    return members and _("joint bid of: %(members)s") % {"members": members}


def identification(tender: Tender) -> Facts:
    procedure, estimate = tender.procedure, tender.estimated_value
    return facts(
        [
            (_("Public contract"), tender.title),
            (_("Reference number"), tender.reference),
            (_("Contracting authority"), identified(tender.authority)),
            (_("Kind of procedure"), procedure_kinds().get(procedure.kind)),
            (
                _("Kind of contract"),
                contract_kinds().get(procedure.subject, ""),
            ),
            (_("Start of the procedure"), day(procedure.started_on)),
            (_("Deadline for bids"), moment(procedure.deadline)),
            (
                _("Length of the contract in months"),
                number(tender.months) if tender.months > 1 else "",
            ),
            (
                _("Estimated value without VAT"),
                None if estimate is None else money(estimate, tender.currency),
            ),
            (_("Number of lots"), str(len(tender.all_lots)) if len(tender.all_lots) > 1 else ""),
        ]
    )


def committee(tender: Tender) -> Iterator[Block]:
    if not tender.committee:
        return
    columns = [
        Column(_("Person"), 38),
        Column(_("Function"), 22),
        Column(_("Declaration on conflict of interest"), 40),
    ]
    rows = [
        row(
            Cell(member.name, member.affiliation),
            member.function_name,
            Cell(member.state_name, day(member.declaration.made_on) if member.declaration else ""),
        )
        for member in tender.committee
    ]
    yield Table(columns, rows)
    yield from conflicts(tender)


def evaluators(tender: Tender) -> Iterator[Block]:
    """Those who took part, without their declarations."""
    rows = [
        row(Cell(member.name, member.affiliation), member.function_name)
        for member in tender.committee
        if member.evaluates
    ]
    if rows:
        yield Table([Column(_("Person"), 65), Column(_("Function"), 35)], rows)


def conflicts(tender: Tender) -> Iterator[Block]:
    for member in tender.committee:
        if (declared := member.declaration) and declared.conflict.strip():
            yield Paragraph(_("Conflict of interest: %(name)s") % {"name": member.name}, "strong")
            yield Paragraph(declared.conflict, "quote")
            if declared.measure:
                yield Paragraph(_("Measure taken: %(measure)s") % {"measure": declared.measure})


def signatures(tender: Tender) -> Iterator[Block]:
    yield Paragraph(place_and_date(), "closing")
    people = [
        Cell(member.name, member.function_name) for member in tender.committee if member.evaluates
    ]
    yield Signatures([*people, authority_signature()])


def place_and_date(on: date | None = None) -> str:
    gap, place = "…" * 12, current_letterhead().place
    if place:
        return _("%(place)s, on %(day)s") % {"place": place, "day": day(on) or gap}
    if on:
        return _("Date: %(day)s") % {"day": day(on)}
    return _("Place %(gap)s, date %(gap)s") % {"gap": gap}


def authority_signature() -> Cell:
    own = current_letterhead()
    if own.signatory:
        return Cell(own.signatory, joined(own.post, _("for the contracting authority")))
    return Cell(_("For the contracting authority"), own.post or _("name, position and signature"))


def supplier_cell(supplier: Supplier, *, addresses: bool) -> Cell:
    detail = joined(
        ico_of(supplier),
        supplier.address if addresses else "",
        "" if supplier.vat_payer else _("not a VAT payer"),
        joint_bidders(supplier),
    )
    return Cell(supplier.name, detail)


def bids_received(tender: Tender, lot: LotResult, *, addresses: bool = True) -> Iterator[Block]:
    if not lot.bids:
        yield Paragraph(_("No bid was received."))
        return
    order = {bid.id: index for index, bid in enumerate(tender.bids)}
    rows = []
    for result in sorted(lot.bids, key=lambda result: order[result.bid.id]):
        bid = result.bid
        rows.append(
            row(
                bid.id,
                supplier_cell(bid.supplier, addresses=addresses),
                moment(bid.received_at) or BLANK,
                status_name(result.status),
            )
        )
    columns = [
        Column(_("Bid no."), 15),
        Column(_("Participant"), 50),
        Column(_("Time of receipt"), 21),
        Column(_("State"), 14),
    ]
    yield without_blank_columns(Table(columns, rows))


def deleted_bids(tender: Tender) -> Iterator[Block]:
    text = _("A record of a bid of %(name)s was deleted as made by mistake. Its files: %(files)s")
    for each in tender.deleted_bids:
        sentence = text % {"name": each.supplier, "files": each.files}
        yield Paragraph(joined(sentence, joined(each.by, day(each.on)), by=" – "), "note")


def ground_of(result: BidResult) -> str:
    """Why a bid is not ranked, in the app's own words and with nobody's free text."""
    if ground := result.bid.exclusion_ground:
        return exclusion_grounds()[ground]
    return why_unranked(result) if result.status in ("late", "withdrawn") else ""


def left_out(lot: LotResult, *, reasons: bool = True) -> Iterator[Block]:
    for result in lot.unranked:
        name, ground = result.bid.supplier.name, ground_of(result)
        state = {
            "excluded": _("excluded"),
            "late": _("late bid"),
            "withdrawn": _("withdrawn bid"),
            "incomplete": _("incomplete bid"),
            "noncompliant": _("outside the tender's limits"),
        }[result.status]
        yield Paragraph(f"{name} – {state}", "strong" if reasons or ground else "")
        if ground:
            yield Paragraph(ground.rstrip(".") + ".")
        if reasons and result.status not in ("late", "withdrawn"):
            yield Paragraph(why_unranked(result), "quote" if result.status == "excluded" else "")
            if not lot.tender.disregards(result.bid) and (
                price := _price_offered(lot.tender, result)
            ):
                yield Paragraph(price)


def _price_offered(tender: Tender, result: BidResult) -> str:
    """A reader must see it if a bid that was left out is cheaper than the winner."""
    if result.price is None:
        return stated_total(result, tender)
    words = {"price": money(result.price, tender.currency), "basis": price_basis(tender)}
    return _("Its price is %(price)s %(basis)s.") % words
