"""An import that is not saved yet: its files, and how the officer wants each of them read."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, TypeVar

from django.core.cache import cache
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.documents.grids import PriceTables, open_tables
from offers.evaluation.tender import Period
from offers.models.tenders import Lot, Tender
from offers.services import files
from offers.services.editing import LockedError
from offers.sheets.cells import Sheet
from offers.sheets.labels import Role
from offers.sheets.reading import Choices

MAX_FILES = 50
_KEPT_SECONDS = 3600

T = TypeVar("T")


@dataclass
class Upload:
    name: str
    sha256: str
    size: int
    columns: dict[str, dict[str, int]] = field(default_factory=dict)
    sheets: list[str] | None = None
    decimal_mark: str | None = None

    @property
    def choices(self) -> Choices:
        columns = {
            key: {Role(role): column for role, column in chosen.items()}
            for key, chosen in self.columns.items()
        }
        sheets = None if self.sheets is None else frozenset(self.sheets)
        return Choices(columns, sheets, self.decimal_mark)

    def open(self, tender: Tender) -> list[Sheet]:
        return list(self.tables(tender).sheets)

    def tables(self, tender: Tender) -> PriceTables:
        """Their `place` gives the page and the box of a price's cell."""
        try:
            return stored_tables(tender, self.sha256)
        except FileNotFoundError:
            raise InputError(_("The uploaded file is no longer here. Upload it again.")) from None


def stored_tables(tender: Tender, sha256: str) -> PriceTables:
    """A document's are kept for a while, since reading a scan takes seconds for each page."""
    path = files.path_of(tender, sha256)
    if not path.is_file():
        raise FileNotFoundError(path)
    return once_read(
        lambda: open_tables(path.read_bytes()), path, keep=lambda tables: bool(tables.rows)
    )


def once_read(
    read: Callable[[], T], *source: object, keep: Callable[[T], bool] = lambda found: True
) -> T:
    """What `read` gives, kept for an hour under its `source` and the language."""
    key = f"read-{fingerprint(*source, get_language())}"
    found: T | None = cache.get(key)
    if found is None and keep(found := read()):
        cache.set(key, found, _KEPT_SECONDS)
    return found


@dataclass
class Answered:
    """The answer to a request, with which a draft's files came as the supplier's correction."""

    bid: str
    on: str
    reason: str
    then: str
    """The address at which the officer goes on afterwards."""


@dataclass
class Draft:
    """It is kept in the session and handed to jobs, so it converts to and from JSON."""

    lot: str
    uploads: list[Upload]
    answered: Answered | None = None
    per: Period = "contract"
    """What the quantities are for, where a workbook of bids brings the lot's items."""

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> "Draft":
        answered = Answered(**value["answered"]) if value.get("answered") else None
        uploads = [Upload(**upload) for upload in value["uploads"]]
        return cls(value["lot"], uploads, answered, value.get("per", "contract"))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def lot_of(self, tender: Tender) -> Lot:
        lot = tender.lots.filter(code=self.lot).first()
        if not lot:
            raise InputError(_("The tender has no lot “%(lot)s”.") % {"lot": self.lot})
        return lot


class OutdatedPreviewError(InputError):
    def __init__(self) -> None:
        super().__init__(
            _("Nothing is saved yet. Check the preview, which has changed, and confirm again.")
        )


def start_draft(*, tender: Tender, lot: str, uploads: Sequence[UploadedFile]) -> Draft:
    """Keep the files' bytes. Nothing in the database refers to them until the import is saved."""
    if tender.locked:
        raise LockedError
    if len(uploads) > MAX_FILES:
        raise InputError(_("Upload at most %(limit)s files at once.") % {"limit": MAX_FILES})
    stored = [files.store_upload(tender=tender, upload=upload) for upload in uploads]
    return Draft(lot, [Upload(file.name, file.sha256, file.size or 0) for file in stored])


def fingerprint(*parts: object) -> str:
    """Stands for what a preview showed, so that nothing else is saved on its confirmation."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
