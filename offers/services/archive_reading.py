"""Opens an untrusted archive. No name inside it is ever used as a path."""

import hashlib
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from typing import IO, Any
from uuid import UUID

from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.jsonfile import MAX_MEGABYTES as MAX_JSON_MEGABYTES
from offers.base.values import CODE_LENGTH, YEARS
from offers.models.history import HistoryEntry
from offers.services.archive import CHECKSUMS, CHUNK, CONTENTS, HISTORY

MAX_MEGABYTES = 20_480
MAX_FILES = 20_000
MAX_GROWTH_MEGABYTES = 500
"""By how much an archive may grow when it is unpacked. Its documents are not compressed."""
MAX_LINE_MEGABYTES = 4

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    ValueError,
    OverflowError,
    OSError,
)


class OpenArchive:
    """An archive whose sizes, names and checksums have all been checked."""

    def __init__(self, source: IO[bytes]) -> None:
        size = source.seek(0, 2)
        if size > MAX_MEGABYTES * 2**20:
            raise InputError(
                _("The file is larger than %(limit)s MB.") % {"limit": number(MAX_MEGABYTES)}
            )
        with _readable():
            _check_directory(source)
            self.zip = zipfile.ZipFile(source)
        # An archive that was unpacked and zipped again often sits in a folder.
        marks = (name for name in self.zip.namelist() if name.rpartition("/")[2] == CONTENTS)
        top = min(marks, key=len, default="").removesuffix(CONTENTS)
        self.entries = {entry.filename.removeprefix(top): entry for entry in self.zip.infolist()}
        self._check_entries(size)
        self.checksums = self._listed()
        for name, sha256 in self.checksums.items():
            digest = hashlib.sha256()
            for chunk in self.chunks(name):
                digest.update(chunk)
            if digest.hexdigest() != sha256:
                raise InputError(
                    _("“%(name)s” does not have its listed checksum: it was altered or damaged.")
                    % {"name": quoted(name)}
                )

    def _check_entries(self, size: int) -> None:
        entries = self.zip.infolist()
        limit = size + MAX_GROWTH_MEGABYTES * 2**20
        if sum(entry.file_size for entry in entries) > limit:
            raise InputError(
                _("The archive unpacks to more than %(limit)s MB.")
                % {"limit": number(limit // 2**20)}
            )
        for entry in entries:
            name = entry.filename
            if re.search(r"^/|\\|:|(^|/)\.\.(/|$)", name):
                raise InputError(
                    _("The name “%(name)s” leads out of the archive's folder.")
                    % {"name": quoted(name)}
                )
            if entry.flag_bits & 1:
                raise InputError(_("The archive is protected by a password."))
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise _damaged()
        if CONTENTS not in self.entries or CHECKSUMS not in self.entries:
            raise InputError(
                _("This ZIP is not a tender's archive: it lacks %(contents)s or %(checksums)s.")
                % {"contents": CONTENTS, "checksums": CHECKSUMS}
            )

    def _listed(self) -> dict[str, str]:
        text = self.read(CHECKSUMS).decode(errors="replace")
        return {
            name: sha256 for sha256, name in re.findall(r"(?m)^([0-9a-f]{64})  ([^\r\n]+)", text)
        }

    def _entry(self, name: str) -> zipfile.ZipInfo:
        if name not in self.entries or (name != CHECKSUMS and name not in self.checksums):
            raise lacking(name)
        return self.entries[name]

    def chunks(self, name: str) -> Iterator[bytes]:
        with _readable(), self.zip.open(self._entry(name)) as member:
            yield from iter(partial(member.read, CHUNK), b"")

    def read(self, name: str) -> bytes:
        if self._entry(name).file_size > MAX_JSON_MEGABYTES * 2**20:
            raise InputError(
                _("The file “%(name)s” is larger than %(limit)s MB.")
                % {"name": quoted(name), "limit": MAX_JSON_MEGABYTES}
            )
        return b"".join(self.chunks(name))

    def history(self) -> Iterator[HistoryEntry]:
        with self.zip.open(self._entry(HISTORY)) as member:
            lines = iter(partial(member.readline, MAX_LINE_MEGABYTES * 2**20), b"")
            for index, line in enumerate(lines, 1):
                try:
                    yield _history_entry(json.loads(line))
                except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
                    raise InputError(
                        _("%(name)s: line %(line)s is not an entry of a history.")
                        % {"name": HISTORY, "line": index}
                    ) from None


def lacking(name: str) -> InputError:
    return InputError(_("The archive lacks “%(name)s”, or its checksum.") % {"name": quoted(name)})


def _check_directory(source: IO[bytes]) -> None:
    """`ZipFile` reads the whole list of files at once, so its length is checked first."""
    end = zipfile._EndRecData(source)  # type: ignore[attr-defined]
    if end and (end[4] > MAX_FILES or end[5] > MAX_FILES * 500):
        raise InputError(
            _("The archive holds more than %(limit)s files.") % {"limit": number(MAX_FILES)}
        )


def _history_entry(line: dict[str, Any]) -> HistoryEntry:
    """Raises one of Python's own errors for what a database or the history page could not take."""
    at, action = datetime.fromisoformat(line["at"]), HistoryEntry.Action(line["action"])
    texts, details = {key: line[key] for key in ("by", "model", "subject")}, line["details"]
    written = json.dumps([texts, details], ensure_ascii=False, allow_nan=False).encode()
    checks = (
        at.tzinfo and at.year in YEARS,
        all(isinstance(text, str) for text in texts.values()),
        len(texts["model"]) <= CODE_LENGTH,
        b"\\u0000" not in written.replace(b"\\\\", b""),
        _fills(texts["subject"], details)
        if action == HistoryEntry.Action.EVENT
        else all(isinstance(pair, list) and len(pair) == 2 for pair in details.values()),
    )
    if not all(checks):
        raise ValueError
    return HistoryEntry(at=at, batch=UUID(line["batch"]), action=action, details=details, **texts)


def _fills(sentence: str, values: dict[str, Any]) -> bool:
    """Whether the sentence has only plain placeholders, and a value for each."""
    places = re.findall(r"%%|%\((\w+)\)s|(%)", sentence) if values.keys() else []
    return all(not other and (not name or name in values) for name, other in places)


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise _damaged() from None


def _damaged() -> InputError:
    return InputError(_("The file is not a ZIP archive, or it is damaged."))
