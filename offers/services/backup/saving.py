"""Writes a backup while the server runs."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.services import schema
from offers.services.backup import manifest, tables
from offers.services.backup.manifest import Manifest
from tenderapp import __version__


class DocumentGone(Exception):
    """A document was deleted during the backup, and the saved tables may still refer to it."""


def damaged_documents(contents: Manifest) -> list[str]:
    """Those that are named by their checksum and no longer have it."""
    return [
        name
        for name in contents.documents
        if re.search("/[0-9a-f]{64}$", name) and not name.endswith(contents.sha256[name])
    ]


def save(file: IO[bytes]) -> Manifest:
    if not schema.applied():
        raise InputError(
            _("There is no data to back up. The data folder is %(path)s.")
            % {"path": settings.DATA_DIR}
        )
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        checksums = {}

        def add(name: str, chunks: Iterable[bytes]) -> None:
            with archive.open(name, "w", force_zip64=True) as member:
                checksums[name] = manifest.copy(chunks, member)

        # A document is written before the row that refers to it, so a list made once the snapshot
        # has begun misses only deleted ones. The earlier list brings those to light.
        documents = _documents()
        with tables.snapshot():
            migrations = {key for key in schema.applied() if key[0] in tables.KEPT_APPS}
            schema.refuse_newer(migrations)
            documents |= _documents()
            for name, table in tables.tables_at(migrations).items():
                add(name, tables.dump(table))
        for name, path in sorted(documents.items()):
            try:
                with path.open("rb") as document:
                    add(name, manifest.chunks_of(document))
            except FileNotFoundError:
                raise DocumentGone from None
        contents = Manifest(
            format="tenderapp-backup/1",
            version=__version__,
            made_at=timezone.now(),
            migrations=sorted(migrations),
            sha256=checksums,
        )
        archive.writestr(manifest.NAME, contents.model_dump_json(indent=1))
    return contents


def _documents() -> dict[str, Path]:
    root = Path(settings.DOCUMENTS_DIR)
    paths = (Path(folder, name) for folder, _folders, names in os.walk(root) for name in names)
    named = {manifest.DOCUMENTS + path.relative_to(root).as_posix(): path for path in paths}
    return {
        name: path
        for name, path in named.items()
        if re.match(manifest.MEMBER, name) and path.suffix != ".part"
    }
