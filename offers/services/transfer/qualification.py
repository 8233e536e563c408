"""Requirements, and each bid's documents, references, confirmations and requests."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db.models import F

from offers.evaluation import qualification as core
from offers.evaluation.files import FileRef
from offers.evaluation.qualification.rules import cell_of
from offers.evaluation.tender import Tender as Facts
from offers.models.bids import Bid
from offers.models.qualification import (
    Clarification,
    Confirmation,
    Document,
    OfferedFigure,
    QualificationSettings,
    Reference,
    Requirement,
)
from offers.models.tenders import Tender
from offers.services.transfer.copying import strict_record, strict_row, strict_row_values

Codes = tuple[str, ...]


def read(row: Tender, tender: Facts) -> Facts:
    requirements = list(row.requirements.select_related("lot"))
    codes = {requirement.pk: requirement.code for requirement in requirements}
    proves, concerns = _links(Document, row), _links(Clarification, row)
    documents, requests = _by_bid(Document, row), _by_bid(Clarification, row)
    references, figures = _by_bid(Reference, row), _by_bid(OfferedFigure, row)
    confirmations = _by_bid(Confirmation, row)

    def records(kind: Any, rows: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(
            strict_record(kind, each, requirement=codes[each.requirement_id]) for each in rows
        )

    def dossier(bid: str) -> core.Dossier:
        return core.Dossier(
            documents=tuple(_document(each, proves[each.pk]) for each in documents[bid]),
            references=records(core.Reference, references[bid]),
            offered={codes[each.requirement_id]: each.value for each in figures[bid]},
            confirmations=records(core.Confirmation, confirmations[bid]),
            clarifications=tuple(
                strict_record(core.Clarification, each, requirements=concerns[each.pk])
                for each in requests[bid]
            ),
        )

    winner_only = QualificationSettings.objects.filter(tender=row, check_winner_only=True)
    return replace(
        tender,
        check_winner_only=winner_only.exists(),
        requirements=tuple(
            strict_record(core.Requirement, each, lot=each.lot.code if each.lot else None)
            for each in requirements
        ),
        bids=tuple(replace(bid, qualification=dossier(bid.id)) for bid in tender.bids),
    )


def _by_bid(model: Any, tender: Tender) -> dict[str, list[Any]]:
    found = defaultdict(list)
    for row in model.objects.filter(bid__lot__tender=tender).annotate(bid_code=F("bid__code")):
        found[row.bid_code].append(row)
    return found


def _links(model: Any, tender: Tender) -> dict[int, Codes]:
    """The codes of the requirements that each row is linked to, in the order they were linked."""
    links = model.requirements.through.objects.filter(requirement__tender=tender).order_by("pk")
    found: dict[int, Codes] = defaultdict(tuple)
    for pk, code in links.values_list(model._meta.model_name, "requirement__code"):
        found[pk] += (code,)
    return found


def _document(row: Document, requirements: Codes) -> core.Document:
    file = strict_record(FileRef, row) if row.sha256 else None
    return strict_record(core.Document, row, requirements=requirements, file=file)


def write(row: Tender, tender: Facts) -> None:
    if tender.check_winner_only:
        QualificationSettings.objects.create(tender=row, check_winner_only=True)
    lots: dict[str | None, Any] = {lot.code: lot for lot in row.lots.all()}
    saved = {
        each.code: strict_row(
            Requirement, each, tender=row, lot=lots.get(each.lot), position=position
        )
        for position, each in enumerate(tender.requirements, 1)
    }
    Requirement.objects.bulk_create(saved.values())
    bids = {bid.code: bid for bid in Bid.objects.filter(lot__tender=row)}

    def held(key: str) -> list[tuple[Any, Any]]:
        return [(bid, each) for bid in tender.bids for each in getattr(bid.qualification, key)]

    def cell_row(model: Any, bid: Any, each: Any, **more: Any) -> Any:
        return strict_row(
            model, each, bid=bids[bid.id], requirement=saved[each.requirement], **more
        )

    for model, key in ((Document, "documents"), (Clarification, "clarifications")):
        _write_linked(model, [(bids[bid.id], each) for bid, each in held(key)], saved)
    Reference.objects.bulk_create(cell_row(Reference, *pair) for pair in held("references"))
    OfferedFigure.objects.bulk_create(
        OfferedFigure(
            bid=bids[bid.id], requirement=saved[code], value=bid.qualification.offered[code]
        )
        for bid, code in held("offered")
    )
    # A confirmation that names no evidence is of the evidence in its file, and lapses with that.
    asked = {each.code: each for each in tender.requirements}
    Confirmation.objects.bulk_create(
        cell_row(
            Confirmation,
            bid,
            each,
            evidence=each.evidence or cell_of(tender, bid, asked[each.requirement]).checksum,
        )
        for bid, each in held("confirmations")
    )


def _write_linked(model: Any, held: list[tuple[Bid, Any]], saved: dict[str, Requirement]) -> None:
    rows = model.objects.bulk_create(
        strict_row(model, each, elsewhere=("requirements", "file"), bid=bid, **_file_values(each))
        for bid, each in held
    )
    link = model.requirements.through
    link.objects.bulk_create(
        link(**{model._meta.model_name: row}, requirement=saved[code])
        for row, (_bid, each) in zip(rows, held, strict=True)
        for code in dict.fromkeys(each.requirements)
    )


def _file_values(record: object) -> dict[str, Any]:
    file = getattr(record, "file", None)
    return strict_row_values(Document, file) if file else {}
