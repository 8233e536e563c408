"""The evaluation report: in full with its proof attached, for participants, and for publication."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from offers.base import jsonfile
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation.disclosure import OMITTED, UnitPrices
from offers.evaluation.law import CALL_OFF_KINDS
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.resultfile import result_json
from offers.evaluation.sentences import filled
from offers.evaluation.tender import Tender
from offers.evaluation.tenderfile import write_tender
from offers.evaluation.wording import in_lot
from offers.reports import proof
from offers.reports.blocks import (
    Block,
    Cell,
    Column,
    Heading,
    Paragraph,
    Table,
    joined,
    quotes_reworded,
    row,
)
from offers.reports.front import Issue, frame_for, title_block
from offers.reports.law import legal_basis, under_act
from offers.reports.lot_chapters import Chapter, Reader, evaluation_chapters, numbered
from offers.reports.pdf import Attachment, render_pdf
from offers.reports.sections import (
    findings,
    lots,
    outcome,
    prices,
    procedure,
    scores,
)
from offers.reports.workbook import comparison_workbook

PENDING_SHOWN = 15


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
    files = attachments or report_attachments(evaluation)
    frame = frame_for(evaluation.tender, _title(), issue)
    frame = replace(frame, fingerprint=proof.fingerprint(files[proof.TENDER_FILE].content))
    return render_pdf(frame, _full(evaluation, issue, files), list(files.values()))


def editable_report(evaluation: Evaluation, issue: Issue | None = None) -> bytes:
    """The full report as a DOCX, which has no charts and no attachments."""
    from offers.reports.word import render_docx

    return render_docx(frame_for(evaluation.tender, _title(), issue), _full(evaluation, issue, {}))


def _full(
    evaluation: Evaluation, issue: Issue | None, files: dict[str, Attachment]
) -> Iterator[Block]:
    tender, with_appendix = evaluation.tender, proof.prints_appendix(evaluation.tender)
    chapters: list[Chapter] = [
        (_identification_title(tender), _identification(tender, issue)),
        (_("People who took part in the evaluation"), procedure.committee(tender)),
        *evaluation_chapters(evaluation, Reader()),
        (_("Recommendation"), [*_recommendation(evaluation), *procedure.signatures(tender)]),
    ]
    reservations = [
        *([] if issue else outcome.open_obstacles(evaluation, PENDING_SHOWN)),
        *outcome.passed(evaluation),
    ]
    remarks = list(outcome.new_offers(evaluation))
    if not files:
        text = _(
            "This is an editable copy, without charts and attachments. The PDF is the report that "
            "can be verified."
        )
        version = f"{frame_for(tender, '', issue).state}." if issue else ""
        reservations.insert(0, Paragraph(joined(version, text, by=" "), "note"))
    elif not with_appendix:
        text = _("The inputs and the result are attached to this PDF, and Tenderapp can verify it.")
        remarks.append(Paragraph(text, "note"))
    yield from _document(evaluation, chapters, reservations, remarks)
    if with_appendix:
        yield from _appendix(evaluation, files)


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
        *evaluation_chapters(evaluation, Reader(full=False, reasons=False)),
        (_("Recommendation"), _recommendation(evaluation, own_words=False)),
    ]
    frame = frame_for(tender, _("Evaluation report for publication"), issue)
    return render_pdf(frame, _document(evaluation, chapters, [], [Paragraph(omitted, "note")]))


def participants_report(evaluation: Evaluation, issue: Issue | None = None) -> bytes:
    """The version that goes with the notice of selection. It has no attachments."""
    frame = frame_for(evaluation.tender, _("Evaluation report for the participants"), issue)
    return render_pdf(frame, _for_participants(evaluation, issue))


def _for_participants(evaluation: Evaluation, issue: Issue | None) -> Iterator[Block]:
    tender, reword = evaluation.tender, UnitPrices(evaluation).without
    chapters: list[Chapter] = [
        (_identification_title(tender), [procedure.identification(tender)]),
        (_("People who took part in the evaluation"), procedure.evaluators(tender)),
        *evaluation_chapters(evaluation, Reader(full=False, checks=False, reword=reword)),
        (_("Recommendation"), [*_recommendation(evaluation), *procedure.signatures(tender)]),
    ]
    note = _(
        "This version is for the participants. It leaves out the checks of the bids and the "
        "prices of single items, unless they are evaluated by themselves; one that a text quotes "
        "is replaced by %(mark)s. They are in the full report, which the contracting authority "
        "keeps."
    ) % {"mark": OMITTED}
    if issue and issue.number > 1:
        note += " " + _("This version replaces version %(number)s.") % {"number": issue.number - 1}
    remarks = [*outcome.new_offers(evaluation), Paragraph(note, "note")]
    return quotes_reworded(_document(evaluation, chapters, [], remarks), reword)


def _title() -> str:
    return _("Report on the evaluation of bids")


def _identification_title(tender: Tender) -> str:
    if under_act(tender) and tender.procedure.kind not in CALL_OFF_KINDS:
        return _("Identification of the procedure")
    return _("Identification of the contract")


def _document(
    evaluation: Evaluation,
    chapters: list[Chapter],
    reservations: Iterable[Block],
    remarks: Iterable[Block],
) -> Iterator[Block]:
    """The reservations come before the result, so that a long ranking cannot push them off the
    first page."""
    yield from title_block(evaluation.tender, _title(), legal_basis(evaluation.tender, "119", "2"))
    yield from reservations
    yield Heading(_("Result of the evaluation"))
    yield from outcome.summary(evaluation)
    yield from remarks
    yield from numbered(chapters, 2)


def _identification(tender: Tender, issue: Issue | None) -> Iterator[Block]:
    yield procedure.identification(tender)
    if tender.notes.strip():
        yield Paragraph(tender.notes, "note")
    yield from procedure.deleted_bids(tender)
    if issue and issue.reason:
        yield Paragraph(
            _("This version replaces version %(number)s, for this reason:")
            % {"number": issue.number - 1},
            "introduction",
        )
        yield Paragraph(issue.reason, "quote")
        for lot, name, price in issue.earlier:
            text = _("That version selected %(name)s, with an evaluated price of %(price)s.")
            if price is None:
                text = _("That version selected %(name)s.")
            words = {"name": name, "price": "" if price is None else number(price, 2)}
            yield Paragraph(in_lot(tender, lot, filled(text, words)))


def _recommendation(evaluation: Evaluation, *, own_words: bool = True) -> Iterator[Block]:
    compact = proof.is_compact(evaluation.tender)
    plain = [lot for lot in evaluation.lots if compact and outcome.goes_to_first(lot)]
    yield from lots.recommendation(plain)
    yield from outcome.recommendation(evaluation, own_words=own_words, without=plain)


def _appendix(evaluation: Evaluation, files: dict[str, Attachment]) -> Iterator[Block]:
    tender, title = evaluation.tender, _("How safe the result is")
    chapters: list[Chapter] = [(title, lots.safety(evaluation.lots))]
    if not proof.is_compact(tender):
        chapters = [
            (in_lot(tender, lot.lot.code, title), _safety(lot, charts=bool(files)))
            for lot in evaluation.lots
        ]
    if files:
        chapters.append((_("Attachments and how to check them"), _attached(files.values())))
    if blocks := list(numbered(chapters, 3)):
        yield Heading(_("Appendix"))
        yield from blocks


def _safety(lot: LotResult, charts: bool) -> Iterator[Block]:
    if charts:
        yield from scores.chart(lot)
        yield from prices.chart(lot.tender, lot)
    yield from findings.sensitivity(lot)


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
