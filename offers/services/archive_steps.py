"""The steps towards the contract in a tender's archive."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.jsonfile import Record
from offers.evaluation.contracting import Step
from offers.models.bids import Bid
from offers.models.contracting import ContractingStep
from offers.models.tenders import Tender
from offers.services.steps import record_of, rows_of
from offers.services.transfer.copying import strict_row
from offers.services.writer import BATCH, validate

STEPS = "contracting.json"


@dataclass(frozen=True, kw_only=True)
class Steps(Record):
    """The layout of contracting.json."""

    steps: tuple[Step, ...] = ()


def packed_steps(tender: Tender) -> Iterator[tuple[str, bytes]]:
    """The archive's files by name. A tender with no steps has none."""
    if steps := tuple(map(record_of, rows_of(tender))):
        yield STEPS, jsonfile.render(jsonfile.unstructure(Steps(steps=steps))).encode()


def restore_steps(tender: Tender, content: bytes) -> None:
    """Adds nothing to the history: the archive's own already has them."""
    bids = {bid.code: bid for bid in Bid.objects.filter(lot__tender=tender)}
    lots = {lot.code: lot for lot in tender.lots.all()}
    rows = []
    for step in jsonfile.structure(Steps, jsonfile.parse(content)).steps:
        if step.bid and step.bid not in bids:
            raise InputError(_("The step does not fit its bid."))
        if step.lot and step.lot not in lots:
            raise InputError(_("The tender has no lot “%(lot)s”.") % {"lot": quoted(step.lot)})
        own = {"bid": None, "lot": lots.get(step.lot or "")}
        owner = {"bid": bids[step.bid], "lot": None, "party": ""} if step.bid else own
        rows.append(strict_row(ContractingStep, step, tender=tender, **owner))
        validate(rows[-1])
    ContractingStep.objects.bulk_create(rows, BATCH)
