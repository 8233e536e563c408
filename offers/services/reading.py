"""A stored tender as the core's dataclasses, and its evaluation."""

from collections import deque
from functools import lru_cache
from uuid import UUID

from offers.evaluation import tender as core
from offers.evaluation import versions
from offers.evaluation.consistency import check
from offers.evaluation.evaluate import evaluate
from offers.evaluation.result import Evaluation
from offers.evaluation.tenderfile import read_tender
from offers.models.tenders import Tender
from offers.services import files, transfer
from offers.services.transfer.reports import with_answers

KEPT = 16

_last_saved: deque[tuple[UUID, core.Tender]] = deque(maxlen=2)


class _Outdated(Exception):
    """Someone wrote to the tender while it was being read."""


def evaluation_of(tender: Tender) -> Evaluation:
    """The evaluation of what is committed. Inside `editing`, use `read_checked` instead."""
    while True:
        try:
            return _evaluation(tender.pk, tender.revision)
        except _Outdated:
            tender.refresh_from_db()


def read_checked(tender: Tender) -> core.Tender:
    """The tender as this transaction sees it now."""
    found = _read(_fresh(tender.pk))
    check(found, stored=True)
    return found


def remember(revision: UUID, tender: core.Tender) -> None:
    """Keep what a write has just read and committed, so that the next page need not read it."""
    _last_saved.append((revision, tender))


@lru_cache(maxsize=KEPT)
def _evaluation(pk: int, revision: UUID) -> Evaluation:
    """Reading takes several queries and no lock, so the revision is checked again after them."""
    if saved := dict(_last_saved.copy()).get(revision):
        return evaluate(saved)
    row = _fresh(pk)
    try:
        found = _read(row)
    except LookupError:
        _confirm(pk, revision)
        raise
    _confirm(pk, revision)
    return evaluate(found, row.frozen_rules if row.locked else versions.CURRENT)


def _confirm(pk: int, revision: UUID) -> None:
    if not Tender.objects.filter(pk=pk, revision=revision).exists():
        raise _Outdated


def _fresh(pk: int) -> Tender:
    return Tender.objects.select_related("authority").get(pk=pk)


def _read(tender: Tender) -> core.Tender:
    if tender.locked:
        frozen = read_tender(files.path_of(tender, tender.frozen_sha256).read_bytes())
        return with_answers(tender, frozen)
    return transfer.read(tender)
