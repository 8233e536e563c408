"""Criteria, values and marks; thresholds; and the decisions on findings, ties and obstacles."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any

from offers.evaluation import criteria as rules
from offers.evaluation import tender as core
from offers.models.bids import Bid
from offers.models.findings import Override, Settlement, Thresholds, TieDecision
from offers.models.scoring import Criterion, CriterionValue, Mark, ScoreRules
from offers.models.tenders import Tender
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
    values = _values(row)
    settlements = grouped(
        Settlement.objects.filter(bid__lot__tender=row).select_related("bid"), lambda s: s.bid.code
    )
    return replace(
        tender,
        **record_values(core.Tender, rounding),
        low_price=strict_record(rules.LowPrice, thresholds),
        unbalanced_factor=thresholds.unbalanced_factor,
        unbalanced_share=thresholds.unbalanced_share,
        criteria=tuple(
            strict_record(rules.Criterion, criterion) for criterion in row.criteria.all()
        ),
        tie_decisions=tuple(
            strict_record(rules.TieDecision, tie, selected=tie.bid.code, among=tuple(tie.among))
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


def _values(row: Tender) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = defaultdict(dict)
    keys = ("bid__code", "criterion__code")
    marks = Mark.objects.filter(criterion__tender=row)
    for bid, code, mark, by, reason in marks.values_list(*keys, "mark", "by", "reason"):
        found[bid][code] = (*found[bid].get(code, ()), rules.Mark(mark=mark, by=by, reason=reason))
    values = CriterionValue.objects.filter(criterion__tender=row).order_by("pk")
    for bid, code, value in values.values_list(*keys, "value"):
        found[bid][code] = value
    return found


def write(row: Tender, tender: core.Tender) -> None:
    # These two rows hold only some of `TENDER_PARTS`, so they skip the tender's other fields.
    to_row(ScoreRules, tender, tender=row).save()
    to_row(Thresholds, tender, tender=row, **strict_row_values(Thresholds, tender.low_price)).save()
    criteria = {
        criterion.code: strict_row(Criterion, criterion, tender=row, position=position)
        for position, criterion in enumerate(tender.criteria, 1)
    }
    Criterion.objects.bulk_create(criteria.values())
    bids = {bid.code: bid for bid in Bid.objects.filter(lot__tender=row)}
    given: list[tuple[dict[str, Any], Any]] = [
        ({"bid": bids[bid.id], "criterion": criteria[code]}, value)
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
            TieDecision, tie, elsewhere=("selected",), bid=bids[tie.selected], among=list(tie.among)
        )
        for tie in tender.tie_decisions
    )
    lots: dict[str | None, Any] = {lot.code: lot for lot in row.lots.all()}
    Override.objects.bulk_create(
        strict_row(Override, each, tender=row, lot=lots.get(each.lot)) for each in tender.overrides
    )
