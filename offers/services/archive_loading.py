"""Makes a stored tender from an archive, with its documents, versions and history."""

import shutil
from dataclasses import asdict, replace
from itertools import islice
from typing import IO

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.evaluation import tender as core
from offers.evaluation.evaluate import evaluate
from offers.evaluation.resultfile import rules_of
from offers.evaluation.tenderfile import read_tender
from offers.models.history import HistoryEntry
from offers.models.people import Authority, User
from offers.models.reports import VERSION_FILES, ReportVersion
from offers.models.tenders import Tender
from offers.reports import proof
from offers.reports.verification import naming, result_problems
from offers.services import files
from offers.services.access import visible_tenders
from offers.services.archive import CONTENTS, Contents, documents_of, version_folder
from offers.services.archive_reading import OpenArchive, lacking
from offers.services.archive_registers import CHECKS, Checks, restore_checks
from offers.services.archive_steps import STEPS, restore_steps
from offers.services.editing import editing
from offers.services.history import LOADED as LOADED
from offers.services.loading import create_tender
from offers.services.writer import BATCH

BEGUN = gettext_noop("Loading from an archive began. Its own history follows.")


def load_archive(*, source: IO[bytes], user: User | None) -> Tender:
    """All or nothing. Files are checked and stored before the transaction begins."""
    archive = OpenArchive(source)
    with naming(CONTENTS):
        contents = jsonfile.structure(Contents, jsonfile.parse(archive.read(CONTENTS)))
    tender = _checked_tender(archive, "")
    issued = [_checked_tender(archive, version_folder(each.number)) for each in contents.versions]
    numbers = [version.number for version in contents.versions]
    if numbers != list(range(1, len(numbers) + 1)) or (
        contents.final and not _as_issued(tender, issued)
    ):
        raise InputError(
            _("%(name)s: the versions of the report do not fit the tender file.")
            % {"name": CONTENTS}
        )
    authority = _authority_for(tender, user)
    _refuse_twin(tender, user)

    folder = Tender()
    try:
        versions = _store_files(archive, contents, [*issued, tender], folder)
        checks = _store_replies(archive, folder)
        with transaction.atomic():
            _refuse_twin(tender, user)
            row = create_tender(tender=tender, user=user, authority=authority, event=BEGUN)
            Tender.objects.filter(pk=row.pk).update(key=folder.key)
            _restore(archive, row, user, versions, final=contents.final)
            restore_checks(row, checks)
            if STEPS in archive.checksums:
                with naming(STEPS):
                    restore_steps(row, archive.read(STEPS))
    except Exception:
        shutil.rmtree(files.folder_of(folder), ignore_errors=True)
        raise
    return Tender.objects.get(pk=row.pk)


def _as_issued(tender: core.Tender, issued: list[core.Tender]) -> bool:
    """Apart from what may be recorded after finalising."""
    return any(
        last == replace(tender, conclusion=tender.conclusion.with_answers_of(last.conclusion))
        for last in issued[-1:]
    )


def _checked_tender(archive: OpenArchive, folder: str) -> core.Tender:
    """A tender file, which must still give the result that is stored beside it."""
    inputs, result = (
        archive.read(folder + name) for name in (proof.TENDER_FILE, proof.RESULT_FILE)
    )
    with naming(folder + proof.TENDER_FILE):
        tender = read_tender(inputs)
    with naming(folder + proof.RESULT_FILE):
        stored = jsonfile.parse(result)
        if problem := next(result_problems(stored, evaluate(tender, rules_of(stored))), None):
            raise InputError(problem)
    return tender


def _authority_for(tender: core.Tender, user: User | None) -> Authority | None:
    """None stands for the archive's own authority."""
    if not user or user.is_superuser:
        return None
    own, named = user.authority, tender.authority
    if not own or not (own.ico == named.ico if own.ico and named.ico else own.name == named.name):
        raise InputError(
            _(
                "The archive belongs to another contracting authority (%(name)s). Only an "
                "administrator can load it."
            )
            % {"name": quoted(named.name or "–")}
        )
    return own


def _refuse_twin(tender: core.Tender, user: User | None) -> None:
    known = visible_tenders(user) if user else Tender.objects.all()
    if tender.reference and known.filter(reference=tender.reference).exists():
        raise InputError(
            _("The tender “%(reference)s” is already here.")
            % {"reference": quoted(tender.reference)}
        )


def _store_files(
    archive: OpenArchive, contents: Contents, tenders: list[core.Tender], folder: Tender
) -> list[ReportVersion]:
    def store(name: str) -> str:
        return files.store(tender=folder, name=name, chunks=archive.chunks(name)).sha256

    names = {sha256: name for name, sha256 in archive.checksums.items()}
    absent = {file.sha256 for file in contents.absent}
    for sha256, document in documents_of(tenders).items():
        if sha256 in names:
            store(names[sha256])
        elif sha256 not in absent:
            raise lacking(document.name)
    return [
        ReportVersion(
            **asdict(version),
            **{
                field: store(version_folder(version.number) + name)
                for name, field in VERSION_FILES.items()
                # Earlier releases issued none.
                if name != "participants.pdf"
                or version_folder(version.number) + name in archive.checksums
            },
            imported=True,
        )
        for version in contents.versions
    ]


def _store_replies(archive: OpenArchive, folder: Tender) -> Checks:
    if CHECKS not in archive.checksums:
        return Checks()
    with naming(CHECKS):
        listed = jsonfile.structure(Checks, jsonfile.parse(archive.read(CHECKS)))
    names = {sha256: name for name, sha256 in archive.checksums.items()}
    for sha256 in {check.sha256 for check in listed.checks if check.sha256}:
        files.store(tender=folder, name=sha256, chunks=archive.chunks(names.get(sha256, sha256)))
    return listed


def _restore(
    archive: OpenArchive,
    tender: Tender,
    user: User | None,
    versions: list[ReportVersion],
    *,
    final: bool,
) -> None:
    with editing(tender, user, even_if_too_large=True) as writer:
        history = archive.history()
        while entries := list(islice(history, BATCH)):
            for entry in entries:
                entry.tender = tender
            HistoryEntry.objects.bulk_create(entries)
        for version in versions:
            version.tender = tender
            version.save()
        if final:
            # Locked as it was issued: this installation may spell the authority otherwise.
            result = archive.read(version_folder(versions[-1].number) + proof.RESULT_FILE)
            writer.tender.frozen_sha256 = versions[-1].tender_sha256
            Tender.objects.filter(pk=tender.pk).update(
                frozen_sha256=writer.tender.frozen_sha256,
                frozen_rules=rules_of(jsonfile.parse(result)),
            )
        writer.note(LOADED)
