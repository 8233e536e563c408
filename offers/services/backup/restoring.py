"""Checks a backup, and puts it in place wholly or not at all."""

import os
import shutil
import tempfile
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.services import schema, workers
from offers.services.backup import manifest, tables
from offers.services.backup.manifest import Manifest

_BAD_ZIP = (BadZipFile, EOFError, KeyError, RuntimeError, ValueError, zlib.error)
_BAD_ROWS = (DataError, IntegrityError, ValidationError, ArithmeticError, TypeError, *_BAD_ZIP)


def restore(*, path: Path, overwrite: bool) -> tuple[Manifest, Path | None]:
    """Returns what the backup held, and where the replaced database was copied."""
    with (
        schema.exclusively(),
        tempfile.TemporaryDirectory(prefix="restoring-", dir=settings.DATA_DIR) as folder,
    ):
        if workers.alive():
            raise InputError(_("Stop the server before you restore a backup."))
        occupied = tables.holds_data()
        if occupied and not overwrite:
            raise InputError(_("The database already holds data. Add --overwrite to replace it."))
        contents = _unpack(path, Path(folder))
        copy = schema.save_copy("restore") if occupied else None
        _put_in_place(contents, Path(folder))
        cache.clear()
    return contents, copy


def _unpack(path: Path, folder: Path) -> Manifest:
    try:
        archive = ZipFile(path)
        with archive.open(manifest.NAME) as file:
            contents = Manifest.model_validate_json(file.read(manifest.MAX_MEGABYTES * 2**20))
    except _BAD_ZIP:
        raise InputError(
            _("%(path)s is not a Tenderapp backup, or is damaged.") % {"path": path}
        ) from None
    with archive:
        schema.refuse_newer(set(contents.migrations))
        size = sum(member.file_size for member in archive.infolist())
        if size > shutil.disk_usage(folder).free:
            raise InputError(
                _("The backup unpacks to %(size)s MB, more than the disk has free.")
                % {"size": size // 2**20}
            )
        for name, checksum in contents.sha256.items():
            if _extract(archive, name, folder / name) != checksum:
                raise _damaged(name)
    return contents


def _extract(archive: ZipFile, name: str, to: Path) -> str:
    to.parent.mkdir(parents=True, exist_ok=True)
    try:
        with archive.open(name) as member, to.open("wb") as file:
            checksum = manifest.copy(manifest.chunks_of(member), file)
            file.flush()
            os.fsync(file.fileno())
    except _BAD_ZIP:
        raise _damaged(name) from None
    return checksum


def _put_in_place(contents: Manifest, folder: Path) -> None:
    migrations = set(contents.migrations)
    if not any(app == "offers" for app, _name in migrations):
        raise _damaged(manifest.NAME)
    with tables.rebuilding(migrations):
        try:
            for name, table in tables.tables_at(migrations).items():
                if name not in contents.sha256:
                    raise KeyError(name)
                with (folder / name).open("rb") as file:
                    tables.load(table, file)
            name = "tables"
            connection.check_constraints()
        except _BAD_ROWS as error:
            raise _damaged(f"{name}: {error}") from None
        call_command("migrate", verbosity=0, no_copy=True)
        # Documents that are there already stay: a document never changes under its name.
        for name in contents.documents:
            to = Path(settings.DOCUMENTS_DIR) / name.removeprefix(manifest.DOCUMENTS)
            to.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(folder / name, to)


def _damaged(place: str) -> InputError:
    return InputError(
        _("The backup is damaged (%(place)s). Nothing was changed.") % {"place": quoted(place, 200)}
    )
