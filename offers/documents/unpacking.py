"""Stores each dropped file, and all that it holds, under its SHA-256."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.documents import archives, emails, formats, signed
from offers.documents.arrivals import Arrival
from offers.documents.containers import Contents, Member, held
from offers.documents.isolation import Child
from offers.documents.limits import LIMITS, Limits, reading
from offers.documents.texts import clean
from offers.sheets.cells import MEGABYTE, past

__all__ = ["LIMITS", "Limits", "unpack"]

_LITTER = re.compile(
    r"(?:^|/)(?:__MACOSX/.*|(?:thumbs\.db|desktop\.ini|\.DS_Store|(?:~\$|\._|\.~lock\.)[^/]*)$)",
    re.IGNORECASE,
)
_NAME_LENGTH = 200
# Real files never grow this many times, so a small bomb cannot fill the disk up to the limit.
_GROWTH = 100
_ANY_GROWTH_MEGABYTES = 200


def unpack(
    files: Iterable[tuple[str, Path]], store: Path, limits: Limits = LIMITS
) -> Iterator[Arrival]:
    """Each file is a label and a path on disk. A container comes before what it holds.

    Containers are opened in a child process, and one that fails is kept with `unread`.
    """
    store.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    child = Child()
    try:
        for name, path in files:
            if _LITTER.search(label := _label(name)):
                continue
            with path.open("rb") as file:
                sha256, size = _store(file, store)
            dropped = Arrival(_unique(label, taken), sha256, size, "other")
            below = {other for other in taken if other.startswith(dropped.path)}
            try:
                found = child.call(
                    _unpack, dropped, store, limits, below, seconds=limits.unpacking_seconds
                )
            except InputError as error:
                found = [replace(dropped, unread=str(error))]
            taken.update(arrival.path for arrival in found)
            yield from found
    finally:
        child.stop()


def _unpack(dropped: Arrival, store: Path, limits: Limits, taken: set[str]) -> list[Arrival]:
    megabytes = _ANY_GROWTH_MEGABYTES + _GROWTH * dropped.size // MEGABYTE
    limits = replace(limits, unpacked_megabytes=min(limits.unpacked_megabytes, megabytes))
    found = replace(dropped, format=formats.format_of(store / dropped.sha256, dropped.name))
    return _Unpacking(store, limits, taken).with_contents(found, 0)


@dataclass
class _Unpacking:
    store: Path
    limits: Limits
    taken: set[str]
    files: int = 0
    size: int = 0

    def with_contents(self, arrival: Arrival, depth: int) -> list[Arrival]:
        if not arrival.size:
            return [replace(arrival, unread=_("The file is empty."))]
        if arrival.format not in ("archive", "email"):
            return [arrival]
        try:
            with reading():
                arrival, inside = self._opened(arrival, depth)
        except InputError as error:
            return [replace(arrival, unread=str(error))]
        return [arrival, *(a for member in inside for a in self.with_contents(member, depth + 1))]

    def _opened(self, arrival: Arrival, depth: int) -> tuple[Arrival, list[Arrival]]:
        if depth >= self.limits.depth:
            raise past(
                _("Archives and e-mails are nested more than %(limit)s deep."), self.limits.depth
            )
        inside = []
        failed: dict[str, list[str]] = {}
        with self._open(arrival) as contents:
            members = [m for m in contents.members if not _LITTER.search(_label(m.name))]
            self._spend(members)
            arrival = _sent(arrival, contents)
            for member in members:
                try:
                    with reading():
                        inside.append(self._stored(member, arrival))
                except InputError as error:
                    failed.setdefault(str(error), []).append(_label(member.name))
        unread = " ".join(_not_unpacked(why, names) for why, names in failed.items())
        return replace(arrival, unread=unread if members else _("The file is empty.")), inside

    def _open(self, arrival: Arrival) -> AbstractContextManager[Contents]:
        path = self.store / arrival.sha256
        start = formats.start_of(path, 32)
        if start.startswith(formats.ZIP):
            return archives.open_zip(path)
        for mark, kind in formats.OTHER_ARCHIVES.items():
            if start.startswith(mark):
                raise InputError(
                    _("%(kind)s archives are not opened. Unpack it yourself and add its files.")
                    % {"kind": kind}
                )
        if arrival.size > self.limits.email_megabytes * MEGABYTE:
            raise past(_("The file is larger than %(limit)s MB."), self.limits.email_megabytes)
        if start.startswith(formats.COMPOUND):
            from offers.documents import outlook

            return outlook.open_message(path)
        if formats.is_signed(start):
            content = signed.content(path.read_bytes())
            name = re.sub(r"\.p7m$", "", arrival.name, flags=re.IGNORECASE)
            return nullcontext(Contents([held(name, content)] if content else []))
        return nullcontext(emails.open_email(path.read_bytes()))

    def _spend(self, members: list[Member]) -> None:
        """By the declared sizes, beyond which zipfile gives nothing."""
        files = self.files + len(members)
        size = self.size + sum(member.size for member in members)
        if files > self.limits.files:
            raise past(_("The archive holds more than %(limit)s files."), self.limits.files)
        if size > self.limits.unpacked_megabytes * MEGABYTE:
            raise past(
                _("The file unpacks to more than %(limit)s MB."), self.limits.unpacked_megabytes
            )
        self.files, self.size = files, size

    def _stored(self, member: Member, container: Arrival) -> Arrival:
        with member.open() as file:
            sha256, size = _store(file, self.store)
        path = _unique(f"{container.path}/{_label(member.name)}", self.taken)
        format = member.format or formats.format_of(self.store / sha256, member.name)
        arrival = replace(
            container, path=path, sha256=sha256, size=size, format=format, container=container.path
        )
        return _sent(arrival, member)


def _sent(arrival: Arrival, mail: Contents | Member) -> Arrival:
    """The nearest e-mail gives the time and the sender."""
    if not (mail.received_at or mail.sender):
        return arrival
    sender = quoted(clean(mail.sender), _NAME_LENGTH)
    return replace(arrival, received_at=mail.received_at, sender=sender)


def _store(source: IO[bytes], store: Path) -> tuple[str, int]:
    digest, size = hashlib.sha256(), 0
    handle, name = tempfile.mkstemp(dir=store, prefix=".part-")
    try:
        with os.fdopen(handle, "wb") as target:
            while chunk := source.read(MEGABYTE):
                digest.update(chunk)
                size += target.write(chunk)
        if not (stored := store / digest.hexdigest()).exists():
            Path(name).replace(stored)
    finally:
        Path(name).unlink(missing_ok=True)
    return stored.name, size


def _label(name: str) -> str:
    parts = (" ".join(part.split()) for part in re.split(r"[/\\]", clean(name)))
    kept = [_short(part) for part in parts if part not in ("", ".", "..")]
    return "/".join(kept if len(kept) <= 20 else [*kept[:10], "…", *kept[-9:]]) or "_"


def _short(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else f"{name[: _NAME_LENGTH - 21]}…{name[-20:]}"


def _unique(path: str, taken: set[str]) -> str:
    suffix = re.search(r"(?:\.[^./]*)?$", path)
    assert suffix
    unique, copy = path, 1
    while unique in taken:
        copy += 1
        unique = f"{path[: suffix.start()]} ({copy}){suffix[0]}"
    taken.add(unique)
    return unique


def _not_unpacked(why: str, names: list[str]) -> str:
    listed = ", ".join(quoted(name) for name in names[:5]) + (", …" if names[5:] else "")
    return why + " " + _("Not unpacked: %(names)s.") % {"names": listed}
