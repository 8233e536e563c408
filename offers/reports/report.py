"""The evaluation report: in full, with its proof attached, and for publication."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from offers.base import jsonfile
from offers.base.language import gettext as _
from offers.base.values import PRAGUE
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.resultfile import result_json
from offers.evaluation.tender import Tender
from offers.evaluation.tenderfile import write_tender
from offers.evaluation.wording import lot_name, price_basis
from offers.reports import proof
from offers.reports.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Heading,
    Paragraph,
    Table,
    day,
    joined,
    row,
)
from offers.reports.law import legal_basis, under_act
from offers.reports.pdf import Attachment, Frame, render_pdf
from offers.reports.sections import outcome, prices, procedure, qualification
from offers.reports.workbook import comparison_workbook

Chapter = tuple[str, Iterable[Block]]


@dataclass(frozen=True)
class Issue:
    """What makes a report final. A report without one is a draft."""

    number: int
    at: datetime
    reason: str = ""
    """Why the version before it was reopened."""


def draft_mark() -> str:
    return _("DRAFT – not finalised")


def frame_for(tender: Tender, title: str, issue: Issue | None) -> Frame:
    state = draft_mark()
    if issue:
        state = _("Version %(number)s of %(day)s") % {"number": issue.number, "day": day(issue.at)}
    return Frame(
        title=f"{title} – {tender.title}",
        author=tender.authority.name,
        heading=f"{title} · {tender.reference or tender.title}",
        state=state,
        draft=not issue,
        made_at=issue.at if issue else datetime.now(PRAGUE),
    )


def report_attachments(evaluation: Evaluation) -> dict[str, Attachment]:
    files = [
        Attachment(
            proof.TENDER_FILE,
            write_tender(evaluation.tender).encode(),
            _("All inputs of the evaluation"),
            "Source",
        ),
        Attachment(
            proof.RESULT_FILE,
            jsonfile.render(result_json(evaluation)).encode(),
            _("The computed result"),
            "Data",
        ),
        Attachment(
            proof.WORKBOOK_FILE,
            comparison_workbook(evaluation),
            _("The comparison of all items"),
            "Supplement",
        ),
    ]
    return {file.name: file for file in files}


def full_report(
    evaluation: Evaluation,
    issue: Issue | None = None,
    attachments: dict[str, Attachment] | None = None,
) -> bytes:
    """`attachments` is for a caller that needs them too, so that they are made only once."""
    tender = evaluation.tender
    files = attachments or report_attachments(evaluation)
    chapters: list[Chapter] = [
        (_identification_title(tender), _identification(tender, issue)),
        (_("People who took part in the evaluation"), procedure.committee(tender)),
        (_("Method of evaluation"), _method(tender)),
        *_by_lot(evaluation, [_lot_chapters(evaluation, lot) for lot in evaluation.lots]),
        (_("Attachments and how to check them"), _attached(files.values())),
        (_("Recommendation"), [*outcome.recommendation(evaluation), *procedure.signatures(tender)]),
    ]
    frame = frame_for(tender, _title(), issue)
    frame = replace(frame, fingerprint=proof.fingerprint(files[proof.TENDER_FILE].content))
    return render_pdf(frame, _document(evaluation, _title(), chapters), list(files.values()))


def published_report(evaluation: Evaluation, issue: Issue | None = None) -> bytes:
    """Totals, scores and the ranking. Free text is left out too: it can quote a price or a name."""
    tender = evaluation.tender
    omitted = _(
        "This version leaves out unit prices and the partial sums that would reveal them, "
        "personal details, and the written reasons and notes. They are in the full report, which "
        "the contracting authority keeps."
    )
    chapters: list[Chapter] = [
        (_identification_title(tender), [procedure.identification(tender)]),
        (_("Method of evaluation"), _method(tender)),
        *_by_lot(evaluation, [_published_chapters(evaluation, lot) for lot in evaluation.lots]),
        (_("Recommendation"), outcome.recommendation(evaluation, own_words=False)),
    ]
    frame = frame_for(tender, _("Evaluation report for publication"), issue)
    return render_pdf(frame, _document(evaluation, _title(), chapters, omitted))


def _title() -> str:
    return _("Report on the evaluation of bids")


def _identification_title(tender: Tender) -> str:
    if under_act(tender):
        return _("Identification of the procedure")
    return _("Identification of the contract")


def title_block(tender: Tender, title: str, basis: str) -> Iterator[Block]:
    yield Heading(title, 1)
    if basis:
        yield Paragraph(basis, "basis")
    yield Paragraph(tender.title, "subject")
    if line := joined(tender.authority.name, tender.reference, by=" · "):
        yield Paragraph(line, "basis")


def _document(
    evaluation: Evaluation, title: str, chapters: list[Chapter], note: str = ""
) -> Iterator[Block]:
    yield from title_block(evaluation.tender, title, legal_basis(evaluation.tender, "119", "2"))
    if note:
        yield Paragraph(note, "note")
    yield Heading(_("Result of the evaluation"))
    yield from outcome.summary(evaluation)
    yield from _numbered(chapters, 2)


def _numbered(chapters: Iterable[Chapter], level: int) -> Iterator[Block]:
    """Chapters with nothing to say are dropped."""
    filled = [(title, blocks) for title, content in chapters if (blocks := list(content))]
    for index, (title, blocks) in enumerate(filled, 1):
        yield Heading(f"{index}. {title}" if level == 2 else title, level)
        yield from blocks


def _by_lot(evaluation: Evaluation, chapters: list[list[Chapter]]) -> list[Chapter]:
    """An undivided tender's chapters stand by themselves; otherwise each lot is a chapter."""
    if len(evaluation.lots) == 1:
        return chapters[0]
    tender = evaluation.tender
    return [
        (
            lot_name(lot.lot),
            [
                Paragraph(outcome.verdict(tender, lot), "lead"),
                *outcome.ranking(tender, lot),
                *_numbered(own, 3),
            ],
        )
        for lot, own in zip(evaluation.lots, chapters, strict=True)
    ]


def _identification(tender: Tender, issue: Issue | None) -> Iterator[Block]:
    yield procedure.identification(tender)
    if tender.notes.strip():
        yield Paragraph(tender.notes, "note")
    if issue and issue.reason:
        yield Paragraph(
            _("This version replaces version %(number)s, for this reason:")
            % {"number": issue.number - 1},
            "introduction",
        )
        yield Paragraph(issue.reason, "quote")


def _method(tender: Tender) -> Iterator[Block]:
    yield Paragraph(
        _(
            "The bids are evaluated on their economic advantage. The only criterion is the lowest "
            "bid price %(basis)s."
        )
        % {"basis": price_basis(tender)}
    )
    yield Bullets(list(prices.pricing_rules(tender)))


def _lot_chapters(evaluation: Evaluation, lot: LotResult) -> list[Chapter]:
    tender = evaluation.tender
    chapters: list[Chapter] = [(_("Bids received"), procedure.bids_received(tender, lot))]
    if lot.bids:
        chapters += [
            (_("Assessment of qualification"), qualification.compliance(evaluation, lot)),
            (_("Clarification of bids"), qualification.clarifications(lot)),
            (_("Exclusions and bids not evaluated"), procedure.left_out(lot)),
        ]
    if lot.ranked:
        data = [
            *prices.totals(tender, lot),
            *prices.sums(tender, lot),
            *prices.price_remarks(tender, lot),
        ]
        comparison = [*prices.chart(tender, lot), *prices.item_comparison(tender, lot)]
        chapters += [(_("Data evaluated"), data), (_("Comparison of bids"), comparison)]
    return chapters


def _published_chapters(evaluation: Evaluation, lot: LotResult) -> list[Chapter]:
    tender = evaluation.tender
    chapters: list[Chapter] = [
        (_("Bids received"), procedure.bids_received(tender, lot, addresses=False))
    ]
    if lot.bids:
        chapters += [
            (
                _("Assessment of qualification"),
                qualification.compliance(evaluation, lot, details=False),
            ),
            (_("Exclusions and bids not evaluated"), procedure.left_out(lot, reasons=False)),
        ]
    if lot.ranked:
        data = [*prices.totals(tender, lot), *prices.price_remarks(tender, lot, reasons=False)]
        chapters += [(_("Data evaluated"), data)]
    return chapters


def _attached(files: Iterable[Attachment]) -> Iterator[Block]:
    yield Paragraph(
        _(
            "These files are embedded in this PDF. The command “tenderapp verify”, or the page "
            "“Verify a report” in Tenderapp, recomputes the result from them and compares it with "
            "these pages. That proves the arithmetic; it is not a signature."
        ),
        "introduction",
    )
    rows = [
        row(file.name, Cell(file.description, f"SHA-256 {proof.checksum(file.content)}"))
        for file in files
    ]
    yield Table([Column(_("File"), 22), Column(_("Contents and checksum"), 78)], rows)
