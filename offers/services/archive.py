"""A tender's archive: one ZIP with its reports, inputs, documents, history and checksums."""

import hashlib
import json
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import IO, Annotated, Literal

from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import StrictBool

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.jsonfile import Record
from offers.base.values import Moment, Name, Text, whole
from offers.evaluation.files import FileRef
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.models.tenders import Tender
from offers.reports import proof
from offers.reports.report import full_report
from offers.services import files
from offers.services.archive_registers import packed_checks
from offers.services.archive_steps import packed_steps
from offers.services.files import documents_of
from offers.services.history import history_csv
from offers.services.letterheads import on_letterhead
from offers.services.limits import MAX_VERSIONS
from offers.services.reading import evaluation_of
from offers.services.reports import content_of, files_damaged
from offers.services.transfer.copying import to_record

CONTENTS = "archive.json"
HISTORY = "history.jsonl"
CHECKSUMS = "SHA256SUMS"
DOCUMENTS = "documents/"
CHUNK = 2**20
_MOST_COMPRESSED_MEGABYTES = 500
"""Past this, files are stored as they are: loading refuses an archive that grows by more."""


@dataclass(frozen=True, kw_only=True)
class Version(Record):
    number: Annotated[int, whole(1, MAX_VERSIONS)]
    language: Literal["cs", "en"]
    issued_at: Moment
    issued_by: Name = ""
    reason: Text = ""


@dataclass(frozen=True, kw_only=True)
class Contents(Record):
    """The layout of archive.json."""

    format: Literal["tenderapp-archive/1"]
    final: StrictBool
    versions: tuple[Version, ...] = ()
    absent: tuple[FileRef, ...] = ()
    """Documents that the installation knew only by name and checksum."""


def version_folder(number: int) -> str:
    return f"reports/version-{number}/"


def write_archive(tender: Tender, target: IO[bytes]) -> None:
    evaluation = evaluation_of(tender)
    versions = list(tender.versions.all())
    earlier = (read_tender(content_of(version, proof.TENDER_FILE)) for version in versions)
    documents = documents_of([*earlier, evaluation.tender]).values()
    absent = tuple(file for file in documents if not files.path_of(tender, file.sha256).is_file())
    contents = Contents(
        format="tenderapp-archive/1",
        final=tender.locked,
        versions=tuple(to_record(Version, version) for version in versions),
        absent=absent,
    )

    with zipfile.ZipFile(target, "w") as opened:
        archive = _Packer(opened)
        archive.add(CONTENTS, [jsonfile.render(jsonfile.unstructure(contents)).encode()])
        archive.add(proof.TENDER_FILE, [write_tender(evaluation.tender).encode()])
        archive.add(proof.RESULT_FILE, [jsonfile.render(result_json(evaluation)).encode()])
        archive.add(HISTORY, list(_history_lines(tender)))
        archive.add("history.csv", [history_csv(tender)])
        for name, content in (*packed_checks(tender), *packed_steps(tender)):
            archive.add(name, [content])
        if not Tender.objects.filter(pk=tender.pk, revision=tender.revision).exists():
            raise InputError(
                _("Someone changed the tender while its archive was being made. Try again.")
            )
        for version in versions:
            for name in version.files:
                archive.add(version_folder(version.number) + name, [content_of(version, name)])
        if not tender.locked:
            with on_letterhead(tender.authority_id):
                archive.add("reports/draft.pdf", [full_report(evaluation)])
        for file in (file for file in documents if file not in absent):
            with files.path_of(tender, file.sha256).open("rb") as source:
                stored = archive.add(_document_name(file), iter(partial(source.read, CHUNK), b""))
            if stored != file.sha256:
                raise files_damaged(quoted(file.name))
        archive.add(CHECKSUMS, ["".join(archive.checksums).encode()])


class _Packer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.checksums: list[str] = []
        """Lines as `sha256sum --check` reads them."""
        self._room = _MOST_COMPRESSED_MEGABYTES * 2**20

    def add(self, name: str, chunks: Iterable[bytes]) -> str:
        entry = zipfile.ZipInfo(name, timezone.localtime().timetuple()[:6])
        entry.external_attr = 0o644 << 16
        # Documents, which come as a stream, and reports are mostly compressed already.
        if isinstance(chunks, list) and not name.endswith(".pdf"):
            size = sum(map(len, chunks))
            entry.file_size = size
            if size <= self._room:
                self._room -= size
                entry.compress_type = zipfile.ZIP_DEFLATED
        digest = hashlib.sha256()
        with self.archive.open(entry, "w") as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.checksums.append(f"{digest.hexdigest()}  {name}\n")
        return digest.hexdigest()


def _document_name(file: FileRef) -> str:
    """Unique by its checksum, and plain ASCII, which any file system and ZIP tool keeps intact."""
    letters = unicodedata.normalize("NFKD", file.name).encode("ascii", "ignore").decode()
    name = re.sub(r"[^\w.() -]+", "_", letters)[-60:].rstrip(". ")
    return f"{DOCUMENTS}{file.sha256[:12]}-{name or 'file'}"


def _history_lines(tender: Tender) -> Iterator[bytes]:
    names = ("at", "by", "batch", "action", "model", "subject", "details")
    for entry in tender.history.order_by("pk").values(*names).iterator():
        line = {**entry, "at": entry["at"].isoformat(), "batch": str(entry["batch"])}
        yield json.dumps(line, ensure_ascii=False).encode() + b"\n"
