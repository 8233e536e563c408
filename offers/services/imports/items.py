"""Imports a lot's items from the officer's own sheet."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from offers.base.errors import InputError
from offers.evaluation import tender as core
from offers.models.jobs import Job
from offers.models.people import User
from offers.models.tenders import Item, Lot, Tender
from offers.services import jobs
from offers.services.editing import editing
from offers.services.imports.drafts import Draft, OutdatedPreviewError, Upload, fingerprint
from offers.services.reading import evaluation_of
from offers.services.transfer.copying import to_row
from offers.services.writer import Writer
from offers.sheets.items import SheetItems, items_of
from offers.sheets.labels import Role
from offers.sheets.matching import pair, traits
from offers.sheets.numbers import other_currency_error
from offers.sheets.reader import no_items_message, read_items
from offers.sheets.reading import Reading, Row, refuse

_FIELDS = ("name", "unit", "quantity", "section", "per", "vat_rate", "max_price")


@dataclass(frozen=True)
class ItemPlan:
    """What the sheet holds, and how that compares with the items that the lot has now."""

    reading: Reading
    found: SheetItems
    present: list[core.Item]
    updated: dict[int, tuple[core.Item, core.Item]]
    """By position in `found.items`: the lot's item, and the same item as the sheet has it."""
    seen: str
    upload: Upload | None = None

    @property
    def changed(self) -> list[tuple[core.Item, core.Item]]:
        return [(old, new) for old, new in self.updated.values() if old != new]

    @property
    def removed(self) -> list[core.Item]:
        kept = {old.code for old, _new in self.updated.values()}
        return [item for item in self.present if item.code not in kept]

    @property
    def added(self) -> int:
        return len(self.found.items) - len(self.updated)


def plan_items(*, tender: Tender, draft: Draft, per: core.Period = "contract") -> ItemPlan:
    lot, upload = draft.lot_of(tender), draft.uploads[0]
    entries = evaluation_of(tender).tender.entries[lot.code]
    reading = read_items(upload.open(tender), upload.choices)
    found = items_of(reading, lot=lot.code, per=per, taken={entry.code for entry in entries})
    present = [entry for entry in entries if isinstance(entry, core.Item)]
    pairs = pair(
        [traits(i.code, i.name, i.section, i.unit, i.quantity) for i in present],
        [traits(row.code, i.name, i.section, i.unit, i.quantity) for row, i in found.items],
        own_codes=False,
    )
    updated = {
        rows[0]: (present[index], _updated(present[index], *found.items[rows[0]]))
        for index, rows in pairs.found.items()
    }
    return ItemPlan(reading, found, present, updated, fingerprint(tender.revision, draft), upload)


def plan_first_items(*, tender: Tender, draft: Draft) -> ItemPlan | None:
    """The items of the draft's first file that has bidders side by side, if any has."""
    for upload in draft.uploads:
        with suppress(InputError):  # the preview says what is wrong with each file
            plan = plan_items(tender=tender, draft=replace(draft, uploads=[upload]), per=draft.per)
            if plan.reading.bidders:
                return plan
    return None


def _updated(old: core.Item, row: Row, new: core.Item) -> core.Item:
    """An item keeps its code, and whatever the sheet has no column for."""
    names = [name for name in _FIELDS if Role(name) in row.columns]
    if new.section != core.ITEM_SECTION:
        names.append("section")
    if row.unit_price:
        names.append("deduction")
    return replace(old, **{name: getattr(new, name) for name in names})


def save_items(
    *,
    tender: Tender,
    user: User,
    draft: Draft,
    seen: str,
    per: core.Period,
    replace_list: bool,
    skip_unreadable: bool,
    job: Job | None = None,
) -> str:
    """Add the sheet's items, or make them the lot's whole list. Returns a sentence for the user."""
    plan = plan_items(tender=tender, draft=draft, per=per)
    check_items(tender=tender, plan=plan, skip_unreadable=skip_unreadable)
    message = items_imported(plan)
    with editing(tender, user) as writer:
        if seen != fingerprint(writer.tender.revision, draft):
            raise OutdatedPreviewError
        write_items(writer, draft.lot_of(writer.tender), plan, replace_list)
        if job:
            jobs.finish(job, message)
    return message


def check_items(*, tender: Tender, plan: ItemPlan, skip_unreadable: bool) -> None:
    if not skip_unreadable:
        refuse(plan.found.problems)
    if not plan.found.items:
        raise InputError(no_items_message())
    if other := plan.reading.currencies(Role.MAX_PRICE) - {tender.currency}:
        raise other_currency_error(other, tender.currency)


def items_imported(plan: ItemPlan) -> str:
    count = len(plan.found.items)
    message = ngettext("%(count)s item was imported.", "%(count)s items were imported.", count)
    return message % {"count": count}


def save_items_later(job: Job, draft: dict[str, Any], **options: Any) -> None:
    jobs.report(job, _("Saving the items"))
    save_items(tender=job.tender, user=job.user, draft=Draft.from_json(draft), job=job, **options)


def write_items(writer: Writer, lot: Lot, plan: ItemPlan, replace_list: bool) -> None:
    stored = {item.code: item for item in lot.items.all()}
    start = 1
    if replace_list:
        writer.delete_all([stored[item.code] for item in plan.removed])
    elif all(item.position is not None for item in stored.values()):
        start += max((item.position or 0 for item in stored.values()), default=0)
    else:
        start = 0  # items with no position stand last, in the order of their adding
    added, changed = [], []
    for index, (_row, item) in enumerate(plan.found.items):
        position = start + index if start else None
        if not replace_list or index not in plan.updated:
            added.append(to_row(Item, item, lot=lot, position=position))
            continue
        old, new = plan.updated[index]
        row = stored[old.code]
        if old != new or row.position != position:
            row.position = position
            for name in (*_FIELDS, "deduction"):
                setattr(row, name, getattr(new, name))
            changed.append(row)
    writer.update_all(changed, [*_FIELDS, "deduction", "position"])
    writer.add_all(added)
    if upload := plan.upload:
        sentence = gettext_noop("Items were imported from “%(name)s” (SHA-256 %(sha256)s).")
        writer.note(sentence, name=upload.name, sha256=upload.sha256)
