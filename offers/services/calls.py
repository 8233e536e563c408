"""Imports and deletes call records, and makes a lot's call sample from them."""

import json
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base.errors import InputError, quoted
from offers.evaluation import tender as core
from offers.evaluation.billing import Billing
from offers.models.calls import CallDirection, CallFile, CallSettings
from offers.models.jobs import Job
from offers.models.people import User
from offers.models.tenders import Lot, SampleRow, Tender
from offers.services import jobs
from offers.services.editing import editing
from offers.services.transfer.copying import to_row
from offers.services.writer import Writer
from offers.tariffs import reading, sample, store, tariff
from offers.tariffs.bill import Bill, bill
from offers.tariffs.database import database
from offers.tariffs.layout import MAX_COLUMNS, Layout
from offers.tariffs.periods import Period
from offers.tariffs.prefixes import CZECH
from offers.tariffs.real_usage import coverage, metering
from offers.tariffs.real_usage.coverage import Coverage
from offers.tariffs.real_usage.links import rules_of
from offers.tariffs.sample import Direction, Summary
from offers.tariffs.source import Source

UPLOAD, HEAD, RECORDS = "upload", "head.json", "records.parquet"
KEPT = 64


@dataclass(frozen=True)
class Waiting:
    """The start of an uploaded file, and the guess at its columns."""

    head: list[list[str]]
    layout: Layout
    unread: list[str]


@dataclass(frozen=True)
class Records:
    """A lot's imported files. They never change, so what is computed from them can be kept."""

    paths: tuple[Path, ...]
    distinct: bool
    period: Coverage | None = None
    """Only its records count. It is the detected one until it is `confirmed`."""
    confirmed: bool = field(default=False, compare=False)

    @property
    def sql(self) -> str:
        stored = store.stored_sql(self.paths, self.distinct)
        return self.period.within(stored) if self.period else stored

    @property
    def days(self) -> list[coverage.Days]:
        return list(map(_days, self.paths))

    @property
    def covered(self) -> Coverage:
        return self.period or _detected(self.paths)


def directions_of(tender: Tender) -> tuple[Direction, ...]:
    own = tuple(
        Direction(row.code, row.name, tuple(row.prefixes.split()), row.in_sample)
        for row in CallDirection.objects.filter(tender=tender)
    )
    return own or tuple(
        Direction(code, _(name), prefixes, in_sample=code != "free")
        for code, (name, prefixes) in CZECH.items()
    )


def set_directions(*, user: User, tender: Tender, directions: Sequence[Direction]) -> None:
    """Replace the prefix table. An empty one brings back the defaults."""
    with editing(tender, user) as writer:
        old = {row.code: row for row in CallDirection.objects.filter(tender=tender)}
        for position, direction in enumerate(directions, 1):
            values = vars(direction) | {"prefixes": " ".join(direction.prefixes)}
            if row := old.pop(direction.code, None):
                writer.change(row, position=position, **values)
            else:
                writer.add(CallDirection(tender=tender, position=position, **values))
        writer.delete_all(list(old.values()))


def set_distinct(*, user: User, lot: Lot, distinct: bool) -> None:
    with editing(lot.tender, user) as writer:
        _save_settings(writer, lot, distinct=distinct)


def confirm_period(*, user: User | None, lot: Lot, first: date, last: date) -> None:
    with editing(lot.tender, user) as writer:
        if not (records := records_of(lot)):
            raise InputError(_("Import call records first."))
        coverage.between(records.days, first, last)
        values = {"first_day": first, "last_day": last, "detected": str(_detected(records.paths))}
        _save_settings(writer, lot, **values)


def _save_settings(writer: Writer, lot: Lot, **values: Any) -> None:
    if row := CallSettings.objects.filter(lot=lot).first():
        writer.change(row, **values)
    else:
        writer.add(CallSettings(lot=lot, **values))


def receive(*, user: User, lot: Lot, upload: UploadedFile) -> CallFile:
    """Keep an upload until its columns are confirmed. Its name stays out of the history."""
    file = CallFile(lot=lot, name=quoted(upload.name, 200))
    file.folder.mkdir(mode=0o700, parents=True)
    try:
        with (file.folder / UPLOAD).open("wb") as copy:
            copy.writelines(upload.chunks())
        found = read_upload(file)
        (file.folder / HEAD).write_text(json.dumps(asdict(found)), encoding="utf-8")
        with editing(lot.tender, user):
            file.save()
    except BaseException:
        shutil.rmtree(file.folder)
        raise
    return file


def read_upload(file: CallFile, separator: str = "", sections: bool | None = None) -> Waiting:
    source = Source(_existing(file.folder / UPLOAD), separator, sections)
    head = [[cell[:200] for cell in row[:MAX_COLUMNS]] for row in source.head]
    return Waiting(head, replace(reading.guess_layout(source), extensions=True), source.unread)


def waiting(file: CallFile) -> Waiting:
    found = json.loads(_existing(file.folder / HEAD).read_text(encoding="utf-8"))
    return Waiting(found["head"], Layout(**found["layout"]), found["unread"])


def import_records(job: Job, *, file_id: int, layout: dict[str, Any]) -> None:
    """The job that turns an upload into a Parquet file, and then erases the upload."""
    pending = CallFile.objects.filter(pk=file_id, lot__tender=job.tender, count=None)
    if not (file := pending.first()):
        return

    def progress(share: float) -> None:
        jobs.report(job, _("Reading the call records"), round(share * 100), 100)

    progress(0)
    unfinished = file.folder / f"{job.pk}.part"
    try:
        source = Source(_existing(file.folder / UPLOAD))
        count = store.save(source, Layout(**layout), unfinished, progress)
        with editing(job.tender, job.user) as writer:
            if pending.update(count=count):
                unfinished.replace(file.folder / RECORDS)
                writer.note(gettext_noop("Call records were imported: %(count)s."), count=count)
            jobs.finish(job, _("The call records are imported."))
    finally:
        unfinished.unlink(missing_ok=True)
    for name in UPLOAD, HEAD:
        (file.folder / name).unlink(missing_ok=True)


def delete_records(*, user: User, file: CallFile) -> None:
    """Personal data can be erased even after the tender is locked. The sample stays."""
    with editing(file.owner, user, even_if_locked=True) as writer:
        file.delete()
        writer.note(gettext_noop("A file of call records was deleted."))
    for kept in _summary, _bill, duplicates_in, _meter, _days, _detected:
        kept.cache_clear()


def records_of(lot: Lot) -> Records | None:
    files = CallFile.objects.filter(lot=lot, count__isnull=False).select_related("lot__tender")
    paths = tuple(file.folder / RECORDS for file in files if (file.folder / RECORDS).is_file())
    if not paths:
        return None
    chosen = CallSettings.objects.filter(lot=lot).first() or CallSettings()
    records = Records(paths, chosen.distinct, _detected(paths))
    if chosen.first_day and chosen.last_day and chosen.detected == str(records.period):
        # It fails if the only records of the first or the last month have been deleted.
        with suppress(InputError):
            period = coverage.between(records.days, chosen.first_day, chosen.last_day)
            return replace(records, period=period, confirmed=True)
    return records


def summary_of(tender: Tender, records: Records) -> Summary:
    return _summary(records, directions_of(tender), Billing.parse(tender.billing).first)


def bill_of(records: Records, prices: tariff.Tariff) -> Bill:
    return _bill(records, tariff.write(prices))


def bill_without(
    records: Records, directions: tuple[Direction, ...], prices: tariff.Tariff, keys: frozenset[str]
) -> Bill:
    """The records with these keys of the meter cost nothing."""
    return _bill(records, tariff.write(prices), directions, keys)


def meter_of(
    records: Records, directions: tuple[Direction, ...], tender: core.Tender, lot: str
) -> metering.Meter:
    return _meter(records, directions, rules_of(tender, lot))


def average_month(tender: Tender, records: Records, months: int) -> list[core.SampleRow]:
    first = Billing.parse(tender.billing).first
    return sample.average_month(summary_of(tender, records), directions_of(tender), first, months)


def set_sample(*, user: User, lot: Lot, rows: Sequence[core.SampleRow]) -> None:
    """Make these rows the lot's sample. A row that keeps its code keeps its name and section."""
    rows = [row for row in rows if row.calls]
    if not rows:
        raise InputError(_("The records hold no calls for a sample."))
    with editing(lot.tender, user) as writer:
        old = {row.code: row for row in SampleRow.objects.filter(lot=lot)}
        section = next((row.section for row in old.values()), core.CALL_SECTION)
        for position, row in enumerate(rows, 1):
            if kept := old.pop(row.code, None):
                values = {name: getattr(row, name) for name in ("direction", "calls", "seconds")}
                writer.change(kept, position=position, **values)
            else:
                writer.add(to_row(SampleRow, row, lot=lot, position=position, section=section))
        writer.delete_all(list(old.values()))


@lru_cache(maxsize=KEPT)
def duplicates_in(paths: tuple[Path, ...]) -> int:
    with database() as db:
        return sample.count_duplicates(db, store.stored_sql(paths))


@lru_cache(maxsize=KEPT)
def _summary(records: Records, directions: tuple[Direction, ...], first: int) -> Summary:
    with database() as db:
        return sample.summarise(db, records.sql, directions, first)


@lru_cache(maxsize=KEPT)
def _bill(
    records: Records,
    tariff_file: str,
    directions: tuple[Direction, ...] = (),
    keys: frozenset[str] = frozenset(),
) -> Bill:
    period = Period(records.period.first, records.period.last) if records.period else None
    with database() as db:
        sql = metering.without(records.sql, directions, keys)
        return bill(db, sql, tariff.read(tariff_file.encode()), period=period, empty=not period)


@lru_cache(maxsize=KEPT // 8)
def _meter(
    records: Records, directions: tuple[Direction, ...], rules: tuple[str, ...]
) -> metering.Meter:
    with database() as db:
        return metering.read_meter(db, records.sql, records.covered, directions, rules)


@lru_cache(maxsize=KEPT * 16)
def _days(path: Path) -> coverage.Days:
    with database() as db:
        return coverage.days_in(db, store.stored_sql([path]))


@lru_cache(maxsize=KEPT)
def _detected(paths: tuple[Path, ...]) -> Coverage:
    return coverage.detect(list(map(_days, paths)))


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise InputError(_("The uploaded file is no longer here. Delete it and upload it again."))
    return path
