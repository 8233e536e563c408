"""The private store of documents.

A tender has a folder, and a file's name in it is its SHA-256. Bytes are written before the row that
refers to them and never change, so neither a crash nor a backup can meet half a document.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from filelock import FileLock

from offers.base.errors import InputError, quoted
from offers.base.identifiers import check_sha256
from offers.base.values import NAME_LENGTH
from offers.evaluation import tender as core
from offers.evaluation.files import FileRef
from offers.models.tenders import Tender

MAX_UPLOAD_MEGABYTES = 50


def folder_of(tender: Tender) -> Path:
    return Path(settings.DOCUMENTS_DIR) / tender.key.hex


def path_of(tender: Tender, sha256: str) -> Path:
    """Where the bytes are. They are absent for a document known only from a tender file."""
    return folder_of(tender) / check_sha256(sha256)


def documents_of(tenders: Iterable[core.Tender]) -> dict[str, FileRef]:
    """The documents that these tender files refer to, by checksum. Call records never are."""
    return {
        file.sha256: file for tender in tenders for file in _references((tender.bids, tender.inbox))
    }


def _references(value: object) -> Iterator[FileRef]:
    if isinstance(value, FileRef):
        yield value
    elif isinstance(value, tuple):
        for entry in value:
            yield from _references(entry)
    elif is_dataclass(value):
        for field in fields(value):
            yield from _references(getattr(value, field.name))


def store(*, tender: Tender, name: str, chunks: Iterable[bytes]) -> FileRef:
    folder = folder_of(tender)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    digest = hashlib.sha256()
    handle, unfinished = tempfile.mkstemp(dir=folder, suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
            file.flush()
            os.fsync(file.fileno())
            size = file.tell()
        with placing():
            Path(unfinished).replace(folder / digest.hexdigest())
    finally:
        Path(unfinished).unlink(missing_ok=True)
    return FileRef(name=quoted(name, NAME_LENGTH - 1), sha256=digest.hexdigest(), size=size)


def placing() -> FileLock:
    """Held for the moment in which a document takes its name, or is removed as unused."""
    return FileLock(Path(settings.DATA_DIR) / "documents.lock")


def check_upload(upload: UploadedFile) -> None:
    name = {"name": quoted(upload.name)}
    if not upload.size:
        raise InputError(_("The file “%(name)s” is empty.") % name)
    if upload.size > MAX_UPLOAD_MEGABYTES * 2**20:
        raise InputError(
            _("The file “%(name)s” is larger than %(limit)s MB.")
            % {**name, "limit": MAX_UPLOAD_MEGABYTES}
        )


def store_upload(*, tender: Tender, upload: UploadedFile) -> FileRef:
    check_upload(upload)
    return store(tender=tender, name=upload.name or "file", chunks=upload.chunks())
