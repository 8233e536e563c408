"""The documents that are slow to make: made at once or by a job, and kept until they are outdated.

Every role that sees a tender gets the same bytes, as nothing here knows who asks. A document that
differs by role needs a kind of its own.
"""

import hashlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import IO, Any, Literal

from django.db.models import Count, Max
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from offers.evaluation.result import Evaluation
from offers.models.jobs import Job
from offers.models.people import User
from offers.models.registers import RegisterCheck
from offers.models.tenders import Tender
from offers.reports import report
from offers.reports.annex import check_size, item_annex
from offers.reports.letterhead import current_letterhead
from offers.reports.workbook import comparison_workbook
from offers.services import jobs, kept
from offers.services.archive import write_archive
from offers.services.files import documents_of
from offers.services.letterheads import on_letterhead
from offers.services.reading import evaluation_of
from offers.services.reports import editable_copy, is_small, issue_of
from tenderapp import __version__

_SMALL_ARCHIVE_BYTES = 50 * 2**20
_SMALL_WORKBOOK_PRICES = 5000

Kind = Literal["report", "published", "participants", "editable", "workbook", "annex", "archive"]


@dataclass(frozen=True)
class Download:
    """The three reports are drafts: a version's own are stored with it."""

    kind: Kind
    version: int = 0
    """The number of the version that an editable copy is of. A draft has none."""

    @property
    def title(self) -> str:
        return {
            "report": _("Report on the evaluation of bids"),
            "published": _("Evaluation report for publication"),
            "participants": _("Evaluation report for the participants"),
            "editable": _("Editable copy of the report"),
            "workbook": _("The comparison of all items"),
            "annex": _("Annex: comparison of all items"),
            "archive": _("Archive of the tender"),
        }[self.kind]


def find(tender: Tender, wanted: Download, key: str = "") -> IO[bytes] | None:
    """The kept file that is up to date or, with a `key`, the one that a job made."""
    with on_letterhead(tender.authority_id):
        return kept.find(tender, _slot(wanted), key or _key(tender, wanted))


def is_ready(tender: Tender, wanted: Download) -> bool:
    if file := find(tender, wanted):
        file.close()
    return bool(file)


def is_quick(tender: Tender, wanted: Download) -> bool:
    evaluation = evaluation_of(tender)
    if wanted.kind == "workbook":
        return is_small(evaluation, _SMALL_WORKBOOK_PRICES)
    documents = documents_of([evaluation.tender]).values() if wanted.kind == "archive" else ()
    size = sum(file.size or 0 for file in documents)
    return is_small(evaluation) and size <= _SMALL_ARCHIVE_BYTES


def make(tender: Tender, wanted: Download, job: Job | None = None) -> tuple[IO[bytes], str]:
    """The file of the tender as it is now, and its key."""
    slot = _slot(wanted)
    jobs.report(job, _("Evaluating the bids"))
    with kept.turn(tender, slot), on_letterhead(tender.authority_id):
        tender = Tender.objects.get(pk=tender.pk)
        # This may move the tender on to a later revision, so the key comes after it.
        evaluation = evaluation_of(tender)
        key = _key(tender, wanted)
        if not (file := kept.find(tender, slot, key)):
            with kept.writing(tender, slot, key) as target:
                if wanted.kind == "archive":
                    jobs.report(job, _("Packing the files"))
                    write_archive(tender, target)
                else:
                    target.write(_content(tender, evaluation, wanted, job))
            file = kept.find(tender, slot, key)
    assert file
    return file, key


def start(*, tender: Tender, user: User, wanted: Download, address: str, back: str) -> Job:
    """`address` has a query. The job adds its file's key to it, as `made`."""
    if wanted.kind == "annex":
        check_size(evaluation_of(tender))
    return jobs.start(
        _make_as_job,
        tender=tender,
        user=user,
        title=wanted.title,
        back=back,
        then=address,
        arguments=asdict(wanted),
    )


def made_by(job: Job) -> Download | None:
    """None for a job of another sort."""
    return Download(**job.arguments) if job.work == jobs.name_of(_make_as_job) else None


def _make_as_job(job: Job, **wanted: Any) -> None:
    file, key = make(job.tender, Download(**wanted), job)
    file.close()
    jobs.finish(job, then=f"{job.then}&made={key}")


def _content(tender: Tender, evaluation: Evaluation, wanted: Download, job: Job | None) -> bytes:
    if wanted.kind in ("workbook", "report"):
        jobs.report(job, _("Writing the workbook"))
    if wanted.kind == "workbook":
        return comparison_workbook(evaluation)
    attachments = report.report_attachments(evaluation) if wanted.kind == "report" else None
    jobs.report(job, step := _("Setting the pages"))
    if wanted.version:
        return editable_copy(tender.versions.get(number=wanted.version))
    makers: dict[Kind, Callable[[], bytes]] = {
        "report": lambda: report.full_report(evaluation, None, attachments),
        "published": lambda: report.published_report(evaluation),
        "participants": lambda: report.participants_report(evaluation),
        "editable": lambda: report.editable_report(evaluation),
        "annex": lambda: item_annex(
            evaluation, issue_of(tender), lambda done, total: jobs.report(job, step, done, total)
        ),
    }
    return makers[wanted.kind]()


def _slot(wanted: Download) -> str:
    return f"{wanted.kind}-{wanted.version}-{get_language()}"


def _key(tender: Tender, wanted: Download) -> str:
    """Call it on the letterhead. A change of a supplier or the authority makes a new revision."""
    parts = [tender.revision, current_letterhead(), timezone.localdate(), __version__]
    if wanted.kind == "archive":
        # These two can grow without a new revision.
        checks = RegisterCheck.objects.filter(bid__lot__tender=tender)
        parts += [
            tender.history.aggregate(Count("pk"), Max("at")),
            checks.aggregate(Count("pk"), Max("checked_at")),
        ]
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
