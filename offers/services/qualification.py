"""Requirements, a bid's documents and figures, and people's confirmations."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from decimal import Decimal
from itertools import count
from pathlib import PurePath
from typing import Any, TypeVar

from django.core.files.uploadedfile import UploadedFile
from django.db.models import Model, Q, QuerySet
from django.forms import ModelForm
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base.errors import InputError, quoted
from offers.evaluation.qualification.rules import Assessment, Cell, assess
from offers.evaluation.qualification.usual import Template, usual_requirements
from offers.models.bids import Bid
from offers.models.people import User
from offers.models.qualification import (
    Confirmation,
    Document,
    OfferedFigure,
    QualificationSettings,
    Reference,
    Requirement,
)
from offers.models.tenders import Tender
from offers.services import files
from offers.services.editing import editing
from offers.services.reading import read_checked
from offers.services.transfer.copying import to_row
from offers.services.writer import Writer

Evidence = TypeVar("Evidence", Document, Reference)
RESTORED = gettext_noop("The file “%(name)s” was uploaded again.")


def save(*, tender: Tender, user: User, forms: Iterable["ModelForm[Any]"]) -> None:
    with editing(tender, user) as writer:
        for form in forms:
            writer.save_form(form)


def delete(*, tender: Tender, user: User, row: Model) -> None:
    with editing(tender, user) as writer:
        writer.delete(row)


def save_requirement(*, tender: Tender, user: User, form: "ModelForm[Requirement]") -> None:
    with editing(tender, user) as writer:
        if not form.instance.code:
            form.instance.code = _free_code(tender)
        writer.save_form(form)


def add_usual_requirements(*, tender: Tender, user: User, template: Template) -> None:
    """Those that the tender has already, by code or by name, are left as they are."""
    with editing(tender, user) as writer:
        taken = {text for pair in tender.requirements.values_list("code", "name") for text in pair}
        new = [each for each in usual_requirements(template) if not {each.code, each.name} & taken]
        writer.add_all([to_row(Requirement, each, tender=tender) for each in new])


def _free_code(tender: Tender) -> str:
    taken = set(tender.requirements.values_list("code", flat=True))
    return next(code for number in count(1) if (code := f"R{number}") not in taken)


def set_scope(*, tender: Tender, user: User, winner_only: bool) -> None:
    with editing(tender, user) as writer:
        if settings := QualificationSettings.objects.filter(tender=tender).first():
            writer.change(settings, check_winner_only=winner_only)
        elif winner_only:
            writer.add(QualificationSettings(tender=tender, check_winner_only=True))


def has_bytes(tender: Tender, document: Document) -> bool:
    return bool(document.sha256) and files.path_of(tender, document.sha256).is_file()


def upload_documents(
    *, tender: Tender, user: User, bid: Bid, uploads: Iterable[UploadedFile]
) -> list[Document]:
    """The documents that are new to the bid."""
    with editing(tender, user) as writer:
        received = [receive(writer, bid, upload) for upload in uploads]
    return [document for document, is_new in received if is_new]


def receive(writer: Writer, bid: Bid, upload: UploadedFile, **facts: Any) -> tuple[Document, bool]:
    """The upload's document, and whether it is new. A known file only gets its bytes back."""
    lacking = [each for each in bid.documents.all() if not has_bytes(writer.tender, each)]
    file = files.store_upload(tender=writer.tender, upload=upload)
    if known := bid.documents.filter(sha256=file.sha256).first():
        if known in lacking:
            writer.note(RESTORED, name=known.name)
        return known, False
    title = PurePath(file.name).stem.replace("_", " ").strip() or file.name
    return writer.add(Document(bid=bid, title=title, **asdict(file), **facts)), True


def evidence_sources(bid: Bid) -> QuerySet[Bid]:
    """The supplier's bids for other lots that have documents, while this one has none."""
    if bid.documents.exists():
        return Bid.objects.none()
    others = Bid.objects.filter(lot__tender=bid.lot.tender_id, supplier=bid.supplier_id)
    return others.filter(documents__isnull=False).select_related("lot").distinct()


def copy_evidence(*, tender: Tender, user: User, bid: Bid, source: str) -> None:
    """Take over the documents and references of the bid with that code, but no confirmation."""
    with editing(tender, user) as writer:
        if not (other := next((x for x in evidence_sources(bid) if x.code == source), None)):
            raise _changed()
        shared = set(tender.requirements.filter(Q(lot=None) | Q(lot=bid.lot)))
        for document in other.documents.prefetch_related("requirements"):
            proved = [each for each in document.requirements.all() if each in shared]
            writer.link(writer.add(_copy_for(bid, document)), "requirements", proved)
        if not Reference.objects.filter(bid=bid).exists():
            references = Reference.objects.filter(bid=other, requirement__in=shared)
            writer.add_all([_copy_for(bid, each) for each in references])


def _copy_for(bid: Bid, row: Evidence) -> Evidence:
    columns = [field.attname for field in row._meta.concrete_fields if not field.primary_key]
    return type(row)(**{name: getattr(row, name) for name in columns} | {"bid_id": bid.pk})


def save_document(
    *, tender: Tender, user: User, form: "ModelForm[Document]", upload: UploadedFile | None
) -> None:
    with editing(tender, user) as writer:
        document = writer.save_form(form)
        if upload:
            attach(writer, document, upload)


def attach(writer: Writer, document: Document, upload: UploadedFile) -> None:
    """A document's file is evidence: it can be supplied, but never swapped for another."""
    file = files.store_upload(tender=writer.tender, upload=upload)
    if not document.sha256:
        writer.change(document, **asdict(file))
    elif file.sha256 == document.sha256:
        writer.note(RESTORED, name=document.name)
    else:
        raise InputError(
            _("“%(name)s” is not the file that was recorded. Add it as a new document.")
            % {"name": quoted(file.name)}
        )


def set_evidence(
    *,
    tender: Tender,
    user: User,
    bid: Bid,
    requirement: Requirement,
    documents: Iterable[Document],
    offered: Decimal | None,
) -> None:
    chosen = set(documents)
    with editing(tender, user) as writer:
        for document in bid.documents.prefetch_related("requirements"):
            linked = set(document.requirements.all())
            linked = linked | {requirement} if document in chosen else linked - {requirement}
            writer.link(document, "requirements", sorted(linked, key=lambda each: each.pk))
        figure = OfferedFigure.objects.filter(bid=bid, requirement=requirement).first()
        if figure and offered is None:
            writer.delete(figure)
        elif figure:
            writer.change(figure, value=offered)
        elif offered is not None:
            writer.add(OfferedFigure(bid=bid, requirement=requirement, value=offered))


def confirm(
    *,
    tender: Tender,
    user: User,
    bid: Bid,
    requirement: Requirement,
    state: str,
    note: str,
    seen: str,
) -> None:
    """`seen` is the cell's checksum on the page that the user decided from."""
    with editing(tender, user) as writer:
        cells = [cell for each in _assessments(tender, [bid]) for cell in each.cells]
        cell = next((cell for cell in cells if cell.requirement.code == requirement.code), None)
        if not cell or cell.checksum != seen:
            raise _changed()
        if not note.strip() and needs_reason(cell, state):
            raise InputError(_("Your decision differs from the proposal. Say why in the note."))
        _record(writer, [_confirmation(user, bid, requirement, cell, state, note)])


def needs_reason(cell: Cell, state: str) -> bool:
    """A plain yes or no on a technical condition overrules nothing."""
    unaided = cell.requirement.kind == "condition" and not cell.requirement.has_limit
    return state != cell.proposed and not (unaided and state == "met")


def bulk_proposals(assessment: Assessment) -> tuple[Cell, ...]:
    """What one press confirms. Until something of a bid is recorded, "missing" means "not read"."""
    held = assessment.bid.qualification
    return assessment.proposals if held.documents or held.references or held.offered else ()


def proposals_checksum(assessments: Iterable[Assessment]) -> str:
    cells = sorted(
        (each.bid.id, cell.requirement.code, cell.checksum)
        for each in assessments
        for cell in bulk_proposals(each)
    )
    return hashlib.sha256(repr(cells).encode()).hexdigest()


def confirm_proposals(*, tender: Tender, user: User, bids: Sequence[Bid], seen: str) -> int:
    """Confirm every proposal of these bids, if they are still those that the user saw."""
    with editing(tender, user) as writer:
        assessments = _assessments(tender, bids)
        if proposals_checksum(assessments) != seen:
            raise _changed()
        requirements = {each.code: each for each in tender.requirements.all()}
        rows = [
            _confirmation(user, bid, requirements[cell.requirement.code], cell, cell.proposed)
            for bid, assessment in zip(bids, assessments, strict=True)
            for cell in bulk_proposals(assessment)
        ]
        _record(writer, rows)
    return len(rows)


def withdraw_confirmation(
    *, tender: Tender, user: User, bid: Bid, requirement: Requirement
) -> None:
    with editing(tender, user) as writer:
        writer.delete_all(list(Confirmation.objects.filter(bid=bid, requirement=requirement)))


def _assessments(tender: Tender, bids: Sequence[Bid]) -> list[Assessment]:
    facts = read_checked(tender)
    records = {bid.id: bid for bid in facts.bids}
    if any(bid.code not in records for bid in bids):
        raise _changed()
    return [assess(facts, records[bid.code]) for bid in bids]


def _confirmation(
    user: User, bid: Bid, requirement: Requirement, cell: Cell, state: str, note: str = ""
) -> Confirmation:
    return Confirmation(
        bid=bid,
        requirement=requirement,
        state=state,
        note=note,
        by=str(user),
        at=timezone.now().replace(microsecond=0),
        evidence=cell.checksum,
    )


def _record(writer: Writer, rows: list[Confirmation]) -> None:
    """A new confirmation takes the place of the last one, which stays in the history."""
    cells = {(row.bid_id, row.requirement_id) for row in rows}
    earlier = Confirmation.objects.filter(bid__lot__tender=writer.tender)
    writer.delete_all([row for row in earlier if (row.bid_id, row.requirement_id) in cells])
    writer.add_all(rows)


def _changed() -> InputError:
    return InputError(
        _("The evidence has changed since you opened the page. Look at it again, then confirm.")
    )
