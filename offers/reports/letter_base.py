"""What every letter shares: its head, the parties, advice on objections, and the signature."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime

from offers.base.language import gettext as _
from offers.base.values import PRAGUE
from offers.evaluation.law import CALL_OFF_KINDS, period
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.tender import Authority, Bid, Tender
from offers.evaluation.wording import lot_name
from offers.reports.blocks import (
    Block,
    Bullets,
    Cell,
    Facts,
    Heading,
    Paragraph,
    Signatures,
    facts,
    quotes_reworded,
)
from offers.reports.front import frame_for
from offers.reports.law import legal_basis, under_act
from offers.reports.sections import allocation, procedure


def letter(
    tender: Tender, title: str, section: str, blocks: Iterable[Block], draft: bool = False
) -> bytes:
    """A DOCX on the current letterhead. `section` is as for `legal_basis`."""
    from offers.reports.word import render_docx

    opening: list[Block] = [Heading(title, 1)]
    if basis := legal_basis(tender, section):
        opening.append(Paragraph(basis, "basis"))
    return render_docx(replace(frame_for(tender, title, None), draft=draft), [*opening, *blocks])


def parties(tender: Tender, addressee: str = "", lot: str = "") -> Facts:
    return facts(
        [
            (_("Contracting authority"), procedure.identified(tender.authority)),
            (_("Public contract"), tender.title),
            (_("Lot"), lot),
            (_("Reference number"), tender.reference),
            (_("Addressee"), addressee),
        ]
    )


def to_bidder(tender: Tender, bid: Bid) -> Facts:
    return parties(tender, procedure.identified(bid.supplier), lot_of(tender, bid))


def lot_of(tender: Tender, bid: Bid) -> str:
    """Blank in an undivided tender."""
    lot = next(lot for lot in tender.all_lots if lot.code == bid.lot)
    return lot_name(lot) if len(tender.all_lots) > 1 else ""


def lot_heading(evaluation: Evaluation, lot: LotResult) -> list[Block]:
    return [Heading(lot_name(lot.lot))] if len(evaluation.lots) > 1 else []


def allocation_of_lots(evaluation: Evaluation, reword: Callable[[str], str]) -> list[Block]:
    blocks = list(quotes_reworded(allocation.allocation(evaluation), reword))
    return [Heading(_("Allocation of the lots")), *blocks] if blocks else []


def objections(tender: Tender) -> Iterator[Block]:
    if under_act(tender):
        yield Heading(_("Right to object"))
        time = _(
            "Written objections to this decision must reach the contracting authority within "
            "%(days)s days of the delivery of this notice (§ 242 of the act)."
        )
        if tender.procedure.kind == "simplified":  # its notices may be published: § 53(5), (8)
            time = _(
                "Written objections to this decision must reach the contracting authority within "
                "%(days)s days of the publication or delivery of this notice (§ 242 of the act)."
            )
        time %= {"days": period("objections", today()).days}
        contents = _(
            "They must say who files them, how the act is thought to be breached, and what is "
            "sought (§ 244 of the act)."
        )
        yield Paragraph(f"{time} {contents}")


def standstill(tender: Tender) -> Iterator[Block]:
    """Every ban of § 246. A call-off is bound only by the last."""
    if not under_act(tender):
        return
    bans = [
        _("before the time for objections has ended;"),
        _("until its decision on timely objections is delivered to the objector;"),
        _(
            "if it refuses timely objections, before the time for a complaint to the Office for "
            "the Protection of Competition has ended;"
        ),
        _(
            "for %(days)s days from the day on which the Office for the Protection of Competition "
            "starts a review, on a timely complaint or of its own motion, unless the complaint is "
            "dismissed or the review is stopped with final effect before then."
        )
        % {"days": period("review", today()).days},
    ]
    if tender.procedure.kind in CALL_OFF_KINDS:
        bans = bans[-1:]
        text = _(
            "The contract may be signed while the time for objections or for a complaint runs, and "
            "before objections are decided (%(section)s of the act)."
        )
        framework = tender.procedure.kind == "framework_call_off"
        yield Paragraph(text % {"section": _("§ 135(4)") if framework else _("§ 141(5)")})
    yield Paragraph(
        _("Under § 246 of the act, the contracting authority must not sign the contract:"),
        "introduction",
    )
    yield Bullets(bans)


def signed(person: Cell | None = None, on: date | None = None) -> list[Block]:
    """The authority's letter bears today's date, unless it is given another."""
    on = on or (None if person else today())
    return [
        Paragraph(procedure.place_and_date(on), "closing"),
        Signatures([person or procedure.authority_signature()]),
    ]


def sample_letter(authority: str) -> bytes:
    """Two pages that show how the current letterhead looks."""
    tender = Tender(title=_("Sample contract"), authority=Authority(name=authority))
    text = _("This text only shows how a letter looks on the first page and on those that follow.")
    filling = [Paragraph(" ".join([text] * 5))] * 10
    blocks = [parties(tender, _("Sample supplier")), *filling, *signed()]
    return letter(tender, _("Sample letter"), "", blocks)


def today() -> date:
    return datetime.now(PRAGUE).date()
