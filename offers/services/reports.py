"""Finalising, reopening, and the versions of a report that they leave behind."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.forms import ModelForm
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.base.values import check_text
from offers.evaluation import tender as core
from offers.evaluation.evaluate import evaluate
from offers.evaluation.obstacles import obstacles
from offers.evaluation.obstacles.procedure import awards_fingerprint
from offers.evaluation.result import Evaluation
from offers.evaluation.resultfile import rules_of
from offers.evaluation.tenderfile import read_tender
from offers.evaluation.wording import in_lot
from offers.models.history import HistoryEntry
from offers.models.jobs import Job
from offers.models.people import Role, User
from offers.models.reports import Conclusion, ReportVersion
from offers.models.tenders import Lot, Tender
from offers.reports import proof
from offers.reports.front import Issue
from offers.reports.report import (
    editable_report,
    full_report,
    participants_report,
    published_report,
    report_attachments,
)
from offers.reports.sections import outcome
from offers.reports.sections.procedure import identified
from offers.reports.verification import verify_report
from offers.services import files, jobs, limits
from offers.services.access import role_on
from offers.services.editing import LockedError, editing, lock, unlock
from offers.services.letterheads import on_letterhead
from offers.services.names import name_everyone
from offers.services.reading import evaluation_of, read_checked
from offers.services.steps import void_after_finalising
from offers.services.transfer.copying import to_record

FINALISED = gettext_noop(
    "The evaluation was finalised as version %(number)s. SHA-256 of the report: %(sha256)s"
)
REOPENED = gettext_noop("The evaluation was reopened. Reason: %(reason)s")
RENAMED = gettext_noop("While the tender was locked, “%(old)s” was changed to “%(new)s”.")

_SMALL_LOTS, _SMALL_BIDS, _SMALL_PRICES = 3, 12, 1000


def save_conclusion(
    *,
    tender: Tender,
    user: User,
    form: "ModelForm[Conclusion]",
    cancelled: Mapping[Lot, str] | None = None,
) -> None:
    """`cancelled` gives lots their reasons for cancelling; a blank takes a cancellation back."""
    with editing(tender, user) as writer:
        for lot, reasons in (cancelled or {}).items():
            writer.change(lot, cancelled=reasons)
        row = Conclusion.objects.filter(tender=tender).first()
        values = {
            name: form.cleaned_data[name] for name in form.changed_data if hasattr(Conclusion, name)
        }
        if row:
            writer.change(row, **values)
        elif values:
            row = writer.add(Conclusion(tender=tender, **values))
        if row and form.cleaned_data.get("recommendation"):
            writer.change(row, written_for=awards_fingerprint(evaluate(read_checked(tender))))


def is_small(evaluation: Evaluation, most_prices: int = _SMALL_PRICES) -> bool:
    """Its documents take only seconds to make, so nobody need wait in the queue for them."""
    tender = evaluation.tender
    prices = sum(len(tender.entries[bid.lot]) for bid in tender.bids)
    rows = max(prices, len(tender.items))
    lots, bids = len(evaluation.lots), len(tender.bids)
    return lots <= _SMALL_LOTS and bids <= _SMALL_BIDS and rows <= most_prices


def start_finalising(*, tender: Tender, user: User, language: str, seen: UUID) -> Job:
    """Queue `finalise`. What already prevents it is raised at once."""
    _finalisable(Tender.objects.get(pk=tender.pk), user, seen)
    return jobs.start(
        _finalise_as_job,
        tender=tender,
        user=user,
        title=_("Finalising the evaluation"),
        back=reverse("finalise", args=[tender.pk], query={"language": language}),
        then=reverse("report", args=[tender.pk]),
        arguments={"language": language, "seen": str(seen)},
        urgent=True,
    )


def finalising(tender: Tender, user: User) -> Job | None:
    """The job that is finalising this revision, or else the user's last one if it failed."""
    if tender.locked:
        return None
    every = tender.jobs.filter(work=jobs.name_of(_finalise_as_job)).order_by("pk")
    if last := tender.versions.last():
        every = every.filter(created_at__gt=last.issued_at)
    running = every.filter(state__in=jobs.UNENDED, arguments__seen=str(tender.revision))
    if job := running.filter(user=user).first() or running.first():
        return job
    job = every.filter(user=user).last()
    return job if job and job.state == Job.State.FAILED else None


def _finalise_as_job(job: Job, language: str, seen: str) -> None:
    try:
        finalise(tender=job.tender, user=job.user, language=language, seen=UUID(seen), job=job)
    except LockedError:
        jobs.finish(
            job, _("The evaluation was finalised meanwhile, so no second version was made.")
        )


def finalise(
    *,
    tender: Tender,
    user: User | None,
    language: str = "cs",
    seen: UUID | None = None,
    job: Job | None = None,
) -> ReportVersion:
    """Issue the next version and lock the tender. `seen` is the revision that the user read.

    Rendering is slow, so it comes before the transaction, which then only has to find the tender
    unchanged. The files are stored first: until the transaction ends, nothing refers to them.
    """
    tender = Tender.objects.get(pk=tender.pk)
    jobs.report(job, _("Evaluating the bids"))
    evaluation = _finalisable(tender, user, seen)
    number = tender.versions.count() + 1
    limits.check_before_finalising(evaluation, number)
    issue = Issue(number, timezone.localtime())
    if last := tender.versions.last():
        issue = replace(issue, reason=reopening_reason(tender), earlier=_selected_in(last))
    # Named here, in the user's language, which need not be the report's.
    steps = [
        _("Writing the workbook"),
        _("Setting the full report"),
        _("Setting the version for publication"),
        _("Setting the version for the participants"),
        _("Verifying the report"),
    ]

    def begin(step: int) -> None:
        jobs.report(job, steps[step], step, len(steps))

    with translation.override(language), on_letterhead(tender.authority_id):
        begin(0)
        attachments = report_attachments(evaluation)
        begin(1)
        contents = {"report_sha256": full_report(evaluation, issue, attachments)}
        begin(2)
        contents["published_sha256"] = published_report(evaluation, issue)
        begin(3)
        contents["participants_sha256"] = participants_report(evaluation, issue)
    contents["tender_sha256"] = attachments[proof.TENDER_FILE].content
    contents["result_sha256"] = attachments[proof.RESULT_FILE].content
    begin(4)
    _require_verified(contents["report_sha256"])
    stored = {
        field: files.store(tender=tender, name=field, chunks=[content]).sha256
        for field, content in contents.items()
    }

    with editing(tender, user) as writer:
        _require_officer(tender, user)
        _require_revision(writer.tender, tender.revision)
        version = ReportVersion.objects.create(
            tender=tender,
            number=number,
            language=language,
            issued_at=issue.at,
            issued_by=str(user or ""),
            reason=issue.reason,
            **stored,
        )
        lock(writer)
        void_after_finalising(writer, evaluation)
        writer.note(FINALISED, number=number, sha256=version.report_sha256)
        if job:
            jobs.finish(job, ready_to_sign(version))
    return version


def ready_to_sign(version: ReportVersion) -> str:
    message = _("Version %(number)s of the report is final and ready to sign.")
    return message % {"number": version.number}


def _finalisable(tender: Tender, user: User | None, seen: UUID | None) -> Evaluation:
    _require_officer(tender, user)
    evaluation = evaluation_of(tender)
    if tender.locked:
        raise LockedError
    _require_revision(tender, seen or tender.revision)
    if found := obstacles(evaluation):
        raise InputError("\n".join(in_lot(evaluation.tender, x.lot, x.message) for x in found))
    return evaluation


def _require_officer(tender: Tender, user: User | None) -> None:
    """The account is read again, since it may be closed while the report is being made."""
    if user:
        account = User.objects.filter(pk=user.pk, is_active=True).first()
        if not account or role_on(account, tender) != Role.OFFICER:
            raise PermissionDenied


def _require_verified(report: bytes) -> None:
    try:
        problems = verify_report(report, trusted=True).problems
    except InputError as error:
        problems = [str(error)]
    if problems:
        refusal = _(
            "The report that was just made did not pass its own check, so nothing was issued and "
            "the tender stays open. This is a fault of Tenderapp. Give this message to your "
            "administrator."
        )
        raise InputError("\n".join([refusal, *problems]))


def _selected_in(version: ReportVersion) -> tuple[tuple[str, str, Decimal | None], ...]:
    tender = read_tender(content_of(version, proof.TENDER_FILE))
    prices = awarded_prices(tender, jsonfile.parse(content_of(version, proof.RESULT_FILE)))
    return tuple((x.lot, x.supplier.name, prices[x.id]) for x in tender.bids if x.id in prices)


def awarded_prices(tender: core.Tender, stored: Any) -> dict[str, Decimal | None]:
    """The bids that a stored result awards, each with its price after a discount for several lots.

    Release 0.1.0 stored only one selected bid for each lot, and did so for a cancelled tender too.
    """
    if "awarded" in stored:
        ids = [id for own in stored["awarded"].values() for id in own]
    else:
        ids = [] if outcome.cancelled(tender) else list(stored.get("selected", {}).values())
    discounted = (stored.get("allocation") or {}).get("prices", {})
    prices = {id: discounted.get(id, stored["bids"][id]["price"]) for id in ids if id}
    return {id: None if price is None else Decimal(price) for id, price in prices.items()}


def _require_revision(tender: Tender, revision: UUID) -> None:
    if tender.revision != revision:
        raise InputError(
            _(
                "Someone has changed the tender in the meantime, so nothing was finalised. "
                "Read the draft again, then finalise."
            )
        )


def reopen(*, tender: Tender, user: User | None, reason: str) -> None:
    reason = check_text(reason, required=True).strip()
    with editing(tender, user, even_if_locked=True) as writer:
        if not writer.tender.locked:
            raise InputError(_("The evaluation is already open."))
        old = identified(read_checked(writer.tender).authority)
        unlock(writer)
        writer.note(REOPENED, reason=reason)
        name_everyone(writer)
        # An edit of the authority does not change a locked tender, so it takes effect only now.
        new = identified(to_record(core.Authority, writer.tender.authority))
        if old != new:
            writer.note(RENAMED, old=old, new=new)


def reopening_reason(tender: Tender) -> str:
    entry = tender.history.filter(subject=REOPENED, action=HistoryEntry.Action.EVENT).first()
    return entry.details["reason"] if entry else ""


def current_version(tender: Tender) -> ReportVersion | None:
    """The version that is in force: none while the tender is open."""
    return tender.versions.last() if tender.locked else None


def issue_of(tender: Tender) -> Issue | None:
    if not (version := current_version(tender)):
        return None
    return _issue(version)


def _issue(version: ReportVersion) -> Issue:
    return Issue(version.number, timezone.localtime(version.issued_at), version.reason)


def editable_copy(version: ReportVersion) -> bytes:
    """The version's report as a DOCX, set anew from its stored tender, in its language."""
    rules = rules_of(jsonfile.parse(content_of(version, proof.RESULT_FILE)))
    evaluation = evaluate(read_tender(content_of(version, proof.TENDER_FILE)), rules)
    before = version.tender.versions.filter(number=version.number - 1).first()
    issue = replace(_issue(version), earlier=_selected_in(before) if before else ())
    # Today's signatory need not be the one who signed the version.
    paper = on_letterhead(version.tender.authority_id, signed=False)
    with translation.override(version.language), paper:
        return editable_report(evaluation, issue)


def content_of(version: ReportVersion, name: str) -> bytes:
    """One of a version's files, checked against its checksum."""
    if name not in version.files:
        raise InputError(no_participants_report(version))
    path = files.path_of(version.tender, version.files[name])
    content = path.read_bytes() if path.is_file() else b""
    if proof.checksum(content) != version.files[name]:
        raise files_damaged(name)
    return content


def no_participants_report(version: ReportVersion) -> str:
    return _(
        "Version %(number)s was issued before Tenderapp made a report for the participants. To get "
        "one, reopen the evaluation and finalise it again. Do not send the full report instead: "
        "it holds every unit price."
    ) % {"number": version.number}


def files_damaged(name: str) -> InputError:
    return InputError(
        _("The stored file “%(name)s” is missing or damaged. Restore it from a backup.")
        % {"name": name}
    )


@dataclass(frozen=True)
class Provenance:
    version: ReportVersion
    published: bool
    appended: bool
    """The file goes on after the version's bytes, as an electronically signed one does."""
    for_participants: bool = False


def provenance(content: bytes) -> Provenance | None:
    """Which stored version a file is, or begins with."""
    head, end, rest = content.partition(b"%%EOF\n")
    sha256 = proof.checksum(head + end)
    versions = ReportVersion.objects.filter(
        Q(report_sha256=sha256) | Q(published_sha256=sha256) | Q(participants_sha256=sha256)
    )
    if not (version := versions.select_related("tender").order_by("imported").first()):
        return None
    published, sent = version.published_sha256 == sha256, version.participants_sha256 == sha256
    return Provenance(version, published, bool(rest), sent)
