"""Saves suppliers' files as bids, with each file and the cell behind each price."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from operator import attrgetter
from typing import Any, TypeVar

from django.db.models import Model
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from offers.base.errors import InputError, quoted
from offers.models.bids import Bid, BidFile, CallRate, StatedSampleTotal, UnitPrice
from offers.models.corrections import Correction
from offers.models.imports import ImportRemark, RateSource
from offers.models.jobs import Job
from offers.models.people import User
from offers.models.tenders import Lot, Tender
from offers.services import jobs
from offers.services.bids import add_bid, find_or_add_supplier
from offers.services.corrections import MEND, add_correction, add_reentry
from offers.services.editing import editing
from offers.services.imports.drafts import Draft, OutdatedPreviewError
from offers.services.imports.items import check_items, items_imported, write_items
from offers.services.imports.plans import (
    BASES,
    PERIODS,
    BidPlan,
    plan_bids,
    retargeted,
    shown,
)
from offers.services.imports.targets import ESTIMATE, NEW, SKIP, Target
from offers.services.transfer.corrections import deviation_rows
from offers.services.writer import BATCH, Writer
from offers.sheets.reading import listed

REMARKS_KEPT = 200

M = TypeVar("M", bound=Model)


def check_plans(*, revision: object, draft: Draft, plans: Sequence[BidPlan], seen: str) -> None:
    """Refuse to save what the officer has not been shown."""
    chosen = [plan for plan in plans if plan.target.bid != SKIP]
    if not chosen:
        raise InputError(_("No file is chosen for the import."))
    for plan in chosen:
        if plan.read.error:
            raise InputError(f"{quoted(plan.upload.name)}: {plan.read.error}")
        if plan.earlier and (not plan.is_part or _corrects(plan.earlier)):
            raise _repeated(plan.new.supplier.name)
    if sum(plan.target.bid == ESTIMATE for plan in chosen) > 1:
        raise InputError(_("Only one column can be the estimate."))
    gone = any(plan.is_bid and plan.target.bid != NEW and not plan.old for plan in chosen)
    if gone or not set(shown(revision, draft, plans)) <= set(seen.split()):
        raise OutdatedPreviewError


def save_bids(
    *,
    tender: Tender,
    user: User,
    draft: Draft,
    targets: Sequence[Target],
    seen: str,
    job: Job | None = None,
    skip_unreadable: bool = False,
) -> str:
    """Save all the chosen files or none, with the items that a workbook of bids brings.

    Returns a sentence for the user.
    """
    planned = plan_bids(tender=tender, draft=draft)
    if len(planned) != len(targets):
        raise OutdatedPreviewError
    plans = retargeted(planned, targets)
    chosen, items = [plan for plan in plans if plan.is_bid], plans[0].items if plans else None
    if items:
        check_items(tender=tender, plan=items, skip_unreadable=skip_unreadable)
    with editing(tender, user) as writer:
        check_plans(revision=writer.tender.revision, draft=draft, plans=plans, seen=seen)
        lot = draft.lot_of(writer.tender)
        if items:
            write_items(writer, lot, items, replace_list=False)
        for done, (plan, bid) in enumerate(zip(chosen, _bids(writer, lot, chosen), strict=True)):
            if job:
                jobs.report(job, plan.upload.name, done, len(chosen))
            write_plan(writer, bid, plan)
        for plan in plans:
            if plan.target.bid == ESTIMATE:
                _save_estimate(writer, lot, plan)
        message = _outcome(plans)
        if job:
            jobs.finish(job, message)
    return message


def save_bids_later(
    job: Job, draft: dict[str, Any], targets: list[Any], seen: str, **options: Any
) -> None:
    pending, chosen = Draft.from_json(draft), [Target(*target) for target in targets]
    save_bids(
        tender=job.tender,
        user=job.user,
        draft=pending,
        targets=chosen,
        seen=seen,
        job=job,
        **options,
    )


def write_plan(writer: Writer, bid: Bid, plan: BidPlan) -> None:
    (_save_correction if _corrects(plan) else _save)(writer, bid, plan)


def _outcome(plans: Sequence[BidPlan]) -> str:
    first = [plan for plan in plans if plan.is_bid and not plan.earlier]
    corrections = sum(map(_corrects, first))
    bids = len(first) - corrections
    imported = ngettext("%(count)s bid was imported.", "%(count)s bids were imported.", bids)
    recorded = ngettext(
        "%(count)s correction was recorded.", "%(count)s corrections were recorded.", corrections
    )
    counted = ((imported, bids), (recorded, corrections))
    sentences = [text % {"count": count} for text, count in counted if count]
    if items := plans[0].items:
        sentences.insert(0, items_imported(items))
    if any(plan.target.bid == ESTIMATE for plan in plans):
        sentences.append(_("The estimated value was saved."))
    return " ".join(sentences)


def _corrects(plan: BidPlan) -> bool:
    return plan.target.change in Correction.Kind.values


def _bids(writer: Writer, lot: Lot, plans: Sequence[BidPlan]) -> list[Bid]:
    """The bid of each file. Only its parts may share one."""
    bids: dict[int, Bid] = {}
    for plan in plans:
        bids[id(plan)] = bids[id(plan.earlier)] if plan.earlier else _bid(writer, lot, plan)
    firsts = Counter(bids[id(plan)].supplier for plan in plans if not plan.earlier)
    for supplier, count in firsts.items():
        if count > 1:
            raise _repeated(supplier.name)
    return list(bids.values())


def _bid(writer: Writer, lot: Lot, plan: BidPlan) -> Bid:
    if plan.old:
        return lot.bids.select_related("supplier").get(code=plan.old.id)
    supplier = find_or_add_supplier(writer=writer, name=plan.target.name, ico=plan.target.ico)
    return add_bid(writer=writer, lot=lot, supplier=supplier, vat_payer=plan.target.vat_payer)


def _repeated(supplier: str) -> InputError:
    message = _(
        "More than one file is given to “%(supplier)s”. Only parts of a bid that price different "
        "items can be imported together."
    )
    return InputError(message % {"supplier": quoted(supplier)})


def _save_estimate(writer: Writer, lot: Lot, plan: BidPlan) -> None:
    whole = lot.estimated_value is None and len(plan.facts.entries) == 1
    writer.change(writer.tender if whole else lot, estimated_value=plan.pricing.contract.net)
    sentence = gettext_noop("The estimated value was imported from “%(name)s”.")
    writer.note(sentence, name=plan.upload.name)


def _save_correction(writer: Writer, bid: Bid, plan: BidPlan) -> None:
    if not plan.alteration:
        raise InputError(_("Only a bid that is already recorded can be corrected."))
    target = plan.target
    kind: Any = target.change
    on = date.fromisoformat(target.on) if target.on else None
    correction = replace(plan.alteration.correction, kind=kind, reason=target.reason, on=on)
    add_correction(writer, bid, correction)
    sentence = gettext_noop("A correction of the bid of %(supplier)s was imported from “%(name)s”.")
    writer.note(sentence, supplier=bid.supplier, name=plan.upload.name)


def _save(writer: Writer, bid: Bid, plan: BidPlan) -> None:
    upload, new = plan.upload, plan.new
    file = bid.files.filter(sha256=upload.sha256).first() or writer.add(
        BidFile(bid=bid, name=upload.name, sha256=upload.sha256, size=upload.size)
    )
    totals = {f"stated_{p}_{basis}": new.stated.total(p, basis) for p in PERIODS for basis in BASES}
    writer.change(bid, currency=new.currency or "", exchange_rate=new.exchange_rate, **totals)
    _prices(writer, bid, file, plan)
    _calls(writer, bid, file, plan)
    if not plan.kept.everything:
        writer.delete_all(list(bid.import_remarks.exclude(file__sha256__in=plan.kept.files)))
    texts = listed(plan.lasting_remarks, REMARKS_KEPT)
    writer.add_all([ImportRemark(bid=bid, file=file, text=text) for text in texts])
    if new.deviations != (plan.old.deviations if plan.old else ()):
        writer.delete_all(list(bid.deviations.filter(correction=None)))
        writer.add_all(deviation_rows(bid, new.deviations))
    mend = plan.alteration if plan.target.change == MEND else None
    if mend and (mend.changes or mend.deviation_changes):
        add_reentry(writer, bid, plan.target.reason, plan.facts, mend.bid, new)
    sentence = gettext_noop("The bid of %(supplier)s was imported from “%(name)s”.")
    writer.note(sentence, supplier=bid.supplier, name=upload.name)


def _prices(writer: Writer, bid: Bid, file: BidFile, plan: BidPlan) -> None:
    wanted, kept = {}, plan.kept.items
    for item in (item for item in bid.lot.items.all() if item.code not in kept):
        price, total = plan.read.found.prices.get(item.code), plan.new.stated.rows.get(item.code)
        if price or total is not None:
            wanted[item.pk] = row = UnitPrice(bid=bid, item=item, stated_total=total)
            if price:
                row.price, row.source_sheet, row.source_cell = price
                row.source_file = file
    rows = bid.prices.select_related("item")
    stored = {row.item_id: row for row in rows if row.item.code not in kept}
    _replace(writer, stored, wanted, ["price", "stated_total", "source_sheet", "source_cell"])
    # The history names the file once for the bid, and not again for each price that stayed.
    again = [stored[key].pk for key in wanted if key in stored]
    for start in range(0, len(again), BATCH):
        bid.prices.filter(pk__in=again[start : start + BATCH]).update(source_file=file)
    bid.prices.filter(source_cell="").update(source_file=None)


def _calls(writer: Writer, bid: Bid, file: BidFile, plan: BidPlan) -> None:
    rates, stated = plan.read.found.rates, plan.new.stated.rows
    directions = {direction for direction, _kind in rates}
    _replace(
        writer,
        {rate.direction: rate for rate in bid.call_rates.filter(direction__in=directions)},
        {
            direction: CallRate(bid=bid, direction=direction, **vars(rate))
            for direction, rate in plan.new.call_rates.items()
            if direction in directions
        },
        ["per_minute", "per_second"],
    )
    writer.delete_all(list(bid.rate_sources.filter(direction__in=directions)))
    writer.add_all(
        [
            RateSource(bid=bid, file=file, direction=direction, kind=kind, **rate._asdict())
            for (direction, kind), rate in rates.items()
        ]
    )
    _replace(
        writer,
        {total.row_id: total for total in bid.stated_sample.select_related("row")},
        {
            row.pk: StatedSampleTotal(bid=bid, row=row, stated_total=total)
            for row in bid.lot.call_sample.all()
            if (total := stated.get(row.code)) is not None
        },
        ["stated_total"],
    )


def _replace(writer: Writer, stored: dict[Any, M], wanted: dict[Any, M], names: list[str]) -> None:
    """Turn the stored rows into the wanted ones, so that the history shows what changed."""
    values, changed = attrgetter(*names), []
    for key, row in wanted.items():
        if key in stored and values(row) != values(stored[key]):
            row.pk = stored[key].pk
            changed.append(row)
    writer.delete_all([row for key, row in stored.items() if key not in wanted])
    writer.update_all(changed, names)
    writer.add_all([row for key, row in wanted.items() if key not in stored])
