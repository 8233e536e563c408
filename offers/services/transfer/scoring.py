"""Criteria, values and marks; thresholds; and the decisions on findings, ties and obstacles."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import Any

from django.db.models import F, Q

from offers.base.jsonfile import structure, unstructure
from offers.evaluation import criteria as rules
from offers.evaluation import tender as core
from offers.models.bids import Bid
from offers.models.findings import Override, Settlement, Thresholds, TieDecision
from offers.models.scoring import Criterion, CriterionValue, Mark, ScoreRules
from offers.models.tenders import Lot, Tender
from offers.services.transfer.copying import (
    grouped,
    record_values,
    strict_record,
    strict_row,
    strict_row_values,
    to_row,
)


def read(row: Tender, tender: core.Tender) -> core.Tender:
    thresholds = Thresholds.objects.filter(tender=row).first() or Thresholds()
    rounding = ScoreRules.objects.filter(tender=row).first() or ScoreRules()
    criteria, values = _criteria(row), _values(row)
    settlements = grouped(
        Settlement.objects.filter(bid__lot__tender=row).select_related("bid"), lambda s: s.bid.code
    )
    return replace(
        tender,
        **record_values(core.Tender, rounding),
        low_price=strict_record(rules.LowPrice, thresholds),
        unbalanced_factor=thresholds.unbalanced_factor,
        unbalanced_share=thresholds.unbalanced_share,
        criteria=criteria.get(None, ()),
        lots=tuple(
            lot if lot.criteria is None else replace(lot, criteria=criteria.get(lot.code, ()))
            for lot in tender.lots
        ),
        tie_decisions=tuple(
            strict_record(
                rules.TieDecision,
                tie,
                selected=tie.bid.code,
                also_selected=tuple(tie.also_selected),
                among=tuple(tie.among),
            )
            for tie in TieDecision.objects.filter(bid__lot__tender=row).select_related("bid")
            # A decision that names its bid by an earlier number no longer decides anything.
            if tie.bid.code in tie.among
        ),
        overrides=tuple(
            strict_record(rules.Override, each, lot=each.lot.code if each.lot else None)
            for each in row.overrides.select_related("lot")
        ),
        bids=tuple(
            replace(
                bid,
                values=values[bid.id],
                settlements=tuple(
                    strict_record(rules.Settlement, each) for each in settlements.get(bid.id, ())
                ),
            )
            for bid in tender.bids
        ),
    )


def _criteria(row: Tender) -> dict[str | None, tuple[rules.Criterion, ...]]:
    """By the code of the lot whose own they are."""
    by_group = grouped(row.criteria.select_related("lot"), lambda each: each.group_id)
    by_lot = grouped(by_group[None], lambda each: each.lot and each.lot.code)
    return {
        lot: tuple(criterion_record(each, by_group[each.pk]) for each in own)
        for lot, own in by_lot.items()
    }


def criterion_record(row: Criterion, subs: Iterable[Criterion] = ()) -> rules.Criterion:
    return strict_record(
        rules.Criterion,
        row,
        price_of=tuple(map(str, row.price_of or ())),
        bands=tuple(structure(rules.Band, band) for band in row.bands or ()),
        criteria=tuple(map(criterion_record, subs)),
    )


def criterion_rows(
    criteria: Iterable[rules.Criterion], tender: Tender, lot: Lot | None = None
) -> Iterator[Criterion]:
    """Not saved yet. A group comes before its sub-criteria, and must be saved before them."""

    def row(record: rules.Criterion, position: int, group: Criterion | None) -> Criterion:
        return strict_row(
            Criterion,
            record,
            elsewhere=("criteria",),
            tender=tender,
            lot=lot,
            group=group,
            position=position,
            price_of=list(record.price_of),
            bands=[unstructure(band) for band in record.bands],
        )

    positions = count(1)
    for criterion in criteria:
        yield (top := row(criterion, next(positions), None))
        yield from (row(each, next(positions), top) for each in criterion.criteria)


def _values(row: Tender) -> dict[str, dict[str, Any]]:
    """Those under the tender's criteria wait unread while the bid's lot has its own."""
    general = Q(criterion__lot=None, bid__lot__own_criteria=False)
    own = Q(criterion__lot=F("bid__lot"), bid__lot__own_criteria=True)
    found: dict[str, dict[str, Any]] = defaultdict(dict)
    keys = ("bid__code", "criterion__code")
    marks = Mark.objects.filter(general | own, criterion__tender=row)
    for bid, code, mark, by, reason in marks.values_list(*keys, "mark", "by", "reason"):
        found[bid][code] = (*found[bid].get(code, ()), rules.Mark(mark=mark, by=by, reason=reason))
    values = CriterionValue.objects.filter(general | own, criterion__tender=row).order_by("pk")
    for bid, code, value in values.values_list(*keys, "value"):
        found[bid][code] = value
    return found


def write(row: Tender, tender: core.Tender) -> None:
    # These two rows hold only some of `TENDER_PARTS`, so they skip the tender's other fields.
    to_row(ScoreRules, tender, tender=row).save()
    to_row(Thresholds, tender, tender=row, **strict_row_values(Thresholds, tender.low_price)).save()
    lots: dict[str | None, Any] = {lot.code: lot for lot in row.lots.all()}
    sets: dict[str | None, Any] = {None: tender.criteria}
    sets |= {lot.code: lot.criteria for lot in tender.lots if lot.criteria is not None}
    criteria = {
        (lot, each.code): each
        for lot, own in sets.items()
        for each in criterion_rows(own, row, lots.get(lot))
    }
    subs = [each for each in criteria.values() if each.group]
    Criterion.objects.bulk_create(each for each in criteria.values() if not each.group)
    Criterion.objects.bulk_create(subs)
    bids = {bid.code: bid for bid in Bid.objects.filter(lot__tender=row)}
    given: list[tuple[dict[str, Any], Any]] = [
        (
            {
                "bid": bids[bid.id],
                "criterion": criteria[bid.lot if bid.lot in sets else None, code],
            },
            value,
        )
        for bid in tender.bids
        for code, value in bid.values.items()
    ]
    CriterionValue.objects.bulk_create(
        CriterionValue(**keys, value=value) for keys, value in given if isinstance(value, Decimal)
    )
    Mark.objects.bulk_create(
        strict_row(Mark, mark, **keys)
        for keys, marks in given
        if isinstance(marks, tuple)
        for mark in marks
    )
    Settlement.objects.bulk_create(
        strict_row(Settlement, settlement, bid=bids[bid.id])
        for bid in tender.bids
        for settlement in bid.settlements
    )
    TieDecision.objects.bulk_create(
        strict_row(
            TieDecision,
            tie,
            elsewhere=("selected",),
            bid=bids[tie.selected],
            also_selected=list(tie.also_selected),
            among=list(tie.among),
        )
        for tie in tender.tie_decisions
    )
    Override.objects.bulk_create(
        strict_row(Override, each, tender=row, lot=lots.get(each.lot)) for each in tender.overrides
    )
