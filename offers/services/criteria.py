"""Whole sets of criteria: replacing one, and giving a lot its own or taking them back."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import criteria as core
from offers.evaluation import tender as core_tender
from offers.evaluation.consistency import value_problem
from offers.evaluation.result import Evaluation, LotResult
from offers.models.people import User
from offers.models.scoring import Criterion, CriterionValue, Mark
from offers.models.tenders import Lot, Tender
from offers.services.editing import editing
from offers.services.reading import evaluation_of, read_checked
from offers.services.transfer.scoring import criterion_record, criterion_rows
from offers.services.writer import Writer


@dataclass(frozen=True)
class Scope:
    """The tender's general criteria or, with `lot`, that lot's own."""

    tender: Tender
    lot: Lot | None

    @property
    def rows(self) -> QuerySet[Criterion]:
        return self.tender.criteria.filter(lot=self.lot)

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluation_of(self.tender)

    @cached_property
    def lots(self) -> list[LotResult]:
        """Those that are evaluated by these criteria."""
        if self.lot:
            return [self.evaluation.lot(self.lot.code)]
        return [each for each in self.evaluation.lots if each.lot.criteria is None]

    @cached_property
    def sections(self) -> list[str]:
        """Those whose price can be scored. A stated total has none."""
        priced = (each for each in self.lots if each.tender.pricing == "items")
        return list(dict.fromkeys(name for each in priced for name in each.sections))


@dataclass(frozen=True)
class Loss:
    """How many values and marks a change would delete under one criterion."""

    label: str
    values: int
    marks: int


def entered_under(rows: Iterable[Criterion], lot: Lot | None = None) -> list[Loss]:
    where = {"bid__lot": lot} if lot else {}
    found = (
        Loss(
            str(row),
            row.criterionvalue_set.filter(**where).count(),
            row.mark_set.filter(**where).count(),
        )
        for row in rows
    )
    return [each for each in found if each.values or each.marks]


def free_codes(taken: Iterable[str]) -> Iterator[str]:
    used = set(taken)
    return (code for number in count(1) if (code := f"K{number}") not in used)


def _successors(rows: Iterable[Criterion], new: Sequence[core.Criterion]) -> dict[str, Criterion]:
    """By a new criterion's code, the old row that measures the same thing on the same scale."""
    found: dict[str, Criterion] = {}
    old = {row: criterion_record(row) for row in rows}
    every = core.flattened(new)
    for each in every:
        alike = [row for row, was in old.items() if _same_measure(was, each)]
        # Namesakes are told apart only by their codes.
        if len(alike) > 1 or sum(x.label == each.label for x in every) > 1:
            alike = [row for row in alike if row.code == each.code]
        if alike and not any(value_problem(each, number) for number in _numbers(alike[0])):
            found[each.code] = alike[0]
            del old[alike[0]]
    return found


def _same_measure(old: core.Criterion, new: core.Criterion) -> bool:
    if core.PRICE in (old.code, new.code):
        return old.code == new.code
    return (
        old.label.casefold() == new.label.casefold()
        and (old.max, old.is_price, old.is_entered) == (new.max, new.is_price, new.is_entered)
        and (old.unit == new.unit or not (old.unit and new.unit))
    )


def _numbers(row: Criterion) -> list[Any]:
    values = row.criterionvalue_set.values_list("value", flat=True)
    return [*values, *row.mark_set.values_list("mark", flat=True)]


@dataclass(frozen=True)
class Replacement:
    criteria: tuple[core.Criterion, ...]
    """With their final codes: one that keeps an old row's values has that row's code."""
    kept: list[Loss]
    lost: list[Loss]


def plan_replacement(scope: Scope, criteria: Sequence[core.Criterion]) -> Replacement:
    rows = list(scope.rows)
    heirs = _successors(rows, criteria)
    codes = free_codes(row.code for row in rows)

    def coded(each: core.Criterion) -> core.Criterion:
        if old := heirs.get(each.code):
            each = replace(each, code=old.code, unit=each.unit or old.unit)
        elif each.code != core.PRICE:
            each = replace(each, code=next(codes))
        return replace(each, criteria=tuple(map(coded, each.criteria)))

    gone = (row for row in rows if row not in heirs.values())
    return Replacement(
        tuple(map(coded, criteria)), entered_under(heirs.values()), entered_under(gone)
    )


def replace_criteria(
    *,
    scope: Scope,
    user: User,
    criteria: Sequence[core.Criterion],
    ranking: core.Ranking,
    discard: bool = False,
) -> None:
    """Values and marks stay with a criterion of the same name and scale. Others need `discard`."""
    with editing(scope.tender, user) as writer:
        plan = plan_replacement(scope, criteria)
        _check_losses(plan.lost, discard)
        old = {row.code: row for row in scope.rows}
        new = list(criterion_rows(plan.criteria, scope.tender, scope.lot))
        gone = [row for code, row in old.items() if all(code != each.code for each in new)]
        writer.delete_all([row for row in gone if row.method != "group"])
        for row in new:
            row.group = row.group  # The group has its key by now.
            if row.code in old:
                row.pk, row._state.adding = old[row.code].pk, False
                writer.update_all([row], (field.name for field in row._meta.fields))
            else:
                writer.add(row)
        # Only now, as a group would have taken along the sub-criteria that stay.
        writer.delete_all([row for row in gone if row.method == "group"])
        write_ranking(writer, scope.lot, ranking)


def _check_losses(lost: Sequence[Loss], discard: bool) -> None:
    if lost and not discard:
        text = _("Nothing was saved, as values or marks would be deleted under: %(names)s.")
        raise InputError(text % {"names": "; ".join(each.label for each in lost)})


def set_ranking(*, scope: Scope, user: User, ranking: core.Ranking) -> None:
    with editing(scope.tender, user) as writer:
        write_ranking(writer, scope.lot, ranking)


def write_ranking(writer: Writer, lot: Lot | None, ranking: str) -> None:
    """A ranking goes with its criteria, so a lot that has its own keeps the one that it has."""
    if lot:
        writer.change(lot, ranking=ranking)
        return
    before = writer.tender.ranking
    for each in writer.tender.lots.all():
        if not each.own_criteria:
            writer.change(each, ranking="")
        elif ranking != before:
            writer.change(each, ranking=each.ranking or before)
    writer.change(writer.tender, ranking=ranking)


def copy_for(criteria: Iterable[core.Criterion], sections: set[str]) -> tuple[core.Criterion, ...]:
    """Without the prices of sections that a lot does not have."""
    copies = []
    for each in criteria:
        price_of = tuple(name for name in each.price_of if name in sections)
        subs = copy_for(each.criteria, sections)
        if (price_of or not each.price_of) and (subs or not each.criteria):
            copies.append(replace(each, price_of=price_of, criteria=subs))
    return tuple(copies)


def give_own_criteria(*, lot: Lot, user: User, discard: bool = False) -> None:
    """A copy of the tender's, to which the values and marks of the lot's bids move."""
    with editing(lot.tender, user) as writer:
        lot = writer.tender.lots.get(pk=lot.pk)
        if lot.own_criteria:
            return
        tender = read_checked(writer.tender)
        _check_losses(lost_by_switching(lot), discard)
        writer.delete_all(list(lot.criteria.all()))
        writer.change(lot, own_criteria=True, ranking=lot.ranking or tender.ranking)
        copies = copy_for(tender.criteria, {entry.section for entry in tender.entries[lot.code]})
        general = {row.code: row for row in writer.tender.criteria.filter(lot=None)}
        for row in criterion_rows(copies, writer.tender, lot):
            _move(writer, lot, general[row.code], writer.add(row))


def drop_own_criteria(*, lot: Lot, user: User, discard: bool = False) -> None:
    """Values and marks move back to the tender's criterion of the same name and scale."""
    with editing(lot.tender, user) as writer:
        lot = writer.tender.lots.get(pk=lot.pk)
        if not lot.own_criteria:
            return
        _check_losses(lost_by_switching(lot), discard)
        ways = _ways_back(lot)
        for model in (CriterionValue, Mark):
            writer.delete_all(list(model.objects.filter(bid__lot=lot, criterion__lot=None)))
        ranking = general_ranking(read_checked(writer.tender))
        writer.change(
            lot, own_criteria=False, ranking="" if ranking == writer.tender.ranking else ranking
        )
        for own, general in ways.items():
            _move(writer, lot, own, general)
        writer.delete_all(list(lot.criteria.all()))


def general_ranking(tender: core_tender.Tender) -> core.Ranking:
    """A file may score the price although its ranking, which every lot then overrides, cannot."""
    scored = any(each.code == core.PRICE for each in tender.all_criteria)
    return "score" if scored else tender.ranking


def lost_by_switching(lot: Lot) -> list[Loss]:
    """The admin can leave values under the criteria that are not in use. Those go too."""
    if not lot.own_criteria:
        return entered_under(lot.criteria.all())
    ways = _ways_back(lot)
    rows = lot.tender.criteria.filter(Q(lot=None) | Q(lot=lot))
    return entered_under((row for row in rows if row not in ways), lot)


def _ways_back(lot: Lot) -> dict[Criterion, Criterion]:
    general = {row.code: row for row in lot.tender.criteria.filter(lot=None)}
    heirs = _successors(lot.criteria.all(), [criterion_record(row) for row in general.values()])
    return {own: general[code] for code, own in heirs.items()}


def _move(writer: Writer, lot: Lot, source: Criterion, target: Criterion) -> None:
    for model in (CriterionValue, Mark):
        found = model.objects.filter(criterion=source, bid__lot=lot)
        rows: list[Any] = list(found.select_related("bid__lot", "bid__supplier"))
        for row in rows:
            row.criterion = target
        writer.update_all(rows, ["criterion"])


def write_sub_criteria(writer: Writer, group: Criterion, subs: Iterable[core.Criterion]) -> None:
    codes = free_codes(writer.tender.criteria.filter(lot=group.lot).values_list("code", flat=True))
    for row in criterion_rows(subs, writer.tender, group.lot):
        row.code, row.group, row.position = next(codes), group, None
        writer.add(row)


def with_emptied_groups(rows: Iterable[Criterion]) -> list[Criterion]:
    """A group goes with the last of its sub-criteria."""
    going = list(rows)
    keys = [row.pk for row in going]
    groups = dict.fromkeys(row.group for row in going if row.group and row.group not in going)
    return going + [each for each in groups if not each.sub_criteria.exclude(pk__in=keys).exists()]


def remove_criteria(writer: Writer, rows: Iterable[Criterion]) -> None:
    going = with_emptied_groups(rows)
    places = {(row.lot, row.group_id) for row in going}
    writer.delete_all(going)
    for lot, group in places:
        left = list(writer.tender.criteria.filter(lot=lot, group=group))
        if left and not any(row.weight for row in left):
            raise InputError(
                _("All that would be left has a weight of zero: %(names)s. Change that first.")
                % {"names": "; ".join(map(str, left))}
            )
        if not (left or group):
            write_ranking(writer, lot, "score")
