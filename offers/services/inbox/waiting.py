"""Keeps dropped files, and moves or discards them while they wait."""

from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import PurePosixPath

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.values import NAME_LENGTH
from offers.models.inbox import WaitingBid, WaitingFile
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import files
from offers.services.editing import LockedError, editing
from offers.services.imports.drafts import Upload
from offers.services.inbox.readings import name_for
from offers.services.writer import Writer

MAX_FILE_MEGABYTES = 1000
MAX_FILES = 5000
_LABEL_LENGTH = 300


def files_of(tender: Tender) -> QuerySet[WaitingFile]:
    return WaitingFile.objects.filter(waiting__tender=tender)


def receive(*, tender: Tender, user: User, uploads: Sequence[tuple[str, UploadedFile]]) -> None:
    """Keep each upload under its label, with the files that are not read yet."""
    if tender.locked:
        raise LockedError
    for label, upload in uploads:
        if (upload.size or 0) > MAX_FILE_MEGABYTES * 2**20:
            limit = {"name": quoted(label), "limit": number(MAX_FILE_MEGABYTES)}
            raise InputError(_("The file “%(name)s” is larger than %(limit)s MB.") % limit)
    stored = [
        files.store(tender=tender, name=_label(label), chunks=upload.chunks())
        for label, upload in uploads
    ]
    with editing(tender, user) as writer:
        present = list(files_of(tender))
        if len(present) + len(stored) > MAX_FILES:
            message = _("The inbox holds at most %(limit)s files. Confirm some bids first.")
            raise InputError(message % {"limit": number(MAX_FILES)})
        unread = [file for file in present if not file.reading]
        known, taken = {(x.name, x.sha256) for x in unread}, {file.name for file in present}
        new = [file for file in stored if (file.name, file.sha256) not in known]
        if not new:
            return
        pile = unread[0].waiting if unread else WaitingBid(tender=tender)
        pile.name = listed_names([*(x.name for x in unread), *(x.name for x in new)])
        if pile.pk:
            writer.update_all([pile], ["name"])
        else:
            writer.add(pile)
        writer.add_all(
            [
                WaitingFile(waiting=pile, name=_free(x.name, taken), sha256=x.sha256, size=x.size)
                for x in new
            ]
        )


def listed_names(paths: Iterable[str]) -> str:
    """The files and folders at the top of the paths."""
    return quoted(", ".join(dict.fromkeys(path.partition("/")[0] for path in paths)), 200)


def move_file(*, tender: Tender, user: User, file: WaitingFile, to: WaitingBid | None) -> None:
    """With what it holds and a copy of what holds it. Without `to`, it starts a bid of its own."""
    with editing(tender, user) as writer:
        source, own = file.waiting, _beside(file)
        if to and not to.files.exclude(reading="").exists():
            raise _gone()
        to = to or writer.add(WaitingBid(tender=tender, name=quoted(file.name, NAME_LENGTH - 1)))
        there = dict(to.files.values_list("name", "sha256"))
        leaving = [each for each in own if each == file or file.holds(each)]
        going = [each for each in own if each in leaving or each.holds(file)]
        if any(there.get(each.name, each.sha256) != each.sha256 for each in going):
            raise InputError(_("That bid has another file of this name. Confirm it first."))
        copied = ("name", "sha256", "size", "reading", "choices")
        writer.add_all(
            [
                WaitingFile(waiting=to, **{name: getattr(each, name) for name in copied})
                for each in going
                if each.name not in there
            ]
        )
        _remove(writer, source, own, leaving)
        writer.change(to, name=name_for(tender, list(to.files.all())))


def discard_file(*, tender: Tender, user: User, file: WaitingFile) -> None:
    with editing(tender, user) as writer:
        own = _beside(file)
        _remove(writer, file.waiting, own, [x for x in own if x == file or file.holds(x)])


def discard_bid(*, tender: Tender, user: User, waiting: WaitingBid) -> None:
    with editing(tender, user) as writer:
        writer.delete(waiting)


def save_choices(*, tender: Tender, user: User, file: WaitingFile, upload: Upload) -> None:
    choices = {name: getattr(upload, name) for name in ("columns", "sheets", "decimal_mark")}
    with editing(tender, user) as writer:
        writer.change(file, choices=choices)


def _beside(file: WaitingFile) -> list[WaitingFile]:
    own = list(file.waiting.files.all())
    if file not in own:
        raise _gone()
    return own


def _gone() -> InputError:
    return InputError(_("Someone has just changed the inbox. Open it again."))


def _remove(
    writer: Writer, waiting: WaitingBid, own: list[WaitingFile], leaving: list[WaitingFile]
) -> None:
    """An archive goes with the last of its files. An e-mail is a document too, so it stays."""
    staying = [each for each in own if each not in leaving]
    for each in sorted(staying, key=lambda file: -len(file.name)):
        emptied = any(map(each.holds, leaving)) and not any(map(each.holds, staying))
        if emptied and not each.name.lower().endswith((".eml", ".msg")):
            staying.remove(each)
    if not staying:
        writer.delete(waiting)
        return
    writer.delete_all([each for each in own if each not in staying])
    writer.change(waiting, name=name_for(writer.tender, staying))


def _label(path: str) -> str:
    """The end of a long path is kept, as it has the file's own name."""
    parts = (part.strip() for part in quoted(path, len(path)).replace("\\", "/").split("/"))
    return "/".join(filter(None, parts))[-_LABEL_LENGTH:].strip("/ ") or "file"


def _free(name: str, taken: set[str]) -> str:
    suffix = PurePosixPath(name).suffix
    numbered = (f"{name.removesuffix(suffix)} ({n}){suffix}" for n in count(2))
    free = next(each for each in numbered if each not in taken) if name in taken else name
    taken.add(free)
    return free
