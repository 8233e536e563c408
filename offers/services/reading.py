"""A stored tender as the core's dataclasses, and its evaluation.

A process reads and evaluates a revision once, however many requests ask for it at the same moment.
After saves that changed only item prices, in whichever process, it reads only those bids again.
"""

from collections import OrderedDict
from dataclasses import dataclass, field, replace
from threading import Lock, RLock
from typing import Any
from uuid import UUID
from weakref import WeakValueDictionary

from offers.evaluation import tender as core
from offers.evaluation import versions
from offers.evaluation.consistency import check
from offers.evaluation.evaluate import evaluate
from offers.evaluation.result import Evaluation
from offers.evaluation.tenderfile import read_tender
from offers.models.tenders import Tender
from offers.services import files, transfer
from offers.services.trail import Trail
from offers.services.transfer.reports import with_answers

KEPT = 16


@dataclass
class _Revision:
    facts: core.Tender
    rules: int = versions.CURRENT
    evaluation: Evaluation | None = None
    evaluating: Lock = field(default_factory=Lock)


_kept: OrderedDict[str, _Revision] = OrderedDict()
"""By revision, with the one that was last used at the end."""
_reading: WeakValueDictionary[int, Any] = WeakValueDictionary()
_changing = Lock()
"""Guards the two above."""


def evaluation_of(tender: Tender) -> Evaluation:
    """The evaluation of what is committed. Inside `editing`, use `read_checked` instead."""
    found = _revision(tender)
    with found.evaluating:
        found.evaluation = found.evaluation or evaluate(found.facts, found.rules)
        return found.evaluation


def facts_with_one_bid(tender: Tender, code: str) -> core.Tender:
    """The committed tender without its other bids, and with none if it has no bid of this code.

    Inside `editing`, call it before the first write.
    """
    found, repriced = _nearest(tender)
    facts = (found if found and code not in repriced else _revision(tender)).facts
    bids = tuple(bid for bid in facts.bids if bid.id == code)
    return replace(facts, bids=bids, tie_decisions=(), combinations=(), allocation_decision=None)


def read_checked(tender: Tender) -> core.Tender:
    """The tender as this transaction sees it now."""
    found = _read(_fresh(tender.pk))
    check(found, stored=True)
    return found


def remember(revision: UUID, tender: core.Tender) -> None:
    """Keep what a write has just read and committed, so that the next page need not read it."""
    _keep(revision, _Revision(tender))


def _revision(tender: Tender) -> _Revision:
    """If the row's revision is past and was not kept, the row is brought up to date."""
    found, repriced = _nearest(tender)
    if found and not repriced:
        return found
    with _changing:
        turn = _reading.setdefault(tender.pk, RLock())
    with turn:
        found, repriced = _nearest(tender)
        # Reading takes several queries and no lock, so the revision is checked again after them.
        while not found or repriced:
            revision = tender.revision
            try:
                found = _brought_up(tender, found, repriced) if found else _whole(tender)
            except LookupError:
                if _is_current(tender):
                    raise
                found = None
            if found and _is_current(tender):
                return _keep(revision, found)
            tender.refresh_from_db()
            found, repriced = _nearest(tender, {revision.hex: found} if found else {})
        return found


def _nearest(
    tender: Tender, unconfirmed: dict[str, _Revision] | None = None
) -> tuple[_Revision | None, set[str]]:
    """The latest known revision on the tender's trail, and the bids that were repriced since.

    What was being read while prices were saved is right but for the bids of those saves.
    """
    repriced: set[str] = set()
    for revision, bid in ((tender.revision.hex, None), *reversed(Trail.of(tender).steps)):
        if bid is not None:
            repriced.add(bid)
        with _changing:
            if revision in _kept:
                _kept.move_to_end(revision)
                return _kept[revision], repriced
        if repriced and unconfirmed and revision in unconfirmed:
            return unconfirmed[revision], repriced
    return None, set()


def _keep(revision: UUID, found: _Revision) -> _Revision:
    with _changing:
        found = _kept.setdefault(revision.hex, found)
        if len(_kept) > KEPT:
            _kept.popitem(last=False)
    return found


def _whole(tender: Tender) -> _Revision:
    row = _fresh(tender.pk)
    return _Revision(_read(row), row.frozen_rules if row.locked else versions.CURRENT)


def _brought_up(tender: Tender, earlier: _Revision, repriced: set[str]) -> _Revision:
    return _Revision(transfer.read_prices(tender, earlier.facts, repriced))


def _is_current(tender: Tender) -> bool:
    return Tender.objects.filter(pk=tender.pk, revision=tender.revision).exists()


def _fresh(pk: int) -> Tender:
    return Tender.objects.select_related("authority").get(pk=pk)


def _read(tender: Tender) -> core.Tender:
    if tender.locked:
        frozen = read_tender(files.path_of(tender, tender.frozen_sha256).read_bytes())
        return with_answers(tender, frozen)
    return transfer.read(tender)
