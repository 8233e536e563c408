"""The one way to write to a tender."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import tender as core
from offers.evaluation import versions
from offers.evaluation.tenderfile import write_tender
from offers.models.history import HistoryEntry
from offers.models.people import Role, User
from offers.models.tenders import Tender
from offers.services import files, limits
from offers.services.access import role_on
from offers.services.evidence import keep_evidence
from offers.services.lapsing import drop_lapsed_decisions
from offers.services.reading import evaluation_of, read_checked, remember
from offers.services.steps import void_after_changed_bids
from offers.services.trail import Trail
from offers.services.writer import BATCH, Writer


class LockedError(InputError):
    def __init__(self) -> None:
        super().__init__(
            _("The evaluation is final, so the tender is locked. Reopen it to make a change.")
        )


@contextmanager
def holding(tender: Tender, *, evaluated: bool = True) -> Iterator[None]:
    """Hold the tender's row, brought up to date, so that nobody saves between a check and a write.

    A form that reads the evaluation should not make it under the lock, so it is made first.
    """
    if evaluated:
        evaluation_of(tender)
    with transaction.atomic():
        tender.refresh_from_db(from_queryset=Tender.objects.select_for_update())
        yield


@contextmanager
def editing(
    tender: Tender,
    user: User | None,
    *,
    role: Role = Role.OFFICER,
    even_if_locked: bool = False,
    even_if_too_large: bool = False,
) -> Iterator[Writer]:
    """One transaction, in which nobody else writes to this tender.

    It checks the user's role and the lock. At its end the tender must pass the same checks as a
    tender file, or nothing is saved. A user of None is a command run on the server.
    `even_if_too_large` is for loading: a file that can be read must open, whatever its result.
    """
    with transaction.atomic():
        current = Tender.objects.select_for_update().filter(pk=tender.pk).first()
        held = current and (role_on(user, current) if user else Role.OFFICER)
        if not current or not held or not held.covers(role):
            raise PermissionDenied
        if current.locked and not even_if_locked:
            raise LockedError
        limited = not (current.locked or even_if_too_large)
        before = limits.stored_size(current) if limited else None
        writer = Writer(current, user)
        yield writer
        if writer.entries and not _finish_prices(writer):
            keep_evidence(writer)
            drop_lapsed_decisions(writer)
            void_after_changed_bids(writer)
            checked = finish(writer)
            if limited:
                limits.check_saved(checked, writer, before)
        if writer.entries:
            tender.revision, tender.trail = writer.revision, current.trail


def _finish_prices(writer: Writer) -> bool:
    """Item prices cannot make a tender inconsistent, so far from a limit nothing need be read."""
    row, trail = writer.tender, Trail.of(writer.tender)
    if not writer.repriced or trail.share is None:
        return False
    bid, growth = writer.repriced
    if trail.share + growth > 1:
        return False
    trail = Trail(trail.share + growth, (*trail.steps, (row.revision.hex, bid)))
    row.trail = trail.stored(writer.revision)
    _mark_changed(writer)
    return True


def _mark_changed(writer: Writer) -> None:
    HistoryEntry.objects.bulk_create(writer.entries, BATCH)
    Tender.objects.filter(pk=writer.tender.pk).update(
        revision=writer.revision, changed_at=timezone.now(), trail=writer.tender.trail
    )


def finish(writer: Writer) -> core.Tender:
    """Check the tender, save its history and mark it as changed."""
    checked = read_checked(writer.tender)
    _mark_changed(writer)
    # A locked tender is evaluated under the rules that issued it, which `remember` does not keep.
    if not writer.tender.locked:
        transaction.on_commit(lambda: remember(writer.revision, checked))
    return checked


def lock(writer: Writer) -> None:
    """Store the tender as a file, which pages read from now on. Later edits of its suppliers or
    its authority do not change that file."""
    text = write_tender(read_checked(writer.tender))
    frozen = files.store(tender=writer.tender, name="tender.json", chunks=[text.encode()])
    _set_frozen(writer, frozen.sha256)


def unlock(writer: Writer) -> None:
    _set_frozen(writer, "")


def _set_frozen(writer: Writer, sha256: str) -> None:
    writer.tender.frozen_sha256 = sha256
    Tender.objects.filter(pk=writer.tender.pk).update(
        frozen_sha256=sha256, frozen_rules=versions.CURRENT, revision=writer.revision
    )
