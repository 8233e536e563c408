"""Finds and removes the stored documents that nothing refers to.

It keeps no list of columns. A checksum counts as a reference wherever it stands: in any text of any
table but the history, in a session, or in a stored JSON file that is itself referred to.
"""

import hashlib
import mmap
import re
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.apps import apps
from django.contrib.sessions.models import Session
from django.db import models
from django.db.models.functions import Cast, Length

from offers.models.base import TenderPart
from offers.models.history import HistoryEntry
from offers.models.tenders import Tender
from offers.services import files, schema
from offers.services.backup.tables import snapshot

# Bytes are stored before their row, so a young file may belong to work that is still running.
_YOUNG_SECONDS = 86_400
_CHECKSUM = "[0-9a-f]{64}"


@dataclass(frozen=True)
class Unused:
    tender: Tender
    path: Path
    size: int


@dataclass
class Pruned:
    documents: list[Unused] = field(default_factory=list)
    skipped: list[Tender] = field(default_factory=list)
    """A tender file of theirs is missing or damaged, so what it refers to is unknown."""


def prune(*, dry_run: bool) -> Pruned:
    """Leaves alone the folders of unknown tenders, and all that is not named by a checksum."""
    with schema.exclusively():
        found = _find(before := time.time() - _YOUNG_SECONDS)
        if not dry_run:
            found.documents = [each for each in found.documents if _remove(each.path, before)]
    return found


def _find(before: float) -> Pruned:
    with snapshot():
        tenders = list(Tender.objects.order_by("pk").prefetch_related("versions"))
        named: dict[int | None, set[str]] = defaultdict(set)
        for owner, text in _texts():
            named[owner].update(re.findall(_CHECKSUM, text))
    found = Pruned()
    for tender in tenders:
        kept = named[tender.pk] | named[None]
        if not (old := [each for each in _old_files(tender, before) if each.path.name not in kept]):
            continue
        if _tender_files_are_whole(tender):
            kept = _with_what_they_name(tender, kept)
            found.documents += [each for each in old if each.path.name not in kept]
        else:
            found.skipped.append(tender)
    return found


def _texts() -> Iterator[tuple[int | None, str]]:
    """Each text that is long enough to hold a checksum, with its tender if it has one."""
    for session in Session.objects.iterator():
        yield None, str(session.get_decoded())
    for model in apps.get_app_config("offers").get_models():
        if model is HistoryEntry:
            continue
        owner: Any = models.Value(None, models.IntegerField())
        if issubclass(model, TenderPart):
            owner = model.tender_path or "pk"
        for column in model._meta.concrete_fields:
            if isinstance(column, models.CharField | models.TextField | models.JSONField):
                text = Cast(column.name, models.TextField())
                rows = model._base_manager.alias(_length=Length(text)).filter(_length__gte=64)
                yield from rows.order_by().values_list(owner, text).iterator()


def _old_files(tender: Tender, before: float) -> Iterator[Unused]:
    for path in sorted(files.folder_of(tender).glob("*")):
        with suppress(FileNotFoundError):
            if re.fullmatch(_CHECKSUM, path.name) and path.is_file():
                status = path.stat()
                if status.st_mtime < before:
                    yield Unused(tender, path, status.st_size)


def _tender_files_are_whole(tender: Tender) -> bool:
    needed = {tender.frozen_sha256, *(each.tender_sha256 for each in tender.versions.all())} - {""}
    try:
        return all(
            hashlib.sha256(files.path_of(tender, sha256).read_bytes()).hexdigest() == sha256
            for sha256 in needed
        )
    except FileNotFoundError:
        return False


def _with_what_they_name(tender: Tender, checksums: set[str]) -> set[str]:
    kept, unread = set(checksums), set(checksums)
    while unread:
        more = _named_in(files.path_of(tender, unread.pop())) - kept
        kept |= more
        unread |= more
    return kept


def _named_in(path: Path) -> set[str]:
    with suppress(FileNotFoundError), path.open("rb") as file:
        if file.read(1) in (b"{", b"["):
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
                return {each.decode() for each in re.findall(_CHECKSUM.encode(), content)}
    return set()


def _remove(path: Path, before: float) -> bool:
    """The same bytes may have been uploaded again since they were found unused."""
    with files.placing(), suppress(FileNotFoundError):
        if path.stat().st_mtime < before:
            path.unlink()
            return True
    return False
