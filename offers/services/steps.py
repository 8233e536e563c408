"""Reads the steps towards a contract, and voids those that a later decision overtakes."""

from collections.abc import Iterable

from django.db.models import QuerySet

from offers.evaluation.contracting import Step
from offers.evaluation.contracting.selection import selection_fingerprint
from offers.evaluation.contracting.standstill import standing
from offers.evaluation.result import Evaluation
from offers.models.bids import Bid
from offers.models.contracting import ContractingStep
from offers.models.tenders import Tender
from offers.services.transfer.copying import strict_record
from offers.services.writer import Writer


def rows_of(*tenders: Tender) -> QuerySet[ContractingStep]:
    rows = ContractingStep.objects.filter(tender__in=tenders)
    return rows.select_related("bid__supplier", "bid__lot", "lot")


def record_of(row: ContractingStep) -> Step:
    if bid := row.bid:
        return strict_record(Step, row, bid=bid.code, lot=bid.lot.code, party=bid.supplier.name)
    return strict_record(Step, row, bid=None, lot=row.lot.code if row.lot else None)


def standing_rows(rows: Iterable[ContractingStep]) -> list[tuple[Step, ContractingStep]]:
    pairs = [(record_of(row), row) for row in rows]
    kept = {id(step) for step in standing(step for step, _row in pairs)}
    return [pair for pair in pairs if id(pair[0]) in kept]


def standing_steps(tender: Tender) -> list[Step]:
    return standing(map(record_of, rows_of(tender)))


def void_after_finalising(writer: Writer, evaluation: Evaluation) -> None:
    """A lot whose result is the same as in the version before keeps its deliveries."""

    def overtaken(step: Step) -> bool:
        if step.kind == "cancellation" and step.lot:
            return not evaluation.lot(step.lot).cancelled
        if step.kind == "selection_notice" and step.lot:
            return step.selection != selection_fingerprint(evaluation.lot(step.lot))
        return False

    _void(writer, [row for row in rows_of(writer.tender) if overtaken(record_of(row))])


def void_after_changed_bids(writer: Writer) -> None:
    """Another supplier takes over none of a bid's steps, and another exclusion no notice."""
    before = {row.pk: row for row in reversed(writer.replaced) if isinstance(row, Bid)}

    def overtaken(kind: str, now: Bid, was: Bid) -> bool:
        if now.supplier_id != was.supplier_id:
            return True
        if kind == "exclusion_notice":
            return (now.excluded, now.exclusion_ground) != (was.excluded, was.exclusion_ground)
        return kind == "dropout" and not now.excluded

    rows = rows_of(writer.tender).filter(bid__in=before) if before else ()
    _void(writer, [x for x in rows if x.bid and overtaken(x.kind, x.bid, before[x.bid.pk])])


def _void(writer: Writer, rows: list[ContractingStep]) -> None:
    for row in rows:
        row.void = True
    writer.update_all(rows, ["void"])
